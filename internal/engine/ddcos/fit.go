package ddcos

import (
	"context"
	"math"
	"slices"

	"cosprice/internal/engine/payoff"
	"cosprice/internal/engine/vec"
)

// fit is a payoff on the range of a series of samples. No forward is known to take
// out, so the line that holds at the top of the range is expanded too, as cash less puts.
type fit struct {
	basis     basis
	kinks     []payoff.Kink
	top       payoff.Kink // those puts
	line      payoff.Line
	low, high float64 // of the payoff over the samples
}

func newFit(s Samples, p payoff.Payoff, set Settings) fit {
	ends := [2]float64{s.Low, s.High}
	if set.hasRange() {
		ends = set.Range
	}
	piece := p.Piece(ends[1])
	f := fit{
		basis: basis{a: math.Log(ends[0]), b: math.Log(ends[1]), terms: DefaultTerms, forward: 1},
		kinks: p.Kinks[:piece],
		top:   payoff.Kink{Strike: ends[1], Bend: -p.Lines[piece].Slope},
		line:  p.Lines[piece],
		low:   min(p.At(s.Low), p.At(s.High)),
		high:  max(p.At(s.Low), p.At(s.High)),
	}
	if set.Terms > 0 {
		f.basis.terms = set.Terms
	}
	for i := p.Piece(s.Low); i < p.Piece(s.High); i++ {
		before, after := p.Lines[i].At(p.Kinks[i].Strike), p.Lines[i+1].At(p.Kinks[i].Strike)
		f.low, f.high = min(f.low, before, after), max(f.high, before, after)
	}
	return f
}

func (f fit) withTop() []payoff.Kink { return append(slices.Clip(f.kinks), f.top) }

// valuer returns the value of the series as a function of its regularisation.
func (f fit) valuer(ctx context.Context, series []float64, w *vec.Arena) func(Regularization) float64 {
	coef, damped := f.basis.project(ctx, f.withTop(), valueWeights, w), w.Floats(len(series))
	return func(reg Regularization) float64 {
		reg.Apply(damped, series)
		return min(max(f.line.At(f.top.Strike)+vec.Dot(coef, damped), f.low), f.high)
	}
}

func (f fit) greeks(ctx context.Context, series []float64, w *vec.Arena) (delta, gamma float64) {
	delta = f.basis.expect(ctx, series, f.withTop(), bendShift, w) + f.basis.expect(ctx, series, f.kinks, jumpShift, w)
	return delta, f.basis.expect(ctx, series, f.kinks, curvature, w)
}
