package model

import (
	"math"

	"cosprice/internal/engine/vec"
)

// Tilted is a law whose density is weighted by e^(Order·X) and scaled back to a mass
// of 1. Its characteristic function is the law's transform along Re z = Order, which
// must be within the moment range. It does not keep the forward.
type Tilted struct {
	Law
	Order float64
}

// LogMoment returns K(p), for p within the law's moment range.
func LogMoment(law Law, p, t float64, w *vec.Arena) float64 {
	defer w.Reset(w.Mark())
	z, k := w.Complex(1), w.Complex(1)
	z.Set(0, complex(p, 0))
	law.Cumulant(k, z, t, w)
	return k.Re[0]
}

// Cumulant implements Law.
func (m Tilted) Cumulant(dst, z vec.Complex, t float64, w *vec.Arena) {
	defer w.Reset(w.Mark())
	shifted := w.Complex(z.Len())
	vec.CAffine(shifted, 1, z, complex(m.Order, 0))
	m.Law.Cumulant(dst, shifted, t, w)
	vec.Affine(dst.Re, 1, dst.Re, -LogMoment(m.Law, m.Order, t, w))
}

// MomentRange implements Law.
func (m Tilted) MomentRange(t float64) (lo, hi float64) {
	lo, hi = m.Law.MomentRange(t)
	return lo - m.Order, hi - m.Order
}

// Envelope implements Law. Normal jumps stay normal when tilted, and only their
// intensity matters to their envelope.
func (m Tilted) Envelope(dst, u []float64, t float64, w *vec.Arena) {
	var jumps NormalJumps
	switch law := m.Law.(type) {
	case *Merton:
		m.Law, jumps = &BlackScholes{law.Volatility}, law.Jumps
	case *Bates:
		m.Law, jumps = &law.Heston, law.Jumps
	}
	modulus(m, dst, u, t, w)
	jumps.Intensity *= math.Exp(m.Order * (jumps.Mean + m.Order*jumps.StdDev*jumps.StdDev/2))
	jumps.addEnvelope(dst, u, t, w)
}
