package density

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"cosprice/internal/engine/cos"
	"cosprice/internal/engine/ddcos"
	"cosprice/internal/engine/vec"
)

// Data has a discrete law, and so no density. The PDF is that of a smoothed law. The CDF
// is smoothed less and less, until it is within the tolerance of the discrete law's.

// longestOfData bounds the memory of a series whose length is left free.
const longestOfData = 1 << 18

// smoothed is a series of data. It is at its last if it cannot be made sharper.
type smoothed struct {
	cos.Series
	last bool
}

// data is a source of series, sharper as sharpness goes 1, 2, 4, ….
type data interface {
	expand(ctx context.Context, sharpness float64, set Settings, w *vec.Arena) (smoothed, error)
	// miss bounds how far r.CDF, from the latest series, is from the data's own.
	miss(ctx context.Context, c curve, r *Result, x []float64, w *vec.Arena) (float64, error)
	// bandwidth is the latest series' smoothing.
	bandwidth() float64
}

func ofData(ctx context.Context, d data, centre float64, set Settings, w *vec.Arena) (Result, error) {
	defer w.Reset(w.Mark())
	s, err := d.expand(ctx, 1, set, w)
	if err == nil && set.Points == nil {
		set.Points, err = defaultPoints(ctx, s.Series, centre, w)
	}
	if err != nil {
		return Result{}, err
	}
	r, x := newResult(set.Points, centre, w)
	c := curve{s.Series, sineWeights[set.Method]}
	if err := c.pdf(ctx, r.PDF, x, w); err != nil {
		return r, err
	}
	r.setPDF(r.PDF)
	r.Bandwidth = d.bandwidth()
	mark := w.Mark()
	for sharpness := 1.0; ; {
		if err := c.cdf(ctx, r.CDF, x, w); err != nil {
			return r, err
		}
		r.Numerics = c.numerics(set.Method)
		if r.CDFError, err = d.miss(ctx, c, &r, x, w); err != nil || r.CDFError <= set.Tolerance || s.last {
			return r, err
		}
		// The error falls about as fast as the smoothing.
		sharpness *= min(64, max(2, 1.2*r.CDFError/set.Tolerance))
		w.Reset(mark)
		if s, err = d.expand(ctx, sharpness, set, w); err != nil {
			return r, err
		}
		c.Series = s.Series
	}
}

// farthest returns the largest gap between cdf and exact.
func farthest(cdf, exact []float64) (gap float64) {
	for i := range cdf {
		gap = max(gap, math.Abs(cdf[i]-exact[i]))
	}
	return gap
}

// OfSamples returns the distribution of equally likely prices, by their regularised series.
// Its centre is 1.
func OfSamples(ctx context.Context, prices []float64, set Settings, w *vec.Arena) (Result, error) {
	s := &samples{Samples: ddcos.NewSamples(prices), prices: prices}
	if math.Log(s.High/s.Low) < 1e-12 {
		r := Certain(s.High, set, w)
		r.CDFError = farthest(r.CDF, s.count(r.Points))
		return r, nil
	}
	return ofData(ctx, s, 1, set, w)
}

type samples struct {
	ddcos.Samples
	prices, exact []float64
	smoothing     float64
}

func (s *samples) bandwidth() float64 { return s.smoothing }

func (s *samples) expand(ctx context.Context, sharpness float64, set Settings, w *vec.Arena) (smoothed, error) {
	a, b := math.Log(s.Low), math.Log(s.High)
	if sharpness > 1 { // a sine series cannot show the steps at its very ends
		margin := (b - a) / sharpness
		a, b = a-margin, b+margin
	}
	a, b = set.logRange(1, a, b)
	longest := min(s.MaxTerms(), set.longest(), longestOfData)
	terms := cmp.Or(set.Terms, int(min(ddcos.DefaultTerms*sharpness, float64(longest))))
	series, err := s.Expand(ctx, a, b, terms, w)
	// The damping is that of a two-sided exponential kernel.
	gamma := max(ddcos.DefaultGamma(len(s.prices)), 1/float64(8*len(s.prices))) / (sharpness * sharpness)
	s.smoothing = math.Sqrt(2*gamma) * (b - a) / math.Pi
	for _, part := range [...][]float64{series.Phi.Re, series.Phi.Im} {
		ddcos.Regularization{Gamma: gamma}.Apply(part, part)
	}
	return smoothed{series, set.Terms > 0 || terms == longest}, err
}

func (s *samples) miss(_ context.Context, _ curve, r *Result, _ []float64, _ *vec.Arena) (float64, error) {
	if s.exact == nil {
		s.exact = s.count(r.Points)
	}
	return farthest(r.CDF, s.exact), nil
}

// count returns the share of the samples at or below each point.
func (s *samples) count(points []float64) []float64 {
	sorted := slices.Sorted(slices.Values(points))
	below := make([]float64, len(points)+1)
	for _, price := range s.prices {
		below[sort.SearchFloat64s(sorted, price)]++
	}
	for i := range points {
		below[i+1] += below[i]
	}
	shares := make([]float64, len(points))
	for i, point := range points {
		shares[i] = below[sort.SearchFloat64s(sorted, point)] / float64(len(s.prices))
	}
	return shares
}

// OfHistory returns the distribution of forward × e^X, where X has the law of a history.
func OfHistory(ctx context.Context, law ddcos.Law, forward float64, set Settings, w *vec.Arena) (Result, error) {
	if law.Variance(0) == 0 {
		return Certain(forward, set, w), nil
	}
	h := &history{law: law, forward: forward, atoms: law.Atoms(1 << 17)}
	r, err := ofData(ctx, h, forward, set, w)
	if err != nil || h.atoms != nil || !set.fixed() {
		return r, err
	}
	// The bound on a short series says little, so it is measured against a free one.
	free, err := ofData(ctx, h, forward, Settings{Tolerance: set.Tolerance / 2, Points: r.Points}, w)
	if err == nil {
		r.CDFError = min(r.CDFError, farthest(r.CDF, free.CDF)+free.CDFError)
	}
	return r, err
}

type history struct {
	law     ddcos.Law
	forward float64
	atoms   []ddcos.Atom // nil if there are too many
	blur    float64
	tails   float64 // bounds the mass outside the range
}

func (h *history) bandwidth() float64 { return h.blur }

func (h *history) expand(ctx context.Context, sharpness float64, set Settings, w *vec.Arena) (smoothed, error) {
	const depth = 25
	h.blur = h.law.Bandwidth() / sharpness
	left, right := cos.Tails(h.law.Blurred(h.blur), 0, depth, w)
	a, b := set.logRange(h.forward, left.Edge(depth), right.Edge(depth))
	longest, reach := min(h.law.MaxTerms(), set.longest(), longestOfData), math.Sqrt(2*depth)
	terms := cmp.Or(set.Terms, min(cos.Length(reach/h.blur, b-a), longest))
	if terms == longest && set.Terms == 0 {
		h.blur = max(h.blur, min(reach/cos.Frequency(terms, b-a), math.Sqrt(h.law.Variance(0))))
		left, right = cos.Tails(h.law.Blurred(h.blur), 0, depth, w)
	}
	h.tails = left.Beyond(a) + right.Beyond(b)
	series, err := h.law.Blurred(h.blur).Expand(ctx, a, b, terms, w)
	return smoothed{series, set.Terms > 0 || terms == longest || h.tails > set.Tolerance/2}, err
}

// miss compares with the atoms if it can. Otherwise it adds the series' own error to the
// most that the blur can change, which the blurred density bounds.
func (h *history) miss(ctx context.Context, c curve, r *Result, x []float64, w *vec.Arena) (float64, error) {
	defer w.Reset(w.Mark())
	other := w.Floats(len(x))
	if h.atoms != nil {
		below := w.Floats(len(h.atoms) + 1)
		below[0] = 0
		for i, atom := range h.atoms {
			below[i+1] = below[i] + atom.Chance
		}
		for i, x := range x {
			other[i] = below[sort.Search(len(h.atoms), func(j int) bool { return h.atoms[j].X > x })]
		}
		return farthest(r.CDF, other) + 0x1p-52*float64(len(below)), nil
	}
	err := c.pdf(ctx, other, x, w)
	decay := cos.Decay{Law: h.law.Blurred(h.blur), Power: -1}
	series := (1 + c.sine) * (h.tails + 2/math.Pi*decay.Remainder(c.U[len(c.U)-1], w))
	return min(1, 2*series+math.Sqrt(math.Pi/2)*h.blur*(1+h.blur)*max(0, slices.Max(other))), err
}
