package api

// Limits are the largest requests that a server takes.
type Limits struct {
	BodyBytes      int
	BatchItems     int
	ChainPrices    int
	Samples        int // also the rows of a history
	ExerciseDates  int
	Quotes         int
	SimulatedSteps int
}

// DefaultLimits returns the limits of a server with no settings.
func DefaultLimits() Limits {
	return Limits{
		BodyBytes: 32 << 20, BatchItems: 10_000, ChainPrices: 100_000, Samples: 1_000_000,
		ExerciseDates: 10_000, Quotes: 10_000, SimulatedSteps: 100_000_000,
	}
}
