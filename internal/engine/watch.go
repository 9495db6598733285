package engine

import (
	"context"
	"sync/atomic"
	"time"
)

const (
	// So much scratch memory, or so many polls, show that a job is not light. Time would
	// not do: a quote may simply have waited for the processor.
	outgrownBytes = 6 << 20
	outgrownPolls = 2048
	// outgrownReserve is about what the longest series takes, with Greeks.
	outgrownReserve = 144 << 20

	// While quotes flow, a heavy job pauses after each stretch of work. Threads that
	// never sleep make the system's scheduler hold others up for 20 ms at a time.
	stretch = 250 * time.Microsecond
	pause   = 50 * time.Microsecond
	// Quotes earn the pauses, so a trickle of them costs heavy jobs next to nothing.
	quotesPerPause = 6
	mostOwed       = 64 * quotesPerPause
)

// Watch returns the context for a job on this worker. It keeps the job from holding up
// quotes, by what it does when the job polls it.
//
// A light job whose forecast proves wrong, as only the work shows that a law decays
// slowly, moves to the heavy lane; the poll returns ErrBusy if that queue is full.
func (w *Worker) Watch(ctx context.Context) context.Context {
	w.watch.Context, w.watch.worker = ctx, w
	if w.lane == &w.Pool.light && w.Pool.owed.Load() < mostOwed {
		w.Pool.owed.Add(1)
	}
	return &w.watch
}

type watch struct {
	context.Context
	worker *Worker
	// These need no lock: a job has one goroutine while it is in the light lane.
	polls   int
	refused error

	paused atomic.Int64 // when, by Now
}

func (c *watch) Err() error {
	w, pool := c.worker, c.worker.Pool
	if w.lane == &pool.light {
		if c.polls++; c.polls > outgrownPolls || w.Arena.Bytes() > outgrownBytes {
			w.leave()
			c.refused = w.enter(c.Context, &pool.heavy, min(outgrownReserve, pool.Memory))
		}
	} else if pool.owed.Load() >= quotesPerPause && Now()-time.Duration(c.paused.Load()) > stretch {
		pool.owed.Add(-quotesPerPause)
		time.Sleep(pause)
		c.paused.Store(int64(Now()))
	}
	if c.refused != nil {
		return c.refused
	}
	return c.Context.Err()
}
