package exercise

import (
	"math"

	"cosprice/internal/engine/vec"
)

// guard is how many cells a grid keeps below its start, for interpolation there.
const guard = 8

// resolution is the discretisation of one induction.
//
// The grid has points cells around the series' whole period, twice [a, b]; cell g is
// at y = a + g·h. A product of two functions on it is exact but for pairs of terms
// whose indices sum past points/2, and these have decayed as far as the series' end.
type resolution struct {
	a, b          float64
	points, terms int
	// filtered damps the last terms, for a law that does not damp them itself.
	filtered bool
}

const (
	termsPerPoint = 0.35
	// windowTerms is the bandwidth that mean reversion's window adds; see chirp.
	windowTerms = 32
)

// termsOf returns the longest series that a grid holds.
func (d dynamics) termsOf(points int) int {
	if d.reverting != nil {
		return int(termsPerPoint*float64(points)) - windowTerms
	}
	return int(termsPerPoint * float64(points))
}

// pointsFor returns the smallest grid that holds so many terms.
func (d dynamics) pointsFor(terms int) int {
	points := 64
	for d.termsOf(points) < max(terms, 16) {
		points *= 2
	}
	return points
}

// mesh is a resolution with its tables.
type mesh struct {
	resolution
	h      float64
	iu     vec.Complex
	growth []float64 // e^y at cells −guard … points/2 + guard
	filter []float64
	// Factors of the coefficients of a line: 2/(b − a) times 1/u and 1/(1 + u²).
	overU, overSquare []float64
	overIndex         []float64      // −1/(πm), for m < points/2
	ends              [2]vec.Complex // e^(imθ) at a and at b
	whole             []float64      // the indicator of [a, b]
}

func newMesh(r resolution, w *vec.Arena) *mesh {
	n, half, width := r.terms, r.points/2, r.b-r.a
	m := &mesh{
		resolution: r, h: width / float64(half), iu: w.Complex(n), growth: w.Floats(half + 2*guard),
		overU: w.Floats(n), overSquare: w.Floats(n), overIndex: w.Floats(half),
		ends: [2]vec.Complex{w.Complex(half), w.Complex(half)},
	}
	clear(m.iu.Re)
	vec.Ramp(m.iu.Im, 0, math.Pi/width)
	vec.Ramp(m.growth, r.a-guard*m.h, m.h)
	for i := len(m.growth) - 1; i >= 0 && m.growth[i] > maxLog; i-- {
		m.growth[i] = maxLog
	}
	vec.Exp(m.growth, m.growth)

	ones := m.ends[0].Re
	vec.Ramp(ones, 1, 0)
	clear(m.ends[0].Im)
	clear(m.ends[1].Im)
	for i := 0; i < half; i += 2 {
		m.ends[1].Re[i], m.ends[1].Re[i+1] = 1, -1
	}
	reciprocal := func(x []float64) { vec.Div(x, ones, x) }
	vec.Affine(m.overU, width/2, m.iu.Im, 0)
	reciprocal(m.overU)
	vec.Mul(m.overSquare, m.iu.Im, m.iu.Im)
	vec.Affine(m.overSquare, width/2, m.overSquare, width/2)
	reciprocal(m.overSquare)
	vec.Ramp(m.overIndex, 0, -math.Pi)
	reciprocal(m.overIndex)
	m.overU[0], m.overIndex[0] = 0, 0

	if r.filtered {
		m.filter = w.Floats(n)
		for k := range m.filter {
			m.filter[k] = math.Exp(-30 * math.Pow(float64(k)/float64(n), filterOrder))
		}
	}
	edges := w.Complex(r.points)
	vec.CCombine(edges.Slice(0, half), 1, m.ends[0], -1, m.ends[1])
	m.whole = m.indicator(edges, float64(half), w)
	return m
}

const (
	filterOrder = 10
	maxLog      = 330 // keeps centre × e^y finite
)

// indicator returns, in the memory of edges, the grid of the band-limited indicator
// of some intervals. The first half of edges holds Σ ±e^(imθ) over their starts and
// ends, and cells is their length.
func (m *mesh) indicator(edges vec.Complex, cells float64, w *vec.Arena) []float64 {
	half := m.points / 2
	vec.CScale(edges.Slice(0, half), edges.Slice(0, half), m.overIndex)
	edges.Slice(half, m.points).Clear()
	edges.Set(0, complex(0, cells/float64(m.points)))
	vec.FFT(edges, w)
	return edges.Im
}

// cell returns the place on the grid of a state.
func (m *mesh) cell(y float64) float64 { return (y - m.a) / m.h }

// state is the inverse of cell.
func (m *mesh) state(cell float64) float64 { return min(m.a+cell*m.h, maxLog) }

// stencil is the polynomial through the eight values of a grid around one cell.
type stencil struct {
	start       float64
	differences [8]float64
}

// newStencil interpolates plus − minus near a cell. Either grid may be nil.
func newStencil(plus, minus []float64, cell float64) stencil {
	first := int(cell) - 3
	s := stencil{start: float64(first)}
	d := &s.differences
	if plus != nil {
		*d = [8]float64(plus[guard+first:])
	}
	if minus != nil {
		for i, v := range minus[guard+first:][:8] {
			d[i] -= v
		}
	}
	for order := 1; order < 8; order++ {
		for i := 7; i >= order; i-- {
			d[i] -= d[i-1]
		}
	}
	return s
}

var reciprocals = [8]float64{0, 1, 1. / 2, 1. / 3, 1. / 4, 1. / 5, 1. / 6, 1. / 7}

// at returns the polynomial and its derivative, by Newton's forward formula.
func (s *stencil) at(cell float64) (value, slope float64) {
	x := cell - s.start
	value = s.differences[7]
	for i := 7; i > 0; i-- {
		factor := (x - float64(i-1)) * reciprocals[i]
		value, slope = s.differences[i-1]+factor*value, reciprocals[i]*value+factor*slope
	}
	return value, slope
}
