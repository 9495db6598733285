// Package engine turns valid requests into jobs, and runs them on a bounded pool.
//
// Each route has a function here that takes its api request and returns a Job. That
// function only sizes the work, and must be quick: it runs before the pool admits it.
package engine

import (
	"context"
	"time"

	"cosprice/api"
)

// Job is the work for one request.
type Job struct {
	Cost Cost
	// Run returns an *api.Problem for a fault that only the work reveals.
	Run func(ctx context.Context, w *Worker) (api.Response, error)
}

// Cost is a forecast of a job's needs, good to a small factor.
type Cost struct {
	Seconds float64 // on one core
	Memory  float64 // bytes of working memory
	Numbers float64 // in the response
	// Pointer and Reduce tell the caller what to change if the job is too large.
	Pointer, Reduce string
}

const (
	// A number in a response is held, then written as text into a growing buffer.
	bytesPerNumber   = 64
	secondsPerNumber = 100e-9
	// Light jobs are short enough that a quote can wait behind a few of them.
	lightSeconds = 1e-3
	lightBytes   = 1 << 20
)

func (c Cost) seconds() float64 { return c.Seconds + c.Numbers*secondsPerNumber }

func (c Cost) bytes() float64 { return c.Memory + c.Numbers*bytesPerNumber }

func (c Cost) light() bool { return c.seconds() <= lightSeconds && c.bytes() <= lightBytes }

// Spread returns the cost of work that Parallel shares among some workers, each with
// its own working memory. Heavy work stays heavy, as light jobs borrow no workers.
func (c Cost) Spread(workers int) Cost {
	if !c.light() {
		c.Seconds = max(c.Seconds/float64(workers), 2*lightSeconds)
		c.Memory *= float64(workers)
	}
	return c
}

// Afford returns a 422 if the work cannot fit in a request's time or memory.
func (p *Pool) Afford(c Cost) error {
	if !(c.seconds() <= p.Timeout.Seconds()) {
		return api.Invalid(c.Pointer, "the work would take about %.3g s, and a request has %v: %s", c.seconds(), p.Timeout, c.Reduce)
	}
	if !(c.bytes() <= float64(p.Memory)) {
		return api.Invalid(c.Pointer, "the work would need about %.0f MiB, and the limit is %d MiB: %s", c.bytes()/(1<<20), p.Memory>>20, c.Reduce)
	}
	return nil
}

var epoch = time.Now()

// Now reads only the monotonic clock, at half the cost of time.Now.
func Now() time.Duration { return time.Since(epoch) }

// Microseconds converts a duration for api.Timing.
func Microseconds(d time.Duration) float64 { return float64(d) / float64(time.Microsecond) }
