package handlers

import "cosprice/internal/engine"

var exerciseRoutes = []route{
	post("/v1/price/bermudan", "bermudan", engine.Bermudan),
	post("/v1/price/american", "american", engine.American),
	post("/v1/price/swing", "swing", engine.Swing),
}
