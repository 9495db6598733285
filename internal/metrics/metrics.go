// Package metrics has the service's Prometheus collectors, in a registry of its own.
package metrics

import (
	"net/http"
	"runtime"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

// buckets run from a microsecond, as quotes take a few, to past the default deadline.
var buckets = []float64{
	1e-6, 2.5e-6, 5e-6, 1e-5, 2.5e-5, 5e-5, 1e-4, 2.5e-4, 5e-4, 1e-3, 2.5e-3, 5e-3,
	0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60,
}

// Load is what the gauges read from the worker pool.
type Load interface {
	Waiting() int
	Busy() int
}

// Metrics records requests and jobs. Labels must come from fixed sets.
type Metrics struct {
	http.Handler
	with                  promauto.Factory
	requests, unconverged *prometheus.CounterVec
	duration, compute     *prometheus.HistogramVec
	queueWait             prometheus.Histogram
	// The series of declared routes, looked up once.
	routes map[string]routeSeries
	jobs   map[string]prometheus.Observer
}

type routeSeries struct {
	answered prometheus.Counter
	duration prometheus.Observer
}

// New registers the collectors. kernels names the vector instructions in use.
func New(load Load, workers int, version, kernels string) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	with := promauto.With(prometheus.WrapRegistererWithPrefix("cosprice_", registry))
	gauge := func(name, help string, labels prometheus.Labels, read func() int) {
		with.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help, ConstLabels: labels}, func() float64 { return float64(read()) })
	}
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return with.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	histogram := func(name, help string, labels ...string) *prometheus.HistogramVec {
		return with.NewHistogramVec(prometheus.HistogramOpts{Name: name, Help: help, Buckets: buckets}, labels)
	}
	gauge("queue_depth", "Jobs waiting for a worker.", nil, load.Waiting)
	gauge("workers_busy", "Jobs running, in both lanes.", nil, load.Busy)
	gauge("workers", "Workers for heavy jobs.", nil, func() int { return workers })
	gauge("build_info", "Always 1; the labels describe the build.",
		prometheus.Labels{"version": version, "go_version": runtime.Version(), "kernels": kernels}, func() int { return 1 })
	return &Metrics{
		Handler:     promhttp.HandlerFor(registry, promhttp.HandlerOpts{}),
		with:        with,
		routes:      map[string]routeSeries{},
		jobs:        map[string]prometheus.Observer{},
		requests:    counter("http_requests_total", "Requests answered, by route and status code.", "route", "code"),
		unconverged: counter("unconverged_total", "Results that missed their tolerance.", "job"),
		duration:    histogram("http_request_duration_seconds", "Time from a request's headers to its answer.", "route"),
		compute:     histogram("compute_duration_seconds", "Time that the engine worked on a job.", "job"),
		queueWait:   histogram("queue_wait_seconds", "Time that a job waited for a worker.").WithLabelValues().(prometheus.Histogram),
	}
}

// WatchLog exports the number of log lines that were lost.
func (m *Metrics) WatchLog(dropped func() int) {
	m.with.NewCounterFunc(prometheus.CounterOpts{Name: "log_lines_dropped_total", Help: "Log lines lost because the output was blocked."},
		func() float64 { return float64(dropped()) })
}

// Declare starts a route's counters at 0, so that a rate sees their first rise. Call it
// before serving.
func (m *Metrics) Declare(route, job string) {
	for _, code := range []string{"200", "500", "503", "504"} {
		m.requests.WithLabelValues(route, code)
	}
	m.unconverged.WithLabelValues(job)
	m.routes[route] = routeSeries{m.requests.WithLabelValues(route, "200"), m.duration.WithLabelValues(route)}
	m.jobs[job] = m.compute.WithLabelValues(job)
}

// Request records an answered request.
func (m *Metrics) Request(route string, status int, took time.Duration) {
	if series, ok := m.routes[route]; ok && status == http.StatusOK {
		series.answered.Inc()
		series.duration.Observe(took.Seconds())
		return
	}
	m.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
	m.duration.WithLabelValues(route).Observe(took.Seconds())
}

// Wait records a job's time in the queue.
func (m *Metrics) Wait(waited time.Duration) { m.queueWait.Observe(waited.Seconds()) }

// Job records a finished job of a declared route.
func (m *Metrics) Job(job string, took time.Duration, unconverged bool) {
	m.jobs[job].Observe(took.Seconds())
	if unconverged {
		m.unconverged.WithLabelValues(job).Inc()
	}
}
