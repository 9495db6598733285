package handlers

import (
	"bytes"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"

	"cosprice/internal/engine"
)

// sink is a ResponseWriter that costs next to nothing.
type sink http.Header

func (s sink) Header() http.Header       { return http.Header(s) }
func (sink) Write(p []byte) (int, error) { return len(p), nil }
func (sink) WriteHeader(int)             {}

// BenchmarkQuote is all that the service adds to net/http for one quote.
func BenchmarkQuote(b *testing.B) {
	s := newServer(func(_ *engine.Config, c *Config) { c.Log = slog.New(slog.NewJSONHandler(io.Discard, nil)) })
	body := []byte(earlyPut + `"maturity": 1}`)
	reader := bytes.NewReader(body)
	r, w := httptest.NewRequest(http.MethodPost, "/v1/price/european", reader), sink{}
	b.ReportAllocs()
	for b.Loop() {
		reader.Reset(body)
		clear(w)
		s.ServeHTTP(w, r)
	}
}
