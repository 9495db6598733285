package basket

import (
	"math"
	"slices"

	"cosprice/internal/engine/ddcos"
)

// discrete is a Marginal with finitely many prices.
type discrete struct {
	prices   []float64 // rising
	above    []float64 // above[i] is the chance of prices[i] or more; it ends with a 0
	rounding float64
}

// certain is the law of a price that equals its forward.
var certain = &discrete{prices: []float64{1}, above: []float64{1, 0}}

// maxEdges is the most atoms that get a panel each. More make steps so small that the quadrature treats them as noise.
const maxEdges = 10_000

// newDiscrete takes rising atoms, each the sum of so many rounded draws.
func newDiscrete(atoms []ddcos.Atom, draws int) *discrete {
	n := len(atoms)
	d := &discrete{make([]float64, n), make([]float64, n+1), epsilon * float64(n+64*draws)}
	for i, a := range slices.Backward(atoms) {
		d.prices[i], d.above[i] = math.Exp(min(a.X, farthest)), min(d.above[i+1]+a.Chance, 1)
		if a.X > farthest {
			d.rounding += math.Exp(a.X + math.Log(a.Chance))
		}
	}
	d.above[0] = 1
	return d
}

// Above implements Marginal.
func (d *discrete) Above(dst, prices []float64) {
	for i, price := range prices {
		at, _ := slices.BinarySearch(d.prices, price)
		dst[i] = d.above[at]
	}
}

// Edges implements Marginal.
func (d *discrete) Edges() []float64 {
	if len(d.prices) > maxEdges {
		return []float64{d.prices[0], d.prices[len(d.prices)-1]}
	}
	return d.prices
}

// Distance implements Marginal.
func (d *discrete) Distance(float64) float64 { return d.rounding }

// Terms implements Marginal.
func (d *discrete) Terms() int { return 0 }
