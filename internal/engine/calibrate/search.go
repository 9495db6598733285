package calibrate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"cosprice/internal/engine/vec"
)

// MaxSeconds bounds the forecast time of a fit.
const MaxSeconds = 5.0

var (
	exploring = stop{gain: 1e-3, iterations: 30, seconds: MaxSeconds / 3}
	polishing = stop{gain: 1e-6, iterations: 300, seconds: MaxSeconds}
)

// search is the state of one fit.
type search struct {
	Problem
	free      []int       // the parameters that have a coordinate
	boxes     []Parameter // theirs, widened to hold a starting value
	low, high []float64   // in coordinates
	spent     float64     // forecast seconds
}

func newSearch(p Problem) *search {
	s := &search{Problem: p}
	for i, box := range p.Family.Parameters {
		if p.Fixed[i] {
			continue
		}
		if start := p.Start[i]; !math.IsNaN(start) {
			box.Low, box.High = min(box.Low, start), max(box.High, start)
		}
		s.free, s.boxes = append(s.free, i), append(s.boxes, box)
		s.low, s.high = append(s.low, box.coordinate(box.Low)), append(s.high, box.coordinate(box.High))
	}
	return s
}

// parameters returns all the model's parameters at x.
func (s *search) parameters(x []float64) []float64 {
	values := slices.Clone(s.Start)
	for j, i := range s.free {
		values[i] = s.boxes[j].value(x[j])
	}
	return values
}

// coordinates returns the place in the box nearest to the parameters.
func (s *search) coordinates(values []float64) []float64 {
	x := make([]float64, len(s.free))
	for j, i := range s.free {
		x[j] = max(s.low[j], min(s.high[j], s.boxes[j].coordinate(values[i])))
	}
	return x
}

// byMaturity returns the indices of the quotes with a weight, or of all, by maturity and strike.
func (s *search) byMaturity(all bool) [][]int {
	var order []int
	for i, q := range s.Quotes {
		if all || q.Weight > 0 {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(s.Quotes[i].T, s.Quotes[j].T), cmp.Compare(s.Quotes[i].Strike, s.Quotes[j].Strike))
	})
	var groups [][]int
	for first, end := 0, 1; end <= len(order); end++ {
		if end == len(order) || s.Quotes[order[end]].T != s.Quotes[order[first]].T {
			groups, first = append(groups, order[first:end]), end
		}
	}
	return groups
}

// thin keeps so many expiries and strikes of each, evenly. It keeps more expiries if they are small.
func thin(groups [][]int, expiries, strikes int) [][]int {
	count := 0
	for _, group := range groups {
		count += len(group)
	}
	kept := evenly(groups, max(expiries, 6*expiries*len(groups)/count))
	for i, group := range kept {
		kept[i] = evenly(group, strikes)
	}
	return kept
}

// evenly returns a new list of at most n ≥ 2 items, with the first and the last.
func evenly[T any](items []T, n int) []T {
	kept := make([]T, min(n, len(items)))
	for i := range kept {
		kept[i] = items[i*(len(items)-1)/max(1, len(kept)-1)]
	}
	return kept
}

// level reads the market's scale from the quote of each expiry that is nearest the money.
func (s *search) level(groups [][]int) level {
	var volatilities, maturities []float64
	for _, group := range groups {
		nearest, volatility := math.Inf(1), 0.3
		for _, i := range group {
			q := &s.Quotes[i]
			if gap := math.Abs(math.Log(q.Strike / q.Forward)); q.Deviation > 0 && gap < nearest {
				nearest, volatility = gap, q.Deviation/math.Sqrt(q.T)
			}
		}
		volatilities, maturities = append(volatilities, volatility), append(maturities, s.Quotes[group[0]].T)
	}
	last := len(groups) - 1
	return level{
		strike: s.Quotes[groups[last][len(groups[last])/2]].Strike, short: volatilities[0], mid: volatilities[last/2], long: volatilities[last],
		horizon: math.Sqrt(maturities[last/2]) * math.Sqrt(maturities[(last+1)/2]),
	}
}

// starts returns valid places to descend from: the caller's own, then guesses, best first.
func (s *search) starts(ctx context.Context, groups [][]int, w *vec.Arena) ([][]float64, error) {
	screen, m := s.newObjective(thin(groups, 3, 9), coarse), s.level(groups)
	wanted := 5 * s.Family.runs
	var points []*point
	for n := 0; n < 40*wanted && len(points) < wanted && s.spent < exploring.seconds; n++ {
		x := s.coordinates(s.Family.guess(m, halton(n)))
		if n >= wanted { // the fixed values rule out some guesses, so stray ever farther
			x = s.stray(x, n, float64(n)/float64(2*wanted))
		}
		p, err := screen.evaluate(ctx, x, w)
		if err != nil {
			return nil, err
		}
		if !math.IsInf(p.rms, 1) {
			points = append(points, p)
		}
	}
	if len(points) == 0 {
		return nil, ErrNoValidModel
	}
	slices.SortStableFunc(points, func(a, b *point) int { return cmp.Compare(a.rms, b.rms) })
	var starts [][]float64
	if slices.ContainsFunc(s.free, func(i int) bool { return !math.IsNaN(s.Start[i]) }) {
		values := s.parameters(points[0].x)
		for i, start := range s.Start {
			if !math.IsNaN(start) {
				values[i] = start
			}
		}
		starts = append(starts, s.coordinates(values))
	}
	for _, p := range points {
		starts = append(starts, p.x)
	}
	return starts, nil
}

// stray returns place n of a sequence within reach of x.
func (s *search) stray(x []float64, n int, reach float64) []float64 {
	moved := halton(7*n + 1)[:len(x)]
	for j, u := range moved {
		moved[j] = max(s.low[j], min(s.high[j], x[j]+between(u, -reach, reach)))
	}
	return moved
}

// explore descends from one start after another at low precision, and returns the best end.
func (s *search) explore(ctx context.Context, groups [][]int, w *vec.Arena) (*descent, error) {
	starts, err := s.starts(ctx, groups, w)
	if err != nil {
		return nil, err
	}
	o := s.newObjective(thin(groups, 12, 50), coarse)
	var best *descent
	agree := 0
	for n := 0; n < s.Family.runs && len(starts) > 0; n++ {
		x := starts[0]
		// Jumps leave twin minima along one valley, and most guesses lead to the same twin.
		if best != nil && n > 1 && n%2 == 0 {
			x = best.alongValley(n / 2)
		} else {
			starts = starts[min(len(starts), 1+n/2):] // the best guesses are much alike
		}
		d, err := o.descend(ctx, x, 1e-3, exploring, w)
		if err != nil {
			return nil, err
		}
		switch margin := 3*exploring.gain*d.best.rms + o.volatility/50; {
		case math.IsInf(d.best.rms, 1):
			continue
		case best == nil || d.best.rms < best.best.rms-margin:
			best, agree = d, 1
		case d.best.rms < best.best.rms+margin:
			agree++
		}
		if agree >= s.Family.agree || best.best.rms < o.volatility/50 || s.spent > exploring.seconds {
			break
		}
	}
	if best == nil {
		return nil, ErrNoValidModel
	}
	return best, nil
}

// minimize explores, then polishes on all the quotes until finer prices change nothing.
func (s *search) minimize(ctx context.Context, w *vec.Arena) (*descent, error) {
	groups := s.byMaturity(false)
	d, err := s.explore(ctx, groups, w)
	if err != nil {
		return nil, err
	}
	if d, err = s.newObjective(groups, medium).descend(ctx, d.best.x, min(d.damping, 1e-4), polishing, w); err != nil {
		return nil, err
	}
	last := s.newObjective(groups, finest)
	check, err := last.evaluate(ctx, d.best.x, w)
	if err != nil || math.Abs(check.rms-d.best.rms)+medium.volatility <= 1e-3*check.rms {
		return d, err
	}
	return last.descend(ctx, d.best.x, min(d.damping, 1e-8), polishing, w)
}
