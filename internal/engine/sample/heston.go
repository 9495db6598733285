package sample

import (
	"math"

	"cosprice/internal/engine/model"
)

// hestonSubSteps keeps a sub-step short beside the times in which the variance
// reverts and in which its noise moves it by its own size. The root serves short
// steps, whose error is relative to a small spread.
func hestonSubSteps(m *model.Heston, dt float64) float64 {
	// A variance that only starts or ends low does not set the scale of the errors.
	usual := min(0.01, m.Variance(dt)/dt)
	if usual == 0 {
		return 1
	}
	noise := m.Sigma * m.Sigma * dt / max(min(m.V0, m.Theta), usual)
	return math.Ceil(max(1, 8*m.Kappa*dt, 8*m.Sigma*dt, 2*noise, 8*math.Sqrt(noise)))
}

func (s *Step) addHeston(m *model.Heston, dt float64) {
	s.variance = &m.V0
	if dt == 0 {
		return
	}
	if m.Sigma < 1e-20 { // the variance is certain, and one step is exact
		s.add(20e-9, newQuadraticExponential(&model.Heston{Kappa: m.Kappa, Theta: m.Theta}, dt).apply)
		return
	}
	s.scheme = hestonSubSteps(m, dt)
	s.moves = append(s.moves, move{s.scheme, 60e-9, newQuadraticExponential(m, dt/s.scheme).apply})
}

// quadraticExponential is Andersen's (2008) scheme with its martingale correction.
//
// From v, the next variance v′ is drawn with the true mean and variance, and the
// integral of the variance is taken as the line in v and v′ that has the true mean.
// The log price moves by lever·v′, less the log of the mean of e^(lever·v′), and by a
// normal martingale that carries the rest of that integral.
type quadraticExponential struct {
	mean, spread [2]float64 // of v′, as lines in v
	rest         [3]float64 // the normal's variance, as a line in v and v′
	lever        float64
}

func newQuadraticExponential(m *model.Heston, dt float64) *quadraticExponential {
	memory, reach := math.Exp(-m.Kappa*dt), dt
	if m.Kappa*dt > 1e-30 {
		reach = -math.Expm1(-m.Kappa*dt) / m.Kappa
	}
	inflow, noise := m.Theta*m.Kappa*reach, m.Sigma*m.Sigma*reach
	// The integral is floor + weight·(v + v′), and the variance's own Brownian
	// integral is about gain·(v′ − mean)/σ.
	weight, gain := reach/(1+memory), 2/(1+memory)
	floor, tied := m.Theta*max(0, dt-2*weight), m.Rho*m.Rho
	q := &quadraticExponential{
		mean:   [2]float64{inflow, memory},
		spread: [2]float64{noise * inflow / 2, noise * memory},
		rest: [3]float64{
			floor + tied*inflow*(weight-gain*gain*reach/2),
			weight + tied*memory*(weight-gain*gain*reach),
			(1 - tied) * weight,
		},
	}
	if m.Sigma > 0 {
		q.lever = m.Rho*gain/m.Sigma - tied*weight/2
	}
	return q
}

func (q *quadraticExponential) apply(b *Block) {
	for i, v := range b.Variance {
		next, shock := q.next(b, v)
		variance := max(0, q.rest[0]+q.rest[1]*v+q.rest[2]*next)
		b.X[i] += shock - variance/2 + math.Sqrt(variance)*b.random.NormFloat64()
		b.Variance[i] = next
	}
}

// next draws v′, and the move of the log price that comes with it. The sub-steps
// are short enough for e^(lever·v′) to have a mean.
func (q *quadraticExponential) next(b *Block, v float64) (next, shock float64) {
	mean := q.mean[0] + q.mean[1]*v
	if mean < 1e-100 {
		return 0, 0
	}
	psi := (q.spread[0] + q.spread[1]*v) / (mean * mean)
	if psi <= 1.5 { // v′ = (centre + width·z)²
		root, z := math.Sqrt(1-psi/2), b.random.NormFloat64()
		centre, width := math.Sqrt(mean*root), math.Sqrt(mean*psi/(2+2*root))
		linear, square := q.lever*centre*width, q.lever*width*width
		shock = 2*linear*z + square*z*z - 2*linear*linear/(1-2*square) + math.Log1p(-2*square)/2
		return (centre + width*z) * (centre + width*z), shock
	}
	// v′ is 0, or with the chance alive an exponential of the given size.
	alive, size := 2/(psi+1), mean*(psi+1)/2
	if u := open(b.random); u < alive {
		next = size * math.Log(alive/u)
	}
	return next, q.lever*next - math.Log1p(q.lever*mean/(1-q.lever*size))
}
