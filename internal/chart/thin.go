package chart

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
)

// pick returns at most n items, evenly spaced, with the first and the last among them.
func pick[T any](items []T, n int) []T {
	if len(items) <= n {
		return items
	}
	picked := make([]T, n)
	for i := range picked {
		picked[i] = items[i*(len(items)-1)/(n-1)]
	}
	return picked
}

// points pairs two lists in the order of x, leaving out what cannot be drawn.
func points(xs, ys []float64) plotter.XYs {
	pairs := make(plotter.XYs, 0, len(xs))
	for i, x := range xs {
		if drawable(x) && drawable(ys[i]) {
			pairs = append(pairs, plotter.XY{X: x, Y: ys[i]})
		}
	}
	slices.SortFunc(pairs, func(a, b plotter.XY) int { return cmp.Compare(a.X, b.X) })
	return pairs
}

// outline shortens a curve to about n points. It keeps the lowest and the highest
// of each stretch, so that no spike is lost.
func outline(curve plotter.XYs, n int) plotter.XYs {
	if len(curve) <= n {
		return curve
	}
	byY := func(a, b plotter.XY) int { return cmp.Compare(a.Y, b.Y) }
	kept := plotter.XYs{curve[0]}
	for stretch := range slices.Chunk(curve, 2*len(curve)/n+1) {
		first, second := slices.MinFunc(stretch, byY), slices.MaxFunc(stretch, byY)
		if first.X > second.X {
			first, second = second, first
		}
		kept = append(kept, first, second)
	}
	return append(kept, curve[len(curve)-1])
}

func hundredfold(x float64) float64 { return 100 * x }

// percent gives NaN, which is not drawn, for a missing value.
func percent(x *float64) float64 {
	if x == nil {
		return math.NaN()
	}
	return 100 * *x
}

func indices(n int) []int {
	list := make([]int, n)
	for i := range list {
		list[i] = i
	}
	return list
}

func collect[T any](items []T, value func(T) float64) []float64 {
	list := make([]float64, len(items))
	for i, item := range items {
		list[i] = value(item)
	}
	return list
}
