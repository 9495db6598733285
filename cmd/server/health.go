package main

import (
	"fmt"
	"net"
	"net/http"
	"time"

	"cosprice/internal/settings"
)

// checkHealth asks a running server for /readyz, for an image that has no curl.
func checkHealth(set settings.Settings) error {
	host, port, _ := net.SplitHostPort(set.Addr)
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "127.0.0.1"
	}
	// A transport of its own ignores HTTP_PROXY.
	client := http.Client{Timeout: 3 * time.Second, Transport: new(http.Transport)}
	response, err := client.Get("http://" + net.JoinHostPort(host, port) + "/readyz")
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("/readyz answered %s", response.Status)
	}
	return nil
}
