package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// Beyond these sizes, differences and ratios of coordinates would leave the range of a float64.
const huge, tiny = 1e150, 1e-150

func drawable(x float64) bool { return math.Abs(x) <= huge }

// axis gathers the extent of its data. Whatever that is, it gives gonum a range that
// is finite and not empty, and ticks of its own: gonum's search for them may not end.
type axis struct {
	label     string
	low, high float64
	used      bool
	tight     bool // no room is left around the data
	log       bool
	minSpan   float64 // keeps noise on a constant from looking like a shape
}

func (a *axis) include(xs ...float64) {
	for _, x := range xs {
		switch {
		case !drawable(x):
		case a.used:
			a.low, a.high = min(a.low, x), max(a.high, x)
		default:
			a.low, a.high, a.used = x, x, true
		}
	}
}

// isWide reports whether a linear axis would squash its lower part.
func (a *axis) isWide() bool { return a.low > tiny && a.high > 30*a.low }

func (a *axis) logIfWide() { a.log = a.isWide() }

func (a *axis) limits() (low, high float64) {
	size, span := max(math.Abs(a.low), math.Abs(a.high)), a.high-a.low
	switch middle := (a.low + a.high) / 2; {
	case span < a.minSpan && a.minSpan > 1e-9*size:
		return middle - a.minSpan/2, middle + a.minSpan/2
	case size < tiny:
		return 0, 1
	case span < 1e-9*size:
		return a.low - size/20, a.high + size/20
	case a.tight:
		return a.low, a.high
	case a.log:
		room := math.Pow(a.high/a.low, 0.04)
		return a.low / room, a.high * room
	case a.low == 0:
		return 0, a.high + span/25
	}
	return a.low - span/25, a.high + span/25
}

func (a *axis) title() string {
	if a.log {
		return a.label + ", log scale"
	}
	return a.label
}

func (a *axis) apply(to *plot.Axis) {
	to.Min, to.Max = a.limits()
	to.Padding = 0
	to.Tick.Label.Font, to.Tick.Label.Color = sans(11), ink
	to.Color, to.Tick.Color, to.Tick.Length = grey, grey, 4
	to.Tick.Marker = plot.TickerFunc(linearTicks)
	if a.log {
		to.Scale, to.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
	}
}

// roundStep returns the least of 1, 2 or 5 times a power of ten that is at least x.
func roundStep(x float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x)))
	for _, times := range []float64{1, 2, 5} {
		if times*unit >= x {
			return times * unit
		}
	}
	return 10 * unit
}

func linearTicks(low, high float64) []plot.Tick {
	step := roundStep((high - low) / 8)
	if len(number(math.Ceil(low/step+1)*step, 12)) > 5 { // long labels need more room
		step = roundStep((high - low) / 5)
	}
	var ticks []plot.Tick
	for i := math.Ceil(low/step - 1e-9); i <= high/step+1e-9; i++ {
		ticks = append(ticks, plot.Tick{Value: min(max(i*step, low), high), Label: number(i*step, 12)})
	}
	return ticks
}

func logTicks(low, high float64) []plot.Tick {
	if high < 10*low {
		return linearTicks(low, high)
	}
	first, last := math.Floor(math.Log10(low)), math.Log10(high)
	multiples := []float64{1}
	if high < 3000*low {
		multiples = []float64{1, 2, 5}
	}
	var ticks []plot.Tick
	for power := first; power <= last; power += math.Ceil((last - first) / 8) {
		for _, times := range multiples {
			if x := times * math.Pow(10, power); low <= x && x <= high {
				ticks = append(ticks, plot.Tick{Value: x, Label: number(x, 3)})
			}
		}
	}
	return ticks
}

// number rounds to so many digits, and uses an exponent only for extreme sizes.
func number(x float64, digits int) string {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	if size := math.Abs(x); size == 0 {
		return "0"
	} else if size < 1e-4 || size >= 1e9 {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	return strconv.FormatFloat(x, 'f', -1, 64)
}
