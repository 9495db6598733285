package calibrate

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// axes returns the curvatures of the sum of squares, rising, and their directions as
// columns. A model that is not a number is flat in every direction.
func (l linear) axes() (curvatures []float64, directions *mat.Dense) {
	var eigen mat.EigenSym
	directions = mat.NewDense(len(l.x), len(l.x), nil)
	if l.size < math.Inf(1) && eigen.Factorize(l.normal, true) {
		eigen.VectorsTo(directions)
		return eigen.Values(nil), directions
	}
	for j := range l.x {
		directions.Set(j, j, 1)
	}
	return make([]float64, len(l.x)), directions
}

// alongValley returns place n = 1, 2, … along the flattest direction from the descent's
// end: to each side in turn, and ever farther.
func (d *descent) alongValley(n int) []float64 {
	_, directions := d.linear.axes()
	reach, x := float64((n+1)/2*(2*(n%2)-1)), make([]float64, len(d.best.x))
	for j := range x {
		x[j] = max(d.low[j], min(d.high[j], d.best.x[j]+reach*directions.At(j, 0)))
	}
	return x
}

// doubts names the parameters with too large a standard error, and those on a bound.
func (d *descent) doubts() (loose, atBound []string) {
	const (
		leastNoise = 1e-4 // no quote is better than this, in volatility
		tooWide    = 0.5  // a factor of 1.6 in a parameter that is far from 0
	)
	n := float64(len(d.targets))
	noise := max(leastNoise*leastNoise/n, d.best.rms*d.best.rms/max(1, n-float64(len(d.free))))
	curvatures, directions := d.linear.axes()
	for j, x := range d.best.x {
		var variance float64
		for k, curvature := range curvatures {
			variance += noise * directions.At(j, k) * directions.At(j, k) / max(curvature, leastDamping*d.linear.size, 1e-100)
		}
		if !(variance < tooWide*tooWide) {
			loose = append(loose, d.boxes[j].Name)
		}
		if x <= d.low[j] || x >= d.high[j] {
			atBound = append(atBound, d.boxes[j].Name)
		}
	}
	return loose, atBound
}
