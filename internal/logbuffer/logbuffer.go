// Package logbuffer keeps the writing of logs off the requests' path.
package logbuffer

import (
	"io"
	"sync"
	"time"
)

const (
	capacity  = 4 << 20               // bytes that may wait: some 30,000 lines
	gather    = 20 * time.Millisecond // between writes, so that one takes many lines
	closeWait = 2 * time.Second
)

// Writer passes lines on from a goroutine of its own. It never blocks: when the
// output falls far behind, it drops whole lines and counts them.
type Writer struct {
	mu         sync.Mutex
	pending    []byte
	dropped    int
	wake       chan struct{}
	stop, done chan struct{}
}

// New returns a Writer to out. Close it before the process ends.
func New(out io.Writer) *Writer {
	w := &Writer{wake: make(chan struct{}, 1), stop: make(chan struct{}), done: make(chan struct{})}
	go w.pass(out)
	return w
}

// Write takes one line.
func (w *Writer) Write(line []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.pending)+len(line) > capacity {
		w.dropped++
		return len(line), nil
	}
	if len(w.pending) == 0 && len(w.wake) == 0 {
		w.wake <- struct{}{}
	}
	w.pending = append(w.pending, line...)
	return len(line), nil
}

func (w *Writer) pass(out io.Writer) {
	defer close(w.done)
	var lines []byte
	for open := true; open; {
		select {
		case <-w.wake:
			time.Sleep(gather)
		case <-w.stop:
			open = false
		}
		w.mu.Lock()
		lines, w.pending = w.pending, lines[:0]
		w.mu.Unlock()
		if len(lines) > 0 {
			_, _ = out.Write(lines) // there is nowhere to report a failure
		}
	}
}

// Dropped returns the number of lines that were lost.
func (w *Writer) Dropped() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.dropped
}

// Close writes what is left, but does not wait long for an output that is blocked.
func (w *Writer) Close() {
	close(w.stop)
	select {
	case <-w.done:
	case <-time.After(closeWait):
	}
}
