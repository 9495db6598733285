package handlers

import (
	"context"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/go-chi/chi/v5"

	"cosprice/internal/engine"
)

const requestIDHeader = "X-Request-Id"

type requestIDKey struct{}

// withRequestID lets errors that are logged under ctx name the request that w answers.
func withRequestID(ctx context.Context, w http.ResponseWriter) context.Context {
	return context.WithValue(ctx, requestIDKey{}, w.Header().Get(requestIDHeader))
}

// recorder notes the status of a response.
type recorder struct {
	http.ResponseWriter
	status int
}

func (r *recorder) WriteHeader(status int) {
	r.status = status
	r.ResponseWriter.WriteHeader(status)
}

// Unwrap lets http.ResponseController reach the connection.
func (r *recorder) Unwrap() http.ResponseWriter { return r.ResponseWriter }

// observe gives a request its id, stops a panic, and records the request in the
// metrics and the log.
func (s *Server) observe(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		start, id := time.Now(), requestID(r)
		w.Header()[requestIDHeader] = []string{id}
		w.Header()["X-Content-Type-Options"] = noSniff
		rec := &recorder{w, http.StatusOK}
		if err := engine.Guard(func() error { next.ServeHTTP(rec, r); return nil }); err != nil {
			writeProblem(rec, s.problemFor(withRequestID(r.Context(), w), err))
		}

		// The pattern, never the path: callers must not be able to mint labels.
		route, took := chi.RouteContext(r.Context()).RoutePattern(), time.Since(start)
		if route == "" {
			route = "unmatched"
		}
		s.Metrics.Request(route, rec.status, took)
		level := slog.LevelInfo
		if r.Method != http.MethodPost && rec.status < http.StatusBadRequest {
			level = slog.LevelDebug // probes and scrapes would drown the rest
		}
		s.Log.LogAttrs(r.Context(), level, "request", slog.String("request_id", id), slog.String("route", route),
			slog.Int("status", rec.status), slog.Int64("duration_us", took.Microseconds()))
	})
}

var noSniff = []string{"nosniff"}

// requestID keeps the caller's id if it is short and plain, and otherwise makes one.
func requestID(r *http.Request) string {
	id := r.Header.Get(requestIDHeader)
	odd := func(c rune) bool {
		return (c < 'a' || c > 'z') && (c < 'A' || c > 'Z') && (c < '0' || c > '9') && !strings.ContainsRune("-_.:", c)
	}
	if id != "" && len(id) <= 128 && !strings.ContainsFunc(id, odd) {
		return id
	}
	return strconv.FormatUint(rand.Uint64()|1<<63, 16)
}
