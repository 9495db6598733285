package handlers

import (
	"slices"

	"cosprice/api"
	"cosprice/internal/engine"
)

// routes lists every POST route but the batch, which sends its items to these.
var routes = slices.Concat([]route{
	post("/v1/price/european", "european", engine.European),
	post("/v1/price/chain", "chain", engine.Chain),
}, exerciseRoutes, basketRoutes, dataRoutes, analysisRoutes, simulationRoutes)

// route joins a path to its request type and its job.
type route struct {
	path, job  string // job is the label in metrics
	newRequest func() api.Request
	prepare    func(api.Request) (engine.Job, error)
}

func post[T any, R interface {
	*T
	api.Request
}](path, job string, prepare func(R) (engine.Job, error)) route {
	return route{
		path: path, job: job,
		newRequest: func() api.Request { return R(new(T)) },
		prepare:    func(r api.Request) (engine.Job, error) { return prepare(r.(R)) },
	}
}
