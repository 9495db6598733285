package copula

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"cosprice/internal/engine/vec"
)

// gaussian is the copula of a correlated normal pair.
//
// With h and k the normal quantiles of u and v, C = uv + ∫ exp(−(h² + k² − 2hk sin w)/(2cos² w)) dw / 2π
// over w from 0 to asin ρ. A few fixed nodes give that to rounding unless |ρ| is near 1 (Genz 2004).
type gaussian struct {
	ellipse
	logCos float64
	nodes  int // 0 when |ρ| is too near 1
	// At each node the exponent is cross × hk − square × (h² + k²).
	weight, cross, square [mostNodes]float64
}

// NewGaussian returns the Gaussian copula, for a correlation from −1 to 1.
func NewGaussian(correlation float64) (Copula, error) {
	e, limit, err := newEllipse(correlation)
	if limit != nil || err != nil {
		return limit, err
	}
	var r rule
	switch size := math.Abs(correlation); {
	case size < 0.35:
		r = rule8
	case size < 0.8:
		r = rule16
	case size < 0.925:
		r = rule24
	}
	g := &gaussian{ellipse: e, logCos: math.Log(e.cos), nodes: len(r.nodes)}
	end := math.Asin(correlation)
	for i, node := range r.nodes {
		sin := math.Sin(end * node)
		g.weight[i], g.square[i] = r.weights[i]*end/(2*math.Pi), 0.5/(1-sin*sin)
		g.cross[i] = 2 * sin * g.square[i]
	}
	return g, nil
}

func (g *gaussian) CDF(u, v float64) float64 {
	if onEdge(u, v) {
		return min(u, v)
	}
	h, k := mathext.NormalQuantile(u), mathext.NormalQuantile(v)
	if g.nodes == 0 {
		return g.cdf(u, v, normalMargin(h), normalMargin(k))
	}
	var buffer [mostNodes]float64
	terms := buffer[:g.nodes]
	vec.Combine(terms, h*k, g.cross[:], -h*h-k*k, g.square[:])
	vec.Exp(terms, terms)
	return frechet(u*v+vec.Dot(terms, g.weight[:]), u, v)
}

func (g *gaussian) Survival(p, q float64) float64 { return g.CDF(p, q) }

func (g *gaussian) LogDensity(u, v float64) float64 {
	h, k := mathext.NormalQuantile(u), mathext.NormalQuantile(v)
	return (h*h+k*k-g.form(h, k))/2 - g.logCos
}

func normalMargin(h float64) margin {
	return margin{math.Log(max(math.Abs(h), tiny)), math.Exp(-h * h / 2), h * h, math.Inf(1)}
}
