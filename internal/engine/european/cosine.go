package european

import (
	"context"
	"math"

	"cosprice/internal/engine/cos"
	"cosprice/internal/engine/model"
	"cosprice/internal/engine/vec"
)

// Cosine is the COS method. Its error is the sum of bounds on the law's tails, on
// the terms left out and on rounding. A law with no spread needs no terms.
func Cosine(ctx context.Context, s Slice, w *vec.Arena) (Values, error) {
	if isCertain(s) {
		v, err := sumMixture(ctx, s, model.Mixture{}, w)
		v.Method, v.Terms = "cos", 0
		return v, err
	}
	p := planSeries(s, longestSeries(s), w)
	return p.sum(ctx, s, w)
}

func (p *plan) sum(ctx context.Context, s Slice, w *vec.Arena) (Values, error) {
	v := newValues(s, "cos", w)
	v.Error, v.Terms, v.Range, v.RoughGreeks = p.error, p.terms, [2]float64{p.a, p.b}, p.roughGreeks
	if p.terms == 0 {
		return v, nil
	}
	defer w.Reset(w.Mark())
	series, err := cos.Expand(ctx, s.Law, s.T, p.a, p.b, p.terms, w)
	if err != nil {
		return v, err
	}
	v.Rounding = p.rounding(s, series)
	v.Error += v.Rounding

	puts := putSeries{p, s.Digital, s.K, w.Floats(len(s.K)), series.U}
	vec.Exp(puts.strike, s.K)
	if err := puts.sum(ctx, v.Value, series.Phi.Re, w); err != nil {
		return v, err
	}
	if s.Greeks {
		z, product := vec.Complex{Re: w.Floats(p.terms), Im: series.U}, w.Complex(p.terms)
		clear(z.Re)
		for i, m := range multipliers(s, z, w) {
			vec.CMul(product, m, series.Phi)
			if err := puts.sum(ctx, v.columns()[i+1], product.Re, w); err != nil {
				return v, err
			}
		}
	}
	for i, k := range s.K {
		if k > 0 && p.holds(k) {
			v.putToCall(i, puts.strike[i], s.Digital)
		}
	}
	return v, nil
}

// putToCall applies parity to option i, whose strike is given over the forward.
func (v *Values) putToCall(i int, strike float64, digital bool) {
	if digital {
		v.Value[i]--
		return
	}
	v.Value[i] -= strike - 1
	if v.Delta != nil {
		v.Delta[i]++
	}
}

// rounding allows for the sum and for its phases, whose error grows with the range.
// A digital also feels the rounding of its strike, in proportion to the density.
func (p *plan) rounding(s Slice, series cos.Series) float64 {
	reach := math.Abs(p.a) + math.Abs(p.b)
	if s.Digital {
		density := 2 / (p.b - p.a) * (vec.SumAbs(series.Phi.Re) + vec.SumAbs(series.Phi.Im))
		return epsilon * (32 + 4*(1+reach)*density)
	}
	return 16 * epsilon * (1 + reach) * math.Exp(max(0, p.kMax))
}

// putSeries sums the cosine coefficients of a density against those of puts. With
// θ = u(k − a), the integral of the put times cos(u(x − a)) is
//
//	(e^k (sin θ/u − cos θ) + e^a)/(1 + u²),  and for a digital put  sin θ/u.
type putSeries struct {
	plan      *plan
	digital   bool
	k, strike []float64
	u         []float64
}

// sum sets dst to the puts' values under the density whose coefficients, before
// the factor 2/(b − a), are given. Strikes outside the plan get 0.
func (ps putSeries) sum(ctx context.Context, dst, density []float64, w *vec.Arena) error {
	defer w.Reset(w.Mark())
	p, coef := ps.plan, w.Complex(len(density))
	width := p.b - p.a
	if ps.digital {
		vec.Affine(coef.Re, -2/width, density, 0)
	} else {
		vec.Mul(coef.Re, ps.u, ps.u)
		vec.Affine(coef.Re, -width/2, coef.Re, -width/2)
		vec.Div(coef.Re, density, coef.Re)
	}
	vec.Div(coef.Im[1:], coef.Re[1:], ps.u[1:])
	coef.Set(0, 0)
	if ps.digital {
		clear(coef.Re)
	}
	if err := cos.Sum(ctx, dst, coef, p.a, p.b, ps.k, w); err != nil {
		return err
	}
	first, shared := density[0]/width, -math.Exp(p.a)*vec.Sum(coef.Re)
	// The first term has e^(a−k) − 1, which must keep its digits on a narrow range.
	gap := w.Complex(len(dst))
	vec.Affine(gap.Re, -1, ps.k, p.a)
	clear(gap.Im)
	vec.CExpm1(gap, gap)
	for i, k := range ps.k {
		switch {
		case !p.holds(k):
			dst[i] = 0
		case ps.digital:
			dst[i] += first * (k - p.a)
		default:
			dst[i] = ps.strike[i]*(dst[i]+first*(k-p.a+gap.Re[i])) + shared
		}
	}
	return nil
}
