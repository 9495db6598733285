package handlers

import (
	"context"
	"encoding/json"
	"net/http"
	"strings"

	"cosprice/api"
	"cosprice/internal/decode"
	"cosprice/internal/engine"
)

// batchRequest is api.BatchRequest with its items left as text, so that whatever is
// wrong with one of them fails it alone.
type batchRequest struct {
	Requests []json.RawMessage `json:"requests"`
}

func (r *batchRequest) Validate(c api.Check) {
	c.Length("requests", len(r.Requests), 0, c.Limits.BatchItems)
}

func (s *Server) batchRoute() route { return post("/v1/batch", "batch", s.prepareBatch) }

// prepareBatch sizes every item, as the batch's cost is theirs together.
func (s *Server) prepareBatch(r *batchRequest) (engine.Job, error) {
	tasks := make([]*task, len(r.Requests))
	out := &api.BatchResponse{Results: make([]api.BatchResult, len(tasks))}
	cost := engine.Cost{Pointer: "/requests", Reduce: "send fewer items"}
	workers := float64(min(s.Pool.Workers, len(tasks)))
	var largest float64
	for i, text := range r.Requests {
		err := engine.Guard(func() (err error) {
			tasks[i], err = s.newItem(text)
			return err
		})
		if err != nil {
			tasks[i], out.Results[i] = nil, s.failedItem(context.Background(), err)
			cost.Numbers += float64(len(out.Results[i].Body)) / 16
			continue
		}
		item := tasks[i].job.Cost
		cost.Seconds += item.Seconds / workers
		cost.Numbers += item.Numbers + 16
		largest = max(largest, item.Memory)
	}
	cost.Memory = largest * workers
	run := func(ctx context.Context, w *engine.Worker) (api.Response, error) {
		return out, w.Parallel(ctx, len(tasks), func(w *engine.Worker, i int) error {
			if tasks[i] != nil {
				out.Results[i] = s.runItem(ctx, tasks[i], w)
			}
			return ctx.Err()
		})
	}
	return engine.Job{Cost: cost, Run: run}, nil
}

func (s *Server) newItem(text []byte) (*task, error) {
	var item api.BatchItem
	c := api.NewCheck(s.Pool.Limits)
	if p := decode.JSON(text, &item, c); p != nil {
		return nil, p
	}
	if p := c.Problem(); p != nil {
		return nil, p
	}
	for _, rt := range routes {
		if strings.EqualFold(rt.path, item.Route) {
			t, err := s.newTask(rt, input{body: item.Body})
			if err != nil {
				return nil, err
			}
			return t, s.Pool.Afford(t.job.Cost)
		}
	}
	if strings.EqualFold(item.Route, "/v1/batch") {
		return nil, api.Invalid("/route", "must not be a batch itself")
	}
	p := api.NewProblem(http.StatusNotFound, "there is no such route; /openapi.yaml lists them")
	p.Errors = api.Invalid("/route", "must be a POST route such as /v1/price/european, got %.60q", item.Route).Errors
	return nil, p
}

func (s *Server) runItem(ctx context.Context, t *task, w *engine.Worker) api.BatchResult {
	var body []byte
	err := engine.Guard(func() error {
		response, err := s.run(ctx, t, w)
		if err == nil {
			body, err = encodeJSON(response)
		}
		return err
	})
	if err != nil {
		return s.failedItem(ctx, err)
	}
	return api.BatchResult{Status: http.StatusOK, Body: body}
}

func (s *Server) failedItem(ctx context.Context, err error) api.BatchResult {
	p := s.problemFor(ctx, err)
	body, _ := encodeJSON(p) // a Problem is only text and whole numbers
	return api.BatchResult{Status: p.Status, Body: body}
}
