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
	cash    []float64   // Σ over edges of the fall in cash, times the sine
	moving  vec.Complex // Σ over edges of the fall in slope × e^y, times the phase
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
	p := projection{induction: in, cash: dst, moving: in.w.Complex(in.terms), phases: in.w.Complex(in.points / 2)}
	clear(p.cash)
	p.moving.Clear()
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

	vec.MulAdd(p.moving.Re, p.moving.Im, in.iu.Im, p.moving.Re)
	vec.Mul(dst, p.cash, in.overU)
	vec.MulAdd(dst, p.moving.Re, in.overSquare, dst)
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
	p.mean += line.Cash * width
	if line.Slope != 0 {
		p.mean -= line.Slope * p.growthAt(to) * math.Expm1(-width)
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
		vec.Combine(p.cash, 1, p.cash, p.current.Cash-line.Cash, phases.Im)
	}
	if fall := p.current.Slope - line.Slope; fall != 0 {
		vec.CCombine(p.moving, 1, p.moving, fall*p.growthAt(p.reached), phases)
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
