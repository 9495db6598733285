package basket

import "slices"

// discrete is a Marginal with finitely many prices.
type discrete struct {
	prices []float64 // rising
	above  []float64 // above[i] is the chance of prices[i] or more; it ends with a 0
}

// certain is the law of a price that equals its forward.
var certain = &discrete{prices: []float64{1}, above: []float64{1, 0}}

// Above implements Marginal.
func (d *discrete) Above(dst, prices []float64) {
	for i, price := range prices {
		at, _ := slices.BinarySearch(d.prices, price)
		dst[i] = d.above[at]
	}
}

// Edges implements Marginal.
func (d *discrete) Edges() []float64 { return d.prices }

// Distance implements Marginal.
func (d *discrete) Distance(float64) float64 { return epsilon }

// Terms implements Marginal.
func (d *discrete) Terms() int { return 0 }
