package black

import (
	"math"
	"math/rand/v2"
	"testing"
)

// The values are Black's formula in 120 digits, for a forward of 100.
func TestAgainstExactValues(t *testing.T) {
	for _, c := range []struct{ strike, deviation, value float64 }{
		{100, 1e-08, 3.989422804014327e-07},
		{100.001, 0.0001, 0.003509373157985763},
		{101, 0.001, 1.2448695951642834e-25},
		{130, 0.06, 8.78359829190556e-06},
		{300, 0.0632, 3.4638467008995204e-68},
		{20, 0.1, 3.8470959238453077e-59},
		{100, 0.4, 15.851941887820605},
		{60, 0.6, 4.962399332315455},
		{1000, 0.7, 0.027787168124022318},
		{150, 3, 83.73366949407043},
		{100, 9, 99.99932046537505},
		{10000.0, 0.13, 1.3152857557427194e-274},
	} {
		if got := TimeValue(100, c.strike, c.deviation); math.Abs(got/c.value-1) > 1e-12 {
			t.Errorf("%+v: the value is %v", c, got)
		}
		if got, ok := ImpliedDeviation(100, c.strike, c.value); !ok || math.Abs(got/c.deviation-1) > 4e-15*math.Exp(c.deviation*c.deviation/8) {
			t.Errorf("%+v: the implied deviation is %v", c, got)
		}
	}
}

func TestImpliedDeviationInvertsTheValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		deviation := 1e-6 * math.Pow(6e6, random.Float64())
		strike := math.Exp(deviation * random.NormFloat64() * math.Pow(8, random.Float64()))
		value := TimeValue(1, strike, deviation)
		if value < 1e-250 {
			continue
		}
		if got, ok := ImpliedDeviation(1, strike, value); !ok || math.Abs(got/deviation-1) > 2e-13 {
			t.Fatalf("strike %v, value %v: got %v, want %v", strike, value, got, deviation)
		}
	}
}

func TestNoDeviationOutsideTheBounds(t *testing.T) {
	for _, value := range []float64{-1e-9, 90, 95, math.NaN()} {
		if got, ok := ImpliedDeviation(100, 90, value); ok {
			t.Errorf("a time value of %v gives %v", value, got)
		}
	}
}
