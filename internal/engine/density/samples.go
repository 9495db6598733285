package density

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"cosprice/internal/engine/ddcos"
	"cosprice/internal/engine/vec"
)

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
	// The damping is that of a two-sided exponential kernel, of scale √gamma (b − a)/π.
	gamma := max(ddcos.DefaultGamma(len(s.prices)), 1/float64(8*len(s.prices))) / (sharpness * sharpness)
	a, b := math.Log(s.Low), math.Log(s.High)
	if sharpness > 1 || sineWeights[set.Method] > 0 { // sines lose what is smoothed past an end
		margin := (b - a) * min(1, 4*math.Sqrt(gamma))
		a, b = a-margin, b+margin
	}
	a, b = set.logRange(1, a, b)
	longest := min(s.MaxTerms(), set.longest(), longestOfData)
	terms := cmp.Or(set.Terms, int(min(ddcos.DefaultTerms*sharpness, float64(longest))))
	series, err := s.Expand(ctx, a, b, terms, w)
	if err != nil {
		return smoothed{}, err
	}
	kept := terms
	if sharpness == 1 && set.Terms == 0 && len(s.prices) >= ddcos.DefaultTerms {
		kept = s.Denoise(series.Phi, w)
	}
	for _, part := range [...][]float64{series.Phi.Re, series.Phi.Im} {
		ddcos.Regularization{Gamma: gamma}.Apply(part, part)
	}
	s.smoothing = max(math.Sqrt(2*gamma), 2/float64(kept)) * (b - a) / math.Pi
	return smoothed{series, set.Terms > 0 || terms == longest}, nil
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
