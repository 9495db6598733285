package exercise

import (
	"math"

	"cosprice/internal/engine/payoff"
	"cosprice/internal/engine/vec"
)

// projection gathers the cosine coefficients of the best choices, edge by edge.
//
// A line's integral against a cosine needs only e^(iu(y−a)) at its ends. The later
// dates' part is a product of each choice's grid with the indicator of where it is
// best: the Toeplitz and Hankel products of the COS method, done on the grid.
type projection struct {
	*induction
	falls   [2]vec.Complex // Σ over edges of the fall in cash, and in slope × e^y, times the phase
	phases  vec.Complex
	mean    float64
	current payoff.Line
	owner   int
	reached float64
}

// region is where one choice is best, as mesh.indicator wants it.
type region struct {
	edges vec.Complex // empty until the choice is used
	cells float64
}

// project sets dst to the series of W, given the envelope.
func (in *induction) project(dst []float64, segments []segment) {
	defer in.w.Reset(in.w.Mark())
	half := float64(in.points / 2)
	p := projection{induction: in, falls: [2]vec.Complex{in.w.Complex(in.terms), in.w.Complex(in.terms)}, phases: in.w.Complex(in.points / 2)}
	p.falls[0].Clear()
	p.falls[1].Clear()
	clear(in.regions)
	holding := in.line(&in.choices[0], payoff.Line{})
	for _, s := range segments {
		if s.choice != 0 {
			p.extend(s.from, 0, holding)
			p.extend(s.to, s.choice, in.line(&in.choices[s.choice], in.zones[s.zone].line))
		}
	}
	p.extend(half, 0, holding)
	p.edge(0, payoff.Line{})

	clear(dst)
	for i := range p.falls {
		vec.MulAdd(dst, p.falls[i].Re, in.integrals[i].Re, dst)
		vec.MulAdd(dst, p.falls[i].Im, in.integrals[i].Im, dst)
	}
	dst[0] = p.mean / (in.b - in.a)
	if in.choices[0].grid != nil {
		p.addLaterDates(dst)
	}
}

// extend gives the cells up to the given one to a choice, which pays line there.
func (p *projection) extend(to float64, owner int, line payoff.Line) {
	if to <= p.reached {
		return
	}
	p.edge(owner, line)
	width := (to - p.reached) * p.h
	// area is the integral of e^(s(y − end)) up to the end.
	area := func(s float64) float64 {
		if s == 0 {
			return width
		}
		return -math.Expm1(-s*width) / s
	}
	if line != (payoff.Line{}) {
		p.mean += p.fadeAt(to) * (line.Cash*area(-p.tilt) + line.Slope*p.growthAt(to)*area(1-p.tilt))
	}
	p.regions[owner].cells += to - p.reached
	p.reached = to
}

// edge changes the owner and the line at the cell reached.
func (p *projection) edge(owner int, line payoff.Line) {
	if owner == p.owner && line == p.current {
		return
	}
	phases := p.phases
	switch p.reached {
	case 0:
		phases = p.ends[0]
	case float64(p.points / 2):
		phases = p.ends[1]
	default:
		vec.Phases(phases, 2*math.Pi*p.reached/float64(p.points))
	}
	for i, fall := range [2]float64{p.current.Cash - line.Cash, (p.current.Slope - line.Slope) * p.growthAt(p.reached)} {
		if fall != 0 {
			vec.CCombine(p.falls[i], 1, p.falls[i], fall*p.fadeAt(p.reached), phases)
		}
	}
	if owner != p.owner {
		p.mark(p.owner, -1, phases)
		p.mark(owner, 1, phases)
	}
	p.owner, p.current = owner, line
}

// mark notes a start or an end of a choice's region, unless what follows the choice
// is what follows holding.
func (p *projection) mark(owner int, sign float64, phases vec.Complex) {
	hold, grid := p.choices[0].grid, p.choices[owner].grid
	if hold == nil || grid != nil && &grid[0] == &hold[0] {
		return
	}
	r := &p.regions[owner]
	if r.edges.Len() == 0 {
		r.edges = p.w.Complex(p.points / 2)
		vec.CAffine(r.edges, complex(sign, 0), phases, 0)
		return
	}
	vec.CCombine(r.edges, 1, r.edges, sign, phases)
}

// addLaterDates adds the series of holding's grid, corrected where another choice is best.
func (p *projection) addLaterDates(dst []float64) {
	hold, product, inside, change := p.choices[0].grid[guard:], p.w.Floats(p.points), p.w.Floats(p.points), p.w.Floats(p.points)
	vec.Mul(product, hold, p.whole)
	for i := range p.regions {
		r := &p.regions[i]
		if r.edges.Len() == 0 {
			continue
		}
		if grid := p.choices[i].grid; grid != nil {
			vec.Combine(change, 1, grid[guard:], -1, hold)
		} else {
			vec.Affine(change, -1, hold, 0)
		}
		p.indicator(inside, r.edges, r.cells, p.w)
		vec.MulAdd(product, change, inside, product)
	}
	vec.CosineSums(product, p.w)
	product[0] /= 2
	vec.Combine(dst, 1, dst, 4/float64(p.points), product)
}
