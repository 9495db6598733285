package exercise

import (
	"math"

	"cosprice/internal/engine/payoff"
	"cosprice/internal/engine/vec"
)

// choice is one thing that the holder can do on a date. It is worth volume × payoff,
// plus slope × S and the grid from later dates. Choice 0 is to hold.
type choice struct {
	volume, slope float64
	grid          []float64 // nil if nothing follows
}

// segment is a range of cells in a zone, with the best choice there.
type segment struct {
	from, to     float64
	zone, choice int
}

// line returns the part of W that a choice pays at once, as a line in e^y.
func (in *induction) line(c *choice, pays payoff.Line) payoff.Line {
	slope := c.slope + c.volume*pays.Slope
	// Slopes that agree but for rounding must cancel exactly: e^y can be huge.
	if slope -= in.slope; math.Abs(slope) <= 1e-14*in.slope {
		slope = 0
	}
	return payoff.Line{Cash: c.volume * pays.Cash, Slope: slope * in.centre}
}

// envelope returns the best choice everywhere that the payoff is positive, between
// two cells. Each action challenges the best so far, so any number of regions is
// found. Differences up to tie do not start a region; lost is the most that cost.
func (in *induction) envelope(from, to, tie float64) (segments []segment, lost float64) {
	best, next := in.segments[0][:0], in.segments[1][:0]
	for i, z := range in.zones {
		s := segment{from: max(from, in.cell(z.from-in.drifted)), to: min(to, in.cell(z.to-in.drifted)), zone: i}
		if s.from < s.to {
			best = append(best, s)
		}
	}
	for challenger := 1; challenger < len(in.choices); challenger++ {
		next = next[:0]
		for _, s := range best {
			d := in.newDuel(s, challenger, tie, next)
			d.scan()
			next, lost = d.out, max(lost, d.lost)
		}
		best, next = next, best
	}
	in.segments = [2][]segment{best, next}
	return best, lost
}

// duel follows the lead of a challenger over the holder of a segment. The lead is
// smooth there, since a segment holds no kink of the payoff.
type duel struct {
	*induction
	rest        segment // not yet given out
	challenger  int
	plus, minus []float64
	gap         payoff.Line
	tie, lost   float64
	out         []segment

	side    float64 // the sign of the last lead that was more than a tie, or 0
	last    sample
	crossed [2]sample // the first change of sign since then
	open    bool      // crossed is set
}

type sample struct {
	cell, lead float64
}

func (in *induction) newDuel(s segment, challenger int, tie float64, out []segment) duel {
	a, b, pays := &in.choices[challenger], &in.choices[s.choice], in.zones[s.zone].line
	up, down := in.line(a, pays), in.line(b, pays)
	return duel{
		induction: in, rest: s, challenger: challenger, plus: a.grid, minus: b.grid, tie: tie, out: out,
		gap: payoff.Line{Cash: up.Cash - down.Cash, Slope: up.Slope - down.Slope},
	}
}

func (d *duel) leadAt(s *stencil, cell float64) (lead, slope float64) {
	lead, slope = s.at(cell)
	moving, fade := d.gap.Slope*d.growthAt(cell), d.fadeAt(cell)
	now := (d.gap.Cash + moving) * fade
	return lead + now, slope + (moving*fade-d.tilt*now)*d.h
}

func (d *duel) visitBetween(cell float64) {
	s := newStencil(d.plus, d.minus, cell)
	lead, _ := d.leadAt(&s, cell)
	d.visit(sample{cell, lead})
}

func (d *duel) scan() {
	defer d.w.Reset(d.w.Mark())
	from, to := d.rest.from, d.rest.to
	first := int(from) - 1
	leads := d.w.Floats(int(math.Ceil(to)) + 2 - first)
	vec.Affine(leads, d.gap.Slope, d.growth[guard+first:], d.gap.Cash)
	if d.fade != nil {
		vec.Mul(leads, leads, d.fade[guard+first:])
	}
	if d.plus != nil {
		vec.Combine(leads, 1, leads, 1, d.plus[guard+first:])
	}
	if d.minus != nil {
		vec.Combine(leads, 1, leads, -1, d.minus[guard+first:])
	}
	visitEnd := func(cell float64) {
		if whole := int(cell); float64(whole) == cell {
			d.visit(sample{cell, leads[whole-first]})
		} else {
			d.visitBetween(cell)
		}
	}

	visitEnd(from)
	for i := 1; i < len(leads)-1; i++ {
		if calm := skipCalm(leads, i, d.side, d.tie); calm > i {
			if cell := float64(first + calm - 1); cell > from && cell < to {
				d.last, d.open = sample{cell, leads[calm-1]}, false
			} else if cell >= to && calm-2 >= i && cell-1 > from {
				d.last, d.open = sample{cell - 1, leads[calm-2]}, false
			}
			if i = calm; i == len(leads)-1 {
				break
			}
		}
		d.visitNear(float64(first+i), leads[i-1], leads[i], leads[i+1], from, to)
	}
	visitEnd(to)
	d.give(to)
}

// skipCalm returns the first index from i on where the lead is not clearly on the
// given side, or where a parabola through its neighbours comes near to zero.
func skipCalm(leads []float64, i int, side, tie float64) int {
	before, x := side*leads[i-1], side*leads[i]
	for j, lead := range leads[i+1:] {
		after := side * lead
		if x <= tie || before+after > 6*x {
			return i + j
		}
		before, x = x, after
	}
	return len(leads) - 1
}

// visitNear visits a cell, and the turning point beside it if a region may hide there.
func (d *duel) visitNear(cell, before, lead, after, from, to float64) {
	turn := math.NaN()
	if bend := before - 2*lead + after; math.Abs(bend) > max(4*math.Abs(lead), d.tie) {
		if offset := (before - after) / (2 * bend); math.Abs(offset) <= 0.5 && cell+offset > from && cell+offset < to {
			turn = cell + offset
		}
	}
	if turn < cell {
		d.visitBetween(turn)
	}
	if cell > from && cell < to {
		d.visit(sample{cell, lead})
	}
	if turn > cell {
		d.visitBetween(turn)
	}
}

// visit takes the next sample. The side changes only when the lead is more than a
// tie the other way, and then at the first zero on the way there.
func (d *duel) visit(s sample) {
	if !d.open && d.side*s.lead <= 0 {
		d.crossed, d.open = [2]sample{d.last, s}, true
	}
	d.last = s
	if !(math.Abs(s.lead) > d.tie) {
		d.lost = max(d.lost, math.Abs(s.lead))
		return
	}
	if d.side*s.lead < 0 {
		d.give(d.root(d.crossed[0], d.crossed[1]))
	}
	d.side, d.open = math.Copysign(1, s.lead), false
}

// give hands the cells up to the given one to whichever side leads.
func (d *duel) give(to float64) {
	s := d.rest
	if s.to, d.rest.from = to, to; d.side > 0 {
		s.choice = d.challenger
	}
	if n := len(d.out); n > 0 && d.out[n-1].choice == s.choice && d.out[n-1].zone == s.zone {
		d.out[n-1].to = to
	} else if s.from < s.to {
		d.out = append(d.out, s)
	}
}

// root finds the zero between two samples by Newton's method, kept inside them. The
// value is flat at an optimal edge, so its error is the square of the root's.
func (d *duel) root(left, right sample) float64 {
	s := newStencil(d.plus, d.minus, (left.cell+right.cell)/2)
	low, high := left.cell, right.cell
	cell := low + (high-low)*left.lead/(left.lead-right.lead)
	for range 50 {
		if !(cell >= low && cell <= high) {
			cell = (low + high) / 2
		}
		lead, slope := d.leadAt(&s, cell)
		if lead*left.lead > 0 {
			low = cell
		} else {
			high = cell
		}
		step := lead / slope
		if cell -= step; math.Abs(step) < 1e-4 || high-low < 1e-9 {
			break
		}
	}
	if !(cell >= low) {
		return low
	}
	return min(cell, high)
}
