package hedge

import (
	"context"
	"math"

	"cosprice/internal/engine/model"
	"cosprice/internal/engine/vec"
)

const (
	// farthest bounds x, which keeps prices and forwards finite.
	farthest = 300
	// roughValue is the error of a curve that the caller should hear of.
	roughValue = 1e-5
)

// book values the claims that are alive on one date, at any price and variance.
type book struct {
	*Problem
	precision
	ladder ladder
	alive  []int  // in Claims
	marks  []mark // of each claim alive
	deltas []mark // the same under Black–Scholes, if its deltas are wanted
	curves []*curve
}

// mark values one claim under one model.
type mark struct {
	*Claim
	forward      model.Forward // at x = 0
	discount     float64
	peak         float64
	strikes      []float64 // ln(K/F) of each kink, at x = 0
	bends, jumps []curve   // on each level, if a kink needs them
}

// newBook tabulates the curves that the claims alive need at the time now.
func (p *Problem) newBook(ctx context.Context, now float64, alive []int, l ladder, prec precision, spread Spread) (*book, error) {
	b := &book{Problem: p, precision: prec, ladder: l, alive: alive}
	b.marks = b.newMarks(p.Model, now)
	if p.BlackScholesDelta {
		b.deltas = b.newMarks(diffusion(p.Model), now)
	}
	return b, spread(len(b.curves), func(i int, w *vec.Arena) error {
		c := b.curves[i]
		*c = planCurve(c.slice.Law.(model.Model), c.slice.T, c.slice.Digital, prec, w)
		return c.tabulate(ctx, w)
	})
}

// diffusion returns the lognormal model with the volatility of m's diffusion, or
// with all of m's variance if it has no diffusion.
func diffusion(m model.Model) model.Model {
	var volatility float64
	if h := hestonOf(m); h != nil {
		return &model.Heston{V0: h.V0, Kappa: h.Kappa, Theta: h.Theta}
	}
	switch m := m.(type) {
	case *model.Merton:
		volatility = m.Volatility
	case *model.Kou:
		volatility = m.Volatility
	case *model.CGMY:
		volatility = m.Volatility
	case *model.MeanReverting:
		volatility = m.Volatility
	}
	if volatility == 0 {
		volatility = math.Sqrt(m.Variance(1))
	}
	return &model.BlackScholes{Volatility: volatility}
}

// curveKey tells apart the curves of one level.
type curveKey struct {
	maturity float64
	digital  bool
}

func (b *book) newMarks(m model.Model, now float64) []mark {
	shared := map[curveKey][]curve{}
	curves := func(key curveKey) []curve {
		if shared[key] == nil {
			shared[key] = make([]curve, b.ladder.gaps+1)
			for level := range shared[key] {
				c := &shared[key][level]
				c.slice.Law, c.slice.T, c.slice.Digital = b.ladder.model(m, level), key.maturity-now, key.digital
				b.curves = append(b.curves, c)
			}
		}
		return shared[key]
	}
	marks := make([]mark, len(b.alive))
	for i, index := range b.alive {
		claim := &b.Claims[index]
		t := claim.Maturity - now
		one := mark{Claim: claim, forward: model.ForwardOf(m, b.Market, t), discount: b.Market.Discount(t), peak: peak(m, t)}
		for _, kink := range claim.Payoff.Kinks {
			one.strikes = append(one.strikes, math.Log(kink.Strike/one.forward.Price))
			if kink.Bend != 0 {
				one.bends = curves(curveKey{claim.Maturity, false})
			}
			if kink.Jump != 0 {
				one.jumps = curves(curveKey{claim.Maturity, true})
			}
		}
		marks[i] = one
	}
	return marks
}

// worstError is the largest error of a series that was cut short.
func (b *book) worstError() (worst float64) {
	for _, c := range b.curves {
		worst = max(worst, c.error)
	}
	return worst
}

func (b *book) rough() bool { return b.worstError() > roughValue }

// quote sets the value of the i-th claim alive at each x, and its exposure: the
// delta that the hedger goes by, times the price.
func (b *book) quote(ctx context.Context, i int, value, exposure, x []float64, levels blends, w *vec.Arena) error {
	if err := b.marks[i].at(ctx, value, exposure, x, levels, w); err != nil || b.deltas == nil {
		return err
	}
	defer w.Reset(w.Mark())
	return b.deltas[i].at(ctx, w.Floats(len(x)), exposure, x, levels, w)
}

// at sets the claim's value and its derivative by x: the line of the payoff at the
// forward, plus an option that is out of the money at each kink.
func (m *mark) at(ctx context.Context, value, exposure, x []float64, levels blends, w *vec.Arena) error {
	defer w.Reset(w.Mark())
	growth, memory := w.Floats(len(x)), m.forward.LogSpot
	vec.Affine(growth, memory, x, 0)
	vec.Exp(growth, growth)
	for i, x := range x {
		if i%32 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		forward := m.forward.Price * growth[i]
		first, weights := levels.of(i)
		var v, slope float64
		piece := 0
		for j, strike := range m.strikes {
			kink, k := &m.Payoff.Kinks[j], strike-memory*x
			if k <= 0 {
				piece++
			}
			if kink.Bend != 0 {
				if g, dg := blend(m.bends[first:], weights, k); k <= 0 {
					v, slope = v+kink.Bend*forward*g, slope+kink.Bend*forward*(g-dg)
				} else {
					v, slope = v+kink.Bend*kink.Strike*g, slope-kink.Bend*kink.Strike*dg
				}
			}
			if kink.Jump != 0 {
				g, dg := blend(m.jumps[first:], weights, k)
				v, slope = v-kink.Jump*g, slope+kink.Jump*dg
			}
		}
		line := m.Payoff.Lines[piece]
		value[i], exposure[i] = m.discount*(v+line.At(forward)), m.discount*memory*(slope+line.Slope*forward)
	}
	return nil
}

func blend(levels []curve, weights []float64, k float64) (value, slope float64) {
	for j, weight := range weights {
		v, s := levels[j].at(k)
		value, slope = value+weight*v, slope+weight*s
	}
	return value, slope
}
