package model

import (
	"math"

	"cosprice/internal/engine/vec"
)

// Heston is the square-root stochastic-variance model (Heston 1993).
//
// With q = z² − z, β = κ − ρσz and d = √(β² − σ²q), the cumulant is A + v0·B:
//
//	r = q/(β+d),  E = (1 − e^(−dt))/d,  x = σ²rE/2
//	A = κθ (rt − 2 ln(1+x)/σ²),  B = qE/(2(1+x))
//
// This form never meets the logarithm's branch cut, and nothing cancels as σ → 0.
type Heston struct {
	V0, Kappa, Theta, Sigma, Rho float64
}

// riccati sets a to A and b to B.
func (m *Heston) riccati(a, b, z vec.Complex, t float64, w *vec.Arena) {
	defer w.Reset(w.Mark())
	kappa, sigma := max(m.Kappa, negligible), max(m.Sigma, negligible)
	s2, n := sigma*sigma, z.Len()
	d, e, r := w.Complex(n), w.Complex(n), w.Complex(n)

	vec.CQuadratic(d, z, -s2*(1-m.Rho)*(1+m.Rho), s2-2*kappa*m.Rho*sigma, kappa*kappa)
	vec.CSqrt(d, d)
	vec.CAffine(e, complex(-t, 0), d, 0)
	vec.CExpm1(e, e)
	vec.CDiv(e, e, d) // −E
	vec.CAffine(r, complex(-m.Rho*sigma, 0), z, complex(kappa, 0))
	vec.CCombine(r, 1, r, 1, d)
	vec.CQuadratic(b, z, 1, -1, 0)
	vec.CDiv(r, b, r)
	vec.CMul(b, b, e)

	x := e
	vec.CMul(x, r, e)
	vec.CAffine(x, complex(-s2/2, 0), x, 0)
	vec.CLog1p(a, x)
	vec.CCombine(a, m.Kappa*m.Theta*t, r, -2*m.Kappa*m.Theta/s2, a)
	vec.CAffine(x, -2, x, -2)
	vec.CDiv(b, b, x)
}

// Cumulant implements Law.
func (m *Heston) Cumulant(dst, z vec.Complex, t float64, w *vec.Arena) {
	defer w.Reset(w.Mark())
	b := w.Complex(z.Len())
	m.riccati(dst, b, z, t, w)
	vec.CCombine(dst, 1, dst, m.V0, b)
}

// Envelope implements Law.
func (m *Heston) Envelope(dst, u []float64, t float64, w *vec.Arena) { modulus(m, dst, u, t, w) }

// explosionRate is 1 over the time at which the moment of order p becomes infinite
// (Andersen and Piterbarg 2007).
func (m *Heston) explosionRate(p float64) float64 {
	beta := m.Kappa - m.Rho*m.Sigma*p
	square := beta*beta - m.Sigma*m.Sigma*p*(p-1)
	d := math.Sqrt(math.Abs(square))
	switch {
	case square < 0:
		return d / (2 * math.Atan2(d, -beta))
	case beta >= 0:
		return 0
	case d == 0:
		return -beta / 2
	}
	return d / (2 * math.Atanh(min(1, -d/beta)))
}

// lastMoment walks from the order start in the direction sign, and returns an order
// that is finite at t and within 1% of the way to the first that is not.
func (m *Heston) lastMoment(start, sign, t float64) float64 {
	const farthest, precision = 1e12, 0.01
	excess := func(step float64) float64 { return m.explosionRate(start+sign*step)*t - 1 }
	safe, below := 0.0, -1.0
	unsafe := min(farthest, (math.Pi/t+m.Kappa)/m.Sigma)
	above := excess(unsafe)
	for above < 0 {
		if unsafe >= farthest {
			return sign * farthest
		}
		safe, below = unsafe, above
		unsafe *= 2
		above = excess(unsafe)
	}
	for i := 0; i < 40 && unsafe-safe > precision*unsafe; i++ {
		step := (safe + unsafe) / 2
		if i < 5 { // secants usually close the bracket; halving always does
			margin := precision / 2 * unsafe
			step = max(safe+margin, min(unsafe-margin, safe+(unsafe-safe)*below/(below-above)))
		}
		if e := excess(step); e < 0 {
			safe, below = step, e
		} else {
			unsafe, above = step, e
		}
	}
	return start + sign*safe
}

// MomentRange implements Law.
func (m *Heston) MomentRange(t float64) (lo, hi float64) {
	if m.Sigma < negligible || m.Variance(t) == 0 {
		return -infinity, infinity
	}
	return min(m.lastMoment(0, -1, t), -negligible), m.lastMoment(1, 1, t)
}

// Variance implements Law. It is the expected integral of the variance process.
func (m *Heston) Variance(t float64) float64 {
	decay := decayTime(m.Kappa, t)
	rest := t - decay
	if x := m.Kappa * t; x < 1e-4 {
		rest = t * x / 2 * (1 - x/3*(1-x/4))
	}
	return m.V0*decay + m.Theta*rest
}

// decayTime is the integral of e^(−rate·s) from 0 to t.
func decayTime(rate, t float64) float64 {
	if rate*t < negligible {
		return t
	}
	return -math.Expm1(-rate*t) / rate
}

// Sensitivities implements Model, from the Riccati equations that A and B solve.
func (m *Heston) Sensitivities(dTime, dVol, z vec.Complex, t float64, w *vec.Arena) {
	m.riccati(dTime, dVol, z, t, w)
	for i := range z.Len() {
		zi, b := z.At(i), dVol.At(i)
		beta := complex(m.Kappa, 0) - complex(m.Rho*m.Sigma, 0)*zi
		slope := zi*(zi-1)*0.5 - beta*b + complex(m.Sigma*m.Sigma/2, 0)*b*b
		dTime.Set(i, complex(m.Kappa*m.Theta, 0)*b+complex(m.V0, 0)*slope)
		dVol.Set(i, complex(2*math.Sqrt(m.V0), 0)*b)
	}
}

func (m *Heston) mixture(t float64) (Mixture, bool) {
	mix := Mixture{
		Variance: m.Variance(t),
		DTime:    m.Theta + (m.V0-m.Theta)*math.Exp(-m.Kappa*t),
		DVol:     2 * math.Sqrt(m.V0) * decayTime(m.Kappa, t),
	}
	return mix, m.Sigma == 0 || mix.Variance == 0
}
