package handlers

import "cosprice/internal/engine"

var dataRoutes = []route{
	post("/v1/price/ddcos", "ddcos", engine.DDCOS),
	post("/v1/history", "history", engine.History),
	post("/v1/copula/fit", "copula_fit", engine.CopulaFit),
}
