package copula

import "math"

// frank is C = −ln(1 + (e^(−θu) − 1)(e^(−θv) − 1)/(e^(−θ) − 1))/θ.
type frank struct {
	t        float64 // |θ|
	negative bool
	whole    float64 // rise(1)
	logScale float64 // ln(t × whole)
}

// NewFrank returns Frank's copula, which has no tail dependence. Any finite theta is valid, and 0 is independence.
func NewFrank(theta float64) (Copula, error) {
	switch {
	case math.IsNaN(theta) || math.IsInf(theta, 0):
		return nil, &ParameterError{"theta", "finite", theta}
	case math.Abs(theta) < negligible:
		return Independent{}, nil
	}
	f := frank{t: math.Abs(theta), negative: theta < 0}
	f.whole = f.rise(1)
	f.logScale = math.Log(f.t * f.whole)
	return f, nil
}

func (f frank) CDF(u, v float64) float64 {
	if onEdge(u, v) {
		return min(u, v)
	}
	ratio := f.rise(u) / f.whole * f.rise(v)
	var c float64
	switch {
	case f.negative: // ln(1 + e^z)/t
		z := f.t*(u+v-1) + math.Log(ratio)
		c = (max(z, 0) + math.Log1p(math.Exp(-math.Abs(z)))) / f.t
	case ratio < 0.5:
		c = -math.Log1p(-ratio) / f.t
	default:
		c = min(u, v) - math.Log(f.remainder(u, v)/f.whole)/f.t
	}
	return frechet(c, u, v)
}

func (f frank) Survival(p, q float64) float64 { return f.CDF(p, q) }

func (f frank) LogDensity(u, v float64) float64 {
	if f.negative {
		v = 1 - v
	}
	return f.logScale - f.t*math.Abs(u-v) - 2*math.Log(f.remainder(u, v))
}

// rise is 1 − e^(−tx).
func (f frank) rise(x float64) float64 { return -math.Expm1(-f.t * x) }

// remainder is (rise(1) − rise(u) rise(v)) e^(t min(u, v)), as a sum that cannot cancel.
func (f frank) remainder(u, v float64) float64 {
	high := max(u, v)
	return f.rise(high) + math.Exp(-f.t*math.Abs(u-v))*f.rise(1-high)
}
