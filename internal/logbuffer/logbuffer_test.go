package logbuffer

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

type writes chan string

func (w writes) Write(p []byte) (int, error) {
	w <- string(p)
	return len(p), nil
}

func TestLinesGoOutTogetherSoonAndAtTheEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		out, start := make(writes, 10), time.Now()
		w := New(out)
		fmt.Fprintln(w, "a")
		fmt.Fprintln(w, "b")
		if got := <-out; got != "a\nb\n" || time.Since(start) > 100*time.Millisecond {
			t.Errorf("got %q after %v", got, time.Since(start))
		}
		fmt.Fprintln(w, "c")
		w.Close()
		if len(out) != 1 || <-out != "c\n" {
			t.Error("Close left a line behind")
		}
	})
}

func TestABlockedOutputCostsLinesAndNoTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, out := io.Pipe()
		w := New(out)
		line := []byte(strings.Repeat("x", 999) + "\n")
		_, _ = w.Write(line)
		time.Sleep(time.Second)
		const n = 10_000
		for range n {
			_, _ = w.Write(line)
		}
		w.Close() // returns although the output is blocked
		go func() { <-w.done; out.Close() }()
		got, _ := io.ReadAll(reader)
		if kept := n + 1 - w.Dropped(); w.Dropped() == 0 || !bytes.Equal(got, bytes.Repeat(line, kept)) {
			t.Errorf("%d bytes came, with %d lines dropped", len(got), w.Dropped())
		}
	})
}
