// Package payoff reduces every contract's payment to one piecewise-linear type.
package payoff

import (
	"cmp"
	"math"
	"slices"
)

// Line is Cash + Slope × S.
type Line struct {
	Cash, Slope float64
}

// At returns the line's value at the price s.
func (l Line) At(s float64) float64 { return l.Cash + l.Slope*s }

// Kink is a price at which a payoff bends or jumps, going up through Strike.
type Kink struct {
	Strike float64
	Bend   float64 // the change of slope: as many calls or puts
	Jump   float64 // the change of value: as many digital calls
}

// Payoff is linear between its kinks. Lines[i] holds below Kinks[i], and the last
// line above them all. On a jump it pays the average of the two sides.
type Payoff struct {
	Kinks []Kink // by rising strike
	Lines []Line
}

// Kind is the type of a Leg.
type Kind int

// The kinds of leg.
const (
	Call Kind = iota
	Put
	DigitalCall
	DigitalPut
	Forward
)

// Leg is a quantity of one simple contract.
type Leg struct {
	Kind             Kind
	Strike, Quantity float64
}

// sides returns what the leg pays below and above its strike.
func (l Leg) sides() (below, above Line) {
	long := Line{-l.Quantity * l.Strike, l.Quantity}
	switch l.Kind {
	case Call:
		return Line{}, long
	case Put:
		return Line{-long.Cash, -long.Slope}, Line{}
	case DigitalCall:
		return Line{}, Line{Cash: l.Quantity}
	case DigitalPut:
		return Line{Cash: l.Quantity}, Line{}
	}
	return long, long
}

func (l Leg) kink() Kink {
	switch l.Kind {
	case Call, Put:
		return Kink{Strike: l.Strike, Bend: l.Quantity}
	case DigitalCall:
		return Kink{Strike: l.Strike, Jump: l.Quantity}
	case DigitalPut:
		return Kink{Strike: l.Strike, Jump: -l.Quantity}
	}
	return Kink{Strike: l.Strike}
}

// New returns the sum of the legs.
func New(legs ...Leg) Payoff {
	kinks := mergedKinks(legs)
	lines := make([]Line, len(kinks)+1)
	for i := range lines {
		var size Line
		for _, leg := range legs {
			line, above := leg.sides()
			if leg.Strike <= 0 || i > 0 && leg.Strike <= kinks[i-1].Strike {
				line = above
			}
			lines[i] = Line{lines[i].Cash + line.Cash, lines[i].Slope + line.Slope}
			size = Line{size.Cash + math.Abs(line.Cash), size.Slope + math.Abs(line.Slope)}
		}
		lines[i] = Line{snap(lines[i].Cash, size.Cash), snap(lines[i].Slope, size.Slope)}
	}
	return Payoff{kinks, lines}
}

// snap zeroes a sum that is only the rounding of its terms, so that a butterfly
// pays exactly nothing beyond its wings.
func snap(sum, size float64) float64 {
	if math.Abs(sum) <= 0x1p-52*size {
		return 0
	}
	return sum
}

func mergedKinks(legs []Leg) []Kink {
	kinks := make([]Kink, len(legs))
	for i, leg := range legs {
		kinks[i] = leg.kink()
	}
	slices.SortStableFunc(kinks, func(a, b Kink) int { return cmp.Compare(a.Strike, b.Strike) })
	for i := 1; i < len(kinks); i++ {
		if last := &kinks[i-1]; last.Strike == kinks[i].Strike {
			kinks[i].Bend += last.Bend
			kinks[i].Jump += last.Jump
			last.Bend, last.Jump = 0, 0
		}
	}
	return slices.DeleteFunc(kinks, func(k Kink) bool { return k.Strike <= 0 || k.Bend == 0 && k.Jump == 0 })
}

// Piece returns the index of the line that holds at s, or just above s on a kink.
func (p Payoff) Piece(s float64) int { return passed(p.Kinks, s) }

// passed counts the kinks at or below s. It does not branch on s, as random prices
// would mispredict.
func passed(kinks []Kink, s float64) (count int) {
	for n := len(kinks); n > 0; n /= 2 {
		half, beyond := (n+1)/2, 0
		if kinks[count+half-1].Strike <= s {
			beyond = 1
		}
		count += beyond * half
	}
	return count
}

// At returns the payment at the price s.
func (p Payoff) At(s float64) float64 {
	price := [1]float64{s}
	p.AtEach(price[:], price[:])
	return price[0]
}

// AtEach sets dst to the payment at each price.
func (p Payoff) AtEach(dst, prices []float64) {
	kinks, lines := p.Kinks, p.Lines
	for j, s := range prices {
		i := passed(kinks, s)
		dst[j] = lines[i].At(s)
		// For i = 0 the index wraps to the last kink, which lies above s.
		if below := i - 1 + (i-1)>>63&len(kinks); below >= 0 && kinks[below].Strike == s {
			dst[j] -= kinks[below].Jump / 2
		}
	}
}

// Top returns the line that holds above every strike.
func (p Payoff) Top() Line { return p.Lines[len(p.Kinks)] }
