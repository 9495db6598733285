package sample

import (
	"math"

	"cosprice/internal/engine/model"
	"cosprice/internal/engine/vec"
)

// addDiffusion adds a normal variable whose exponential has the mean e^growth.
func (s *Step) addDiffusion(growth, variance float64) {
	mean, deviation := growth-variance/2, math.Sqrt(variance)
	if variance == 0 {
		s.add(1e-9, func(b *Block) { vec.Affine(b.X, 1, b.X, mean) })
		return
	}
	s.add(10e-9, func(b *Block) {
		for i := range b.X {
			b.X[i] += mean + deviation*b.random.NormFloat64()
		}
	})
}

func (s *Step) addReversion(m *model.MeanReverting, spot, dt float64) {
	pull, level, variance := -math.Expm1(-m.Speed*dt), math.Log(m.Level/spot), m.Variance(dt)
	s.add(1e-9, func(b *Block) { vec.Affine(b.X, 1-pull, b.X, pull*level) })
	s.addDiffusion(variance/2, variance)
}

// addJumps adds sum(n), where the count n is Poisson with the given mean.
func (s *Step) addJumps(mean float64, sum func(b *Block, n float64) float64) {
	if mean == 0 {
		return
	}
	counts := newPoisson(mean)
	s.add(7e-9+min(50e-9*mean, 150e-9), func(b *Block) {
		for i := range b.X {
			if n := counts.draw(b.random); n > 0 {
				b.X[i] += sum(b, n)
			}
		}
	})
}

func (s *Step) addNormalJumps(j model.NormalJumps, dt float64) {
	s.addJumps(j.Intensity*dt, func(b *Block, n float64) float64 {
		return n*j.Mean + math.Sqrt(n)*j.StdDev*b.random.NormFloat64()
	})
}

// addKouJumps counts up and down jumps apart; n exponential sizes sum to a gamma.
func (s *Step) addKouJumps(m *model.Kou, dt float64) {
	side := func(share, size float64) {
		s.addJumps(share*m.Intensity*dt, func(b *Block, n float64) float64 { return size * gamma(b.random, n) })
	}
	side(m.UpProbability, 1/m.UpRate)
	side(1-m.UpProbability, -1/m.DownRate)
}

// addClocked adds Brownian motion with a drift, run for the time that clock draws.
func (s *Step) addClocked(drift, volatility float64, clock func(b *Block) float64) {
	s.add(70e-9, func(b *Block) {
		for i := range b.X {
			t := clock(b)
			b.X[i] += drift*t + volatility*math.Sqrt(t)*b.random.NormFloat64()
		}
	})
}

func (s *Step) addVarianceGamma(m *model.VarianceGamma, dt float64) {
	s.addClocked(m.Theta, m.Sigma, func(b *Block) float64 {
		if m.Nu <= 1e-30*dt {
			return dt
		}
		return m.Nu * gamma(b.random, dt/m.Nu)
	})
}

func (s *Step) addNIG(m *model.NIG, dt float64) {
	root, scale := math.Sqrt((m.Alpha-m.Beta)*(m.Alpha+m.Beta)), m.Delta*dt
	if scale*root > 0 {
		s.addClocked(m.Beta, 1, func(b *Block) float64 { return scale / root * inverseGaussian(b.random, scale*root) })
	}
}

// addTemperedStable adds sign times the sum of the jumps with the Lévy density
// mass e^(−rate·x)/x^(1+y), for y < 1. At y = 0 it is a gamma. Otherwise it is cut
// into pieces small enough for a stable draw to pass the tempering at least once in e.
func (s *Step) addTemperedStable(mass, rate, y, sign float64) {
	if mass == 0 {
		return
	}
	if y == 0 {
		s.add(60e-9, func(b *Block) {
			for i := range b.X {
				b.X[i] += sign / rate * gamma(b.random, mass)
			}
		})
		return
	}
	weight := min(mass*math.Gamma(1-y)*math.Pow(rate, y)/y, 1e300)
	pieces := max(1, math.Ceil(weight))
	logWeight := math.Log(weight / pieces)
	s.moves = append(s.moves, move{pieces, 150e-9 * math.Exp(weight/pieces), func(b *Block) {
		for i := range b.X {
			b.X[i] += sign / rate * temperedStable(b.random, y, logWeight)
		}
	}})
}
