// Package logbuffer keeps the formatting and writing of logs off the requests' path.
package logbuffer

import (
	"bufio"
	"context"
	"io"
	"log/slog"
	"sync"
	"time"
)

const (
	capacity  = 1 << 14               // records that may wait
	gather    = 20 * time.Millisecond // between writes, so that one takes many lines
	closeWait = 2 * time.Second
)

// Handler writes JSON lines from a goroutine of its own. It never blocks: when the
// output falls far behind, it drops records and counts them.
type Handler struct {
	slog.Handler // formats them
	*queue
}

type queue struct {
	mu         sync.Mutex
	pending    []entry
	dropped    int
	wake       chan struct{}
	stop, done chan struct{}
}

type entry struct {
	format slog.Handler
	record slog.Record
}

// New returns a Handler that writes to out. Close it before the process ends.
func New(out io.Writer, level slog.Level) Handler {
	q := &queue{wake: make(chan struct{}, 1), stop: make(chan struct{}), done: make(chan struct{})}
	buffer := bufio.NewWriterSize(out, 64<<10)
	go q.pass(buffer, out)
	return Handler{slog.NewJSONHandler(buffer, &slog.HandlerOptions{Level: level}), q}
}

// Handle implements slog.Handler.
func (h Handler) Handle(_ context.Context, record slog.Record) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.pending) == capacity {
		h.dropped++
		return nil
	}
	if len(h.pending) == 0 && len(h.wake) == 0 {
		h.wake <- struct{}{}
	}
	h.pending = append(h.pending, entry{h.Handler, record.Clone()})
	return nil
}

// WithAttrs implements slog.Handler.
func (h Handler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return Handler{h.Handler.WithAttrs(attrs), h.queue}
}

// WithGroup implements slog.Handler.
func (h Handler) WithGroup(name string) slog.Handler {
	return Handler{h.Handler.WithGroup(name), h.queue}
}

func (q *queue) pass(buffer *bufio.Writer, out io.Writer) {
	defer close(q.done)
	var entries []entry
	for open := true; open; {
		select {
		case <-q.wake:
			time.Sleep(gather)
		case <-q.stop:
			open = false
		}
		q.mu.Lock()
		entries, q.pending = q.pending, entries[:0]
		q.mu.Unlock()
		for i := range entries {
			_ = entries[i].format.Handle(context.Background(), entries[i].record) // there is nowhere to report a failure
		}
		if buffer.Flush() != nil {
			buffer.Reset(out) // the output may recover
		}
	}
}

// Dropped returns the number of records that were lost.
func (q *queue) Dropped() int {
	q.mu.Lock()
	defer q.mu.Unlock()
	return q.dropped
}

// Close writes what is left, but does not wait long for an output that is blocked.
func (q *queue) Close() {
	close(q.stop)
	select {
	case <-q.done:
	case <-time.After(closeWait):
	}
}
