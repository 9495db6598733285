package model

import "cosprice/internal/engine/vec"

// Bates is Heston's model with Merton's jumps (Bates 1996).
type Bates struct {
	Heston Heston
	Jumps  NormalJumps
}

// Cumulant implements Law.
func (m *Bates) Cumulant(dst, z vec.Complex, t float64, w *vec.Arena) {
	m.Heston.Cumulant(dst, z, t, w)
	m.Jumps.addCumulant(dst, z, t, w)
}

// Envelope implements Law.
func (m *Bates) Envelope(dst, u []float64, t float64, w *vec.Arena) {
	m.Heston.Envelope(dst, u, t, w)
	m.Jumps.addEnvelope(dst, u, t, w)
}

// MomentRange implements Law.
func (m *Bates) MomentRange(t float64) (lo, hi float64) { return m.Heston.MomentRange(t) }

// Variance implements Law.
func (m *Bates) Variance(t float64) float64 { return m.Heston.Variance(t) + m.Jumps.variance(t) }

// Sensitivities implements Model.
func (m *Bates) Sensitivities(dTime, dVol, z vec.Complex, t float64, w *vec.Arena) {
	m.Heston.Sensitivities(dTime, dVol, z, t, w)
	m.Jumps.addCumulant(dTime, z, 1, w)
}

func (m *Bates) mixture(t float64) (Mixture, bool) {
	mix, ok := m.Heston.mixture(t)
	mix.Jumps = m.Jumps
	return mix, ok
}
