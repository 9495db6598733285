package settings

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strconv"
	"strings"
	"time"
)

// check returns every fault. The upper bounds keep sums and products of settings
// from overflowing.
func (s Settings) check() error {
	const most = 1<<31 - 1
	return errors.Join(
		checkAddr(s.Addr),
		within("WORKERS", s.Workers, 0, 4096),
		within("QUEUE", s.Queue, 0, 1_000_000),
		within("TIMEOUT", s.Timeout, time.Millisecond, 24*time.Hour),
		within("DRAIN_DELAY", s.DrainDelay, 0, time.Hour),
		checkKeys(s.APIKeys),
		checkOrigins(s.CORSOrigins),
		within("MAX_CONNECTIONS", s.MaxConnections, 1, 1_000_000),
		within("MAX_JOB_BYTES", int64(s.MaxJobBytes), 1<<20, 1<<40),
		within("MAX_BODY_BYTES", s.MaxBodyBytes, 1, most),
		within("MAX_BATCH_ITEMS", s.MaxBatchItems, 1, most),
		within("MAX_CHAIN_PRICES", s.MaxChainPrices, 1, most),
		within("MAX_SAMPLES", s.MaxSamples, 1, most),
		within("MAX_EXERCISE_DATES", s.MaxExerciseDates, 1, most),
		within("MAX_QUOTES", s.MaxQuotes, 1, most),
		within("MAX_SIMULATED_STEPS", int64(s.MaxSimulatedSteps), 1, 1<<40),
	)
}

func within[T cmp.Ordered](name string, value, least, most T) error {
	if value < least || value > most {
		return fmt.Errorf("%s_%s must be from %v to %v, got %v", prefix, name, least, most, value)
	}
	return nil
}

func checkAddr(addr string) error {
	_, port, _ := net.SplitHostPort(addr)
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return fmt.Errorf("%s_ADDR must be a host and a port, such as 127.0.0.1:8080, or :8080 for all interfaces, got %q", prefix, addr)
	}
	return nil
}

func checkKeys(keys []string) error {
	for i, key := range keys {
		if key == "" {
			return fmt.Errorf("%s_API_KEYS: key %d of %d is empty", prefix, i+1, len(keys))
		}
		if strings.ContainsFunc(key, func(c rune) bool { return c <= ' ' || c > '~' }) {
			return fmt.Errorf("%s_API_KEYS: key %d of %d must be printable ASCII with no space; separate keys by commas", prefix, i+1, len(keys))
		}
	}
	return nil
}

// checkOrigins refuses what no browser's Origin header could match.
func checkOrigins(origins []string) error {
	for _, origin := range origins {
		plain := strings.ToLower(strings.Replace(origin, "*", "1", 1))
		u, err := url.Parse(plain)
		if origin != "*" && (err != nil || u.Host == "" || plain != u.Scheme+"://"+u.Host || strings.Contains(plain, "*")) {
			return fmt.Errorf("%s_CORS_ORIGINS must hold * or origins with no path, such as https://desk.example.com, got %q", prefix, origin)
		}
	}
	return nil
}
