package engine

import (
	"context"

	"cosprice/api"
)

const (
	// outgrownBytes of scratch memory show that a job is not light, whatever blocks
	// its arena had kept from earlier jobs.
	outgrownBytes = 6 << 20
	// outgrownReserve is about what the longest series takes, with Greeks.
	outgrownReserve = 144 << 20
)

// Watched returns the job, made to move to the heavy lane if it outgrows the light one.
// Only the work shows that a law decays slowly, and a series of a million terms must
// not hold up quotes. The move happens when the job next polls its context, and the
// poll returns ErrBusy if the queue is full.
func (j Job) Watched() Job {
	if run := j.Run; j.Cost.light() {
		j.Run = func(ctx context.Context, w *Worker) (api.Response, error) {
			w.watch = watch{Context: ctx, worker: w}
			return run(&w.watch, w)
		}
	}
	return j
}

type watch struct {
	context.Context
	worker  *Worker
	refused error
}

// Err needs no lock: a job has one goroutine while it is in the light lane.
func (c *watch) Err() error {
	if w := c.worker; w.lane == &w.Pool.light && w.Arena.Bytes() > outgrownBytes {
		w.leave()
		c.refused = w.enter(c.Context, &w.Pool.heavy, min(outgrownReserve, w.Pool.Memory))
	}
	if c.refused != nil {
		return c.refused
	}
	return c.Context.Err()
}
