package logbuffer

import (
	"bytes"
	"io"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestLinesComeSoonAndInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out bytes.Buffer
		h := New(&out, slog.LevelInfo)
		log := slog.New(h)
		log.Debug("hidden")
		log.With("id", 7).Info("first")
		time.Sleep(2 * gather)
		synctest.Wait()
		if !strings.HasSuffix(out.String(), `"msg":"first","id":7}`+"\n") || strings.Contains(out.String(), "hidden") {
			t.Errorf("after a moment the output is %q", &out)
		}
		log.Info("last")
		h.Close()
		if !strings.HasSuffix(out.String(), `"msg":"last"}`+"\n") {
			t.Errorf("after Close the output is %q", &out)
		}
	})
}

func TestABlockedOutputDropsLinesAndHoldsNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		reader, blocked := io.Pipe()
		h := New(blocked, slog.LevelInfo)
		defer func() {
			reader.Close()
			<-h.done
		}()
		log := slog.New(h)
		log.Info("taken by the writer")
		time.Sleep(2 * gather)
		start := time.Now()
		for range capacity + 5 {
			log.Info("waiting")
		}
		if h.Close(); h.Dropped() != 5 || time.Since(start) != closeWait {
			t.Errorf("%d lines were dropped, in %v", h.Dropped(), time.Since(start))
		}
	})
}
