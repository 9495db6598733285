package handlers

import "cosprice/internal/engine"

var analysisRoutes = []route{
	post("/v1/calibrate", "calibrate", engine.Calibrate),
	post("/v1/implied-volatility", "implied_volatility", engine.ImpliedVolatility),
	post("/v1/density", "density", engine.Density),
}
