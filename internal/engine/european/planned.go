package european

import (
	"context"

	"cosprice/internal/engine/model"
	"cosprice/internal/engine/vec"
)

// Planned returns a Method that suits s, with a series of at most maxTerms. The Method
// keeps its range and length for any Slice like s, so its values are smooth in the law's
// parameters and their differences are free of the planner's noise. Its error holds for s alone.
func Planned(s Slice, maxTerms int, w *vec.Arena) Method {
	if mix, ok := model.MixtureOf(s.Law, s.T); isCertain(s) {
		return Cosine
	} else if ok && mix.Jumps.Intensity == 0 {
		return ClosedForm
	}
	other := fallback(s)
	if other != nil { // the series is the cheaper up to about here
		maxTerms = min(maxTerms, 1024+256*len(s.K))
	}
	p := planSeries(s, maxTerms, w)
	if p.cutShort && other != nil {
		return other
	}
	return func(ctx context.Context, s Slice, w *vec.Arena) (Values, error) { return p.sum(ctx, s, w) }
}
