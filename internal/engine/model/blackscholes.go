package model

import "cosprice/internal/engine/vec"

// BlackScholes is geometric Brownian motion.
type BlackScholes struct {
	Volatility float64
}

// Cumulant implements Law.
func (m *BlackScholes) Cumulant(dst, z vec.Complex, t float64, _ *vec.Arena) {
	v := m.Variance(t)
	vec.CQuadratic(dst, z, v/2, -v/2, 0)
}

// Envelope implements Law.
func (m *BlackScholes) Envelope(dst, u []float64, t float64, w *vec.Arena) { modulus(m, dst, u, t, w) }

// MomentRange implements Law.
func (m *BlackScholes) MomentRange(float64) (lo, hi float64) { return -infinity, infinity }

// Variance implements Law.
func (m *BlackScholes) Variance(t float64) float64 { return m.Volatility * m.Volatility * t }

// Sensitivities implements Model.
func (m *BlackScholes) Sensitivities(dTime, dVol, z vec.Complex, t float64, w *vec.Arena) {
	levySensitivities(m, m.Volatility, dTime, dVol, z, t, w)
}

// Drift implements Levy.
func (m *BlackScholes) Drift() float64 { return 0 }

func (m *BlackScholes) mixture(t float64) (Mixture, bool) {
	return diffusionMixture(m.Volatility, t), true
}
