package hedge

import (
	"math"

	"cosprice/internal/engine/model"
	"cosprice/internal/engine/vec"
)

// ladder is the variances at which a Heston or Bates model is tabulated. They are
// even in ln(variance + shift), the log of the variance expected until maturity, in
// which values are smooth. The zero ladder is the model as it is given.
type ladder struct {
	observed           bool
	shift, start, step float64
	gaps               int // one less than the levels
}

const (
	ladderStep = 0.35
	// Quantities need less accuracy than values, and take every third level.
	ladderStride = 3
	// Variances below this share of the highest are all but alike.
	ladderFloor = 1e-4
)

func hestonOf(m model.Model) *model.Heston {
	switch m := m.(type) {
	case *model.Heston:
		return m
	case *model.Bates:
		return &m.Heston
	}
	return nil
}

// newLadder spans the variances from lo to hi, for maturities of t > 0 or more.
func newLadder(m *model.Heston, t, lo, hi float64) ladder {
	inflow := (&model.Heston{Kappa: m.Kappa, Theta: m.Theta}).Variance(t)
	memory := (&model.Heston{Kappa: m.Kappa, V0: 1}).Variance(t)
	l := ladder{observed: true, shift: max(inflow/memory, ladderFloor*hi, 1e-100)}
	l.start = math.Log(lo + l.shift)
	if span := math.Log(hi+l.shift) - l.start; span > 1e-9 {
		l.gaps = ladderStride * int(math.Ceil(span/(ladderStride*ladderStep)))
		l.step = span / float64(l.gaps)
	}
	return l
}

// coarse returns the ladder of the quantities.
func (l ladder) coarse() ladder {
	l.gaps, l.step = l.gaps/ladderStride, l.step*ladderStride
	return l
}

// model returns m started from the variance of a level.
func (l ladder) model(m model.Model, level int) model.Model {
	if !l.observed {
		return m
	}
	heston := *hestonOf(m)
	heston.V0 = max(0, math.Exp(l.start+float64(level)*l.step)-l.shift)
	if bates, ok := m.(*model.Bates); ok {
		return &model.Bates{Heston: heston, Jumps: bates.Jumps}
	}
	return &heston
}

// blends interpolates between n neighbouring levels at each of some points. With an
// n of 1, all points are on one level.
type blends struct {
	level, n int
	table    []float64 // for each point its first level, then n weights
}

func onLevel(level int) blends { return blends{level: level, n: 1} }

var whole = []float64{1}

// of returns the first level of the i-th point, and the weights from there on.
func (b *blends) of(i int) (first int, weights []float64) {
	if b.n == 1 {
		return b.level, whole
	}
	row := b.table[i*(b.n+1):][:b.n+1]
	return int(row[0]), row[1:]
}

// blends returns Lagrange's weights at each variance.
func (l ladder) blends(variances []float64, w *vec.Arena) blends {
	if l.gaps == 0 {
		return onLevel(0)
	}
	b, places := blends{n: min(4, l.gaps+1)}, w.Floats(len(variances))
	vec.Affine(places, 1, variances, l.shift)
	vec.Log(places, places)
	vec.Affine(places, 1/l.step, places, -l.start/l.step)
	b.table = w.Floats(len(places) * (b.n + 1))[:0]
	for _, place := range places {
		first := float64(max(0, min(int(place)-1, l.gaps+1-b.n)))
		b.table = append(b.table, first)
		for j := range b.n {
			above, below := 1.0, 1.0
			for other := range b.n {
				if other != j {
					above, below = above*(place-first-float64(other)), below*float64(j-other)
				}
			}
			b.table = append(b.table, above/below)
		}
	}
	return b
}
