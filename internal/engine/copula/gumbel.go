package copula

import "math"

// gumbel is C = exp(−((−ln u)^θ + (−ln v)^θ)^(1/θ)).
type gumbel struct{ theta float64 }

// NewGumbel returns Gumbel's copula, under which the two variables rise together. It needs theta ≥ 1.
func NewGumbel(theta float64) (Copula, error) {
	if !(theta >= 1) || math.IsInf(theta, 0) {
		return nil, &ParameterError{"theta", "1 or more", theta}
	}
	return gumbel{theta}, nil
}

func (g gumbel) CDF(u, v float64) float64 { return exponent(g.exponent).cdf(u, v) }

func (g gumbel) Survival(p, q float64) float64 { return exponent(g.exponent).survival(p, q) }

func (g gumbel) LogDensity(u, v float64) float64 {
	a, b := orderedLogs(u, v)
	ratio := math.Log(b / a)
	excess := g.excess(ratio)
	e := a * math.Exp(excess)
	return a + b - e + (g.theta-1)*(ratio-2*excess) + math.Log(e+(g.theta-1)) - math.Log(e)
}

func (g gumbel) exponent(a, b float64) float64 { return a * math.Exp(g.excess(math.Log(b/a))) }

// excess is ln(−ln C / a), from ratio = ln(b/a).
func (g gumbel) excess(ratio float64) float64 {
	return math.Log1p(math.Exp(g.theta*ratio)) / g.theta
}
