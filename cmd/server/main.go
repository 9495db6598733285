// Command server runs the cosprice option-pricing service.
package main

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"

	"cosprice/internal/engine"
	"cosprice/internal/engine/vec"
	"cosprice/internal/handlers"
	"cosprice/internal/metrics"
	"cosprice/internal/settings"
)

func main() {
	if err := run(); err != nil {
		fmt.Fprintln(os.Stderr, "cosprice:", err)
		os.Exit(1)
	}
}

func run() error {
	set, err := settings.Load()
	if err != nil {
		return err
	}
	if err := vec.Limit(set.SIMD); err != nil {
		return fmt.Errorf("COSPRICE_SIMD: %w", err)
	}
	// With every processor held by a heavy job, quotes would wait for Go's scheduler.
	runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), set.Workers+1))

	log := slog.New(slog.NewJSONHandler(os.Stderr, &slog.HandlerOptions{Level: set.LogLevel}))
	pool := engine.NewPool(set.Pool())
	service := handlers.New(handlers.Config{
		Pool: pool, Log: log, APIKeys: set.APIKeys, CORSOrigins: set.CORSOrigins,
		Metrics: metrics.New(pool, set.Workers, "dev", vec.Active().String()),
	})
	server := &http.Server{Handler: service, ReadHeaderTimeout: 5 * time.Second}

	stopping, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, os.Interrupt)
	defer stop()
	listener, err := net.Listen("tcp", set.Addr)
	if err != nil {
		return fmt.Errorf("COSPRICE_ADDR: %w", err)
	}
	log.Info("listening", "addr", listener.Addr().String(), "workers", set.Workers, "kernels", vec.Active().String())
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-stopping.Done():
	}
	service.Drain()
	return server.Shutdown(context.Background())
}
