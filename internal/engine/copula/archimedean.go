package copula

import "math"

// exponent gives a copula as −ln C, from a = −ln min(u, v) and b = −ln max(u, v).
// In this form no power of u or v can overflow.
type exponent func(a, b float64) float64

func (e exponent) cdf(u, v float64) float64 {
	if onEdge(u, v) {
		return min(u, v)
	}
	return frechet(math.Exp(-e(orderedLogs(u, v))), u, v)
}

func (e exponent) survival(p, q float64) float64 {
	if onEdge(p, q) {
		return min(p, q)
	}
	a, b := -math.Log1p(-max(p, q)), -math.Log1p(-min(p, q))
	return frechet(p+q+math.Expm1(-e(a, b)), p, q)
}

// orderedLogs returns −ln u and −ln v, the larger first.
func orderedLogs(u, v float64) (a, b float64) {
	return -math.Log(min(u, v)), -math.Log(max(u, v))
}
