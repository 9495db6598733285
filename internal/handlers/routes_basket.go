package handlers

import "cosprice/internal/engine"

var basketRoutes = []route{
	post("/v1/price/basket", "basket", engine.Basket),
	post("/v1/density/joint", "joint_density", engine.JointDensity),
}
