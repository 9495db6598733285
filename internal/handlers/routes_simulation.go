package handlers

import "cosprice/internal/engine"

var simulationRoutes = []route{
	post("/v1/paths", "paths", engine.Paths),
	post("/v1/hedge/weights", "hedge_weights", engine.HedgeWeights),
	post("/v1/hedge/simulate", "hedge_simulate", engine.HedgeSimulation),
}
