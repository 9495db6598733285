// Package settings reads the service's settings from COSPRICE_* environment variables.
package settings

import (
	"errors"
	"fmt"
	"log/slog"
	"runtime"
	"time"

	"github.com/kelseyhightower/envconfig"

	"cosprice/api"
	"cosprice/internal/engine"
)

// Settings has one field for each variable. The names come from split_words, since
// an envconfig tag would also read the name without the prefix.
type Settings struct {
	Addr        string        `default:"127.0.0.1:8080" desc:"address to listen on"`
	Workers     int           `default:"0" desc:"jobs that run at once in each lane; 0 is one for each core"`
	Queue       int           `default:"64" desc:"heavy jobs that may wait for a worker"`
	Timeout     time.Duration `default:"30s" desc:"deadline of a request"`
	APIKeys     []string      `split_words:"true" desc:"bearer tokens for /v1, separated by commas"`
	CORSOrigins []string      `split_words:"true" desc:"origins that browsers may call from, separated by commas"`
	LogLevel    slog.Level    `split_words:"true" default:"info" desc:"debug, info, warn or error"`
	SIMD        string        `default:"auto" desc:"highest vector level to use: auto, avx512, avx2 or generic"`

	MaxJobBytes       int64 `split_words:"true" default:"402653184" desc:"memory for all heavy jobs together"`
	MaxBodyBytes      int   `split_words:"true" default:"33554432" desc:"size of a request body"`
	MaxBatchItems     int   `split_words:"true" default:"10000" desc:"items in a batch"`
	MaxChainPrices    int   `split_words:"true" default:"100000" desc:"prices in a chain"`
	MaxSamples        int   `split_words:"true" default:"1000000" desc:"samples, or rows of a history"`
	MaxExerciseDates  int   `split_words:"true" default:"10000" desc:"exercise dates of a contract"`
	MaxQuotes         int   `split_words:"true" default:"10000" desc:"quotes in a calibration"`
	MaxSimulatedSteps int   `split_words:"true" default:"100000000" desc:"paths times steps of a simulation"`
}

// Load reads and checks the settings.
func Load() (Settings, error) {
	var s Settings
	if err := envconfig.Process("cosprice", &s); err != nil {
		if parse, ok := errors.AsType[*envconfig.ParseError](err); ok {
			return s, fmt.Errorf("%s: %q is not a valid %s", parse.KeyName, parse.Value, parse.TypeName)
		}
		return s, err
	}
	if s.Workers == 0 {
		s.Workers = runtime.GOMAXPROCS(0)
	}
	return s, nil
}

// Pool returns the settings of the worker pool.
func (s Settings) Pool() engine.Config {
	return engine.Config{
		Workers: s.Workers, Queue: s.Queue, Timeout: s.Timeout, Memory: s.MaxJobBytes,
		Limits: api.Limits{
			BodyBytes: s.MaxBodyBytes, BatchItems: s.MaxBatchItems, ChainPrices: s.MaxChainPrices, Samples: s.MaxSamples,
			ExerciseDates: s.MaxExerciseDates, Quotes: s.MaxQuotes, SimulatedSteps: s.MaxSimulatedSteps,
		},
	}
}
