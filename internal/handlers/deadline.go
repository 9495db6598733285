package handlers

import (
	"context"
	"sync"
	"time"
)

// requestContext adds a deadline and the request's id to the connection's context. It
// reads the clock when polled, and starts a timer only if someone waits on Done: a timer
// costs about as much as pricing a quote.
type requestContext struct {
	context.Context
	id       string
	deadline time.Time

	start  sync.Once
	timed  context.Context
	cancel context.CancelFunc
}

type requestIDKey struct{}

func (c *requestContext) Deadline() (time.Time, bool) { return c.deadline, true }

func (c *requestContext) Value(key any) any {
	if key == (requestIDKey{}) {
		return c.id
	}
	return c.Context.Value(key)
}

func (c *requestContext) Err() error {
	err := c.Context.Err()
	if err == nil && time.Until(c.deadline) <= 0 {
		return context.DeadlineExceeded
	}
	return err
}

func (c *requestContext) Done() <-chan struct{} {
	c.start.Do(func() { c.timed, c.cancel = context.WithDeadline(c.Context, c.deadline) })
	return c.timed.Done()
}

// release stops any timer, once the request is answered.
func (c *requestContext) release() {
	if c.cancel != nil {
		c.cancel()
	}
}
