package handlers

import "cosprice/internal/engine"

var simulationRoutes = []route{
	post("/v1/paths", "paths", engine.Paths),
}
