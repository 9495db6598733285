package model

// Mixture is a normal law plus normal jumps: the laws that have a closed form.
type Mixture struct {
	Variance    float64 // of the normal part, over the whole period
	DTime, DVol float64 // derivatives of Variance
	Jumps       NormalJumps
}

type mixable interface {
	mixture(t float64) (Mixture, bool)
}

// MixtureOf returns the law at t as a Mixture, if it is one.
func MixtureOf(law Law, t float64) (Mixture, bool) {
	if m, ok := law.(mixable); ok {
		if mix, ok := m.mixture(t); ok || t > 0 {
			return mix, ok
		}
	}
	return Mixture{}, t == 0 || law.Variance(t) == 0
}

func diffusionMixture(volatility, t float64) Mixture {
	return Mixture{Variance: volatility * volatility * t, DTime: volatility * volatility, DVol: 2 * volatility * t}
}
