package basket

import (
	"context"
	"math"
)

// Greeks are derivatives of the expected payoff with respect to the two forwards.
type Greeks struct {
	Delta, Gamma [2]float64
	CrossGamma   float64
}

// Greeks come from differences of prices, extrapolated to a step of zero. That holds alike for both
// methods, for singular copulas and for laws with atoms, where an integral of densities would not.
const (
	maxHalvings   = 16
	greekAccuracy = 1e-7 // relative; the step stops shrinking there
)

// GreekTolerance is the tolerance of prices whose differences are to be good Greeks.
func (o Option) GreekTolerance() float64 {
	f := o.weighted()
	return max(1e-12*min(f[0], f[1]), 2e-14*max(f[0], f[1], math.Abs(o.Strike)))
}

// Differentiate returns the Greeks, from prices taken to the given tolerance.
// The widths are the standard deviations of the two log prices, roughly.
func Differentiate(ctx context.Context, pair Pair, o Option, widths [2]float64, tolerance float64) (Greeks, error) {
	steps := o.firstSteps(widths)
	at := func(up0, up1 float64) Estimate {
		moved := o
		moved.Forwards[0] += up0 * steps[0]
		moved.Forwards[1] += up1 * steps[1]
		e, _ := Expect(ctx, pair, moved, tolerance) // the context's error is returned below
		return e
	}
	centre := at(0, 0)
	var delta, gamma [2]limit
	var cross limit
	for h := 1.0; h > 1.0/(1<<maxHalvings); h /= 2 {
		var bend, noise float64
		settled := true
		for i, along := range [2][2]float64{{h, 0}, {0, h}} {
			up, down, step := at(along[0], along[1]), at(-along[0], -along[1]), h*steps[i]
			second, blur := up.Value+down.Value-2*centre.Value, up.Noise+down.Noise+2*centre.Noise
			settled = delta[i].add(4, (up.Value-down.Value)/(2*step), blur/(4*step)) && settled
			settled = gamma[i].add(4, second/step/step, blur/step/step) && settled
			bend, noise = bend+second, noise+blur
		}
		second, area := at(h, h).Value+at(-h, -h).Value-2*centre.Value, 2*h*steps[0]*h*steps[1]
		if cross.add(4, (second-bend)/area, noise/area) && settled {
			break
		}
	}
	return Greeks{[2]float64{delta[0].best, delta[1].best}, [2]float64{gamma[0].best, gamma[1].best}, cross.best}, ctx.Err()
}

// firstSteps moves each forward by a fraction of the width of its law. An asset that hardly moves
// takes its scale from the other, which is then what smooths the payoff.
func (o Option) firstSteps(widths [2]float64) (steps [2]float64) {
	held := o.weighted()
	for i, forward := range o.Forwards {
		width := max(widths[i], widths[1-i]*held[1-i]/held[i]/64)
		if width == 0 { // the price is the payoff, and only a kink can spoil a long step
			width = 1
		}
		steps[i] = forward * min(max(width/4, 1e-6), 0.1)
	}
	return steps
}

// CorrelationSensitivity returns the derivative of the expected payoff with respect to the correlation
// that pair takes. The differences are taken toward 0, so that ±1 needs no rule of its own.
func CorrelationSensitivity(ctx context.Context, pair func(correlation float64) Pair, correlation float64, o Option, tolerance float64) (float64, error) {
	centre, err := Expect(ctx, pair(correlation), o, tolerance)
	step := math.Copysign(min(max((1-math.Abs(correlation))/8, 1e-4), 0.05), -correlation)
	var slope limit
	for i := 0; i < maxHalvings && err == nil; i++ {
		var moved Estimate
		moved, err = Expect(ctx, pair(correlation+step), o, tolerance)
		if slope.add(2, (moved.Value-centre.Value)/step, (moved.Noise+centre.Noise)/math.Abs(step)) {
			break
		}
		step /= 2
	}
	return slope.best, err
}

// limit is Richardson's table for a difference quotient whose step is halved again and again.
type limit struct {
	row       [4]float64
	count     int
	best, err float64
}

// add takes the next quotient, whose leading error is smaller than the last one's by the given factor,
// and a bound on its noise. It reports whether a smaller step would be of no use.
func (l *limit) add(factor, quotient, noise float64) (settled bool) {
	last, power := l.row, factor
	if l.row[0] = quotient; l.count == 0 {
		l.best, l.err = quotient, math.Inf(1)
	}
	for j := 1; j <= min(l.count, len(l.row)-1); j++ {
		l.row[j] = l.row[j-1] + (l.row[j-1]-last[j-1])/(power-1)
		power *= factor
		if err := math.Abs(l.row[j]-last[j-1]) + noise; err < l.err {
			l.best, l.err = l.row[j], err
		}
	}
	l.count++
	return l.err <= greekAccuracy*math.Abs(l.best) || l.err <= factor*noise
}
