package exercise

import (
	"math"

	"cosprice/internal/engine/payoff"
)

// zone is a range of price on which the payoff is one line, and positive. Elsewhere
// holding is never worse than acting. from and to are logs over spot.
type zone struct {
	line      payoff.Line
	low, high float64
	from, to  float64
}

func zonesOf(p payoff.Payoff, spot float64) []zone {
	var zones []zone
	for i, line := range p.Lines {
		low, high := 0.0, math.Inf(1)
		if i > 0 {
			low = p.Kinks[i-1].Strike
		}
		if i < len(p.Kinks) {
			high = p.Kinks[i].Strike
		}
		switch root := -line.Cash / line.Slope; {
		case line.Slope > 0:
			low = max(low, root)
		case line.Slope < 0:
			high = min(high, root)
		case line.Cash <= 0:
			continue
		}
		if low < high {
			zones = append(zones, zone{line, low, high, math.Log(low / spot), math.Log(high / spot)})
		}
	}
	return zones
}

// shape is what the error bounds need to know of a payoff's positive part.
type shape struct {
	slope        float64 // above every strike, or 0 if that is negative
	above, below float64 // how far the rest lies above and below slope × S
	bends, jumps float64 // their sizes, in the log price
	concave      bool    // somewhere; a holder may then wait for the price to touch it
}

func shapeOf(p payoff.Payoff) shape {
	s := shape{slope: max(0, p.Top().Slope)}
	note := func(price, pays float64) {
		rest := max(0, pays) - s.slope*price
		s.above, s.below = max(s.above, rest), max(s.below, -rest)
	}
	note(0, p.Lines[0].Cash)
	for i, line := range p.Lines {
		if root := -line.Cash / line.Slope; root > 0 && root < math.Inf(1) && p.Piece(root) == i && line.Slope != 0 {
			note(root, 0)
			s.bends = max(s.bends, math.Abs(line.Cash))
		}
	}
	for i, k := range p.Kinks {
		note(k.Strike, p.Lines[i].At(k.Strike))
		note(k.Strike, p.Lines[i+1].At(k.Strike))
		s.bends += math.Abs(k.Bend) * k.Strike
		s.jumps += math.Abs(k.Jump)
		s.concave = s.concave || k.Bend < 0 || k.Jump != 0
	}
	return s
}
