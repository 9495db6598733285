package basket

import (
	"context"
	"math"

	"cosprice/internal/engine/copula"
	"cosprice/internal/engine/vec"
)

// Joined is two marginal laws under a copula C. Each of its expectations is the integral, along a line in
// the plane of prices, of the chance that both prices lie below the point or both above it.
//
// C moves by no more than its arguments do, so the marginals' errors add at most their Distances.
type Joined struct {
	Copula    copula.Copula
	Marginals [2]Marginal
}

// line is the points (offset₁ + slope₁x, offset₂ + slope₂x) for x from low to high. The slopes are ±1.
type line struct {
	low, high     float64
	offset, slope [2]float64
	above         bool // integrate the chance that both prices lie above
}

func (j Joined) putOnMax(ctx context.Context, forwards [2]float64, strike, tolerance float64) Estimate {
	return j.integrate(ctx, forwards, line{high: strike, slope: [2]float64{1, 1}}, tolerance)
}

func (j Joined) putOnSum(ctx context.Context, forwards [2]float64, strike, tolerance float64) Estimate {
	return j.integrate(ctx, forwards, line{high: strike, offset: [2]float64{0, strike}, slope: [2]float64{1, -1}}, tolerance)
}

func (j Joined) least(ctx context.Context, forwards [2]float64, l layer, tolerance float64) Estimate {
	offset := [2]float64{-l.shift[0], -l.shift[1]}
	return j.integrate(ctx, forwards, line{l.low, l.high, offset, [2]float64{1, 1}, true}, tolerance)
}

func (j Joined) integrate(ctx context.Context, forwards [2]float64, whole line, tolerance float64) Estimate {
	// Leave out the part of the line where either chance is 0.
	l, breaks := whole, make([]float64, 0, 5)
	for i, m := range j.Marginals {
		edges := m.Edges()
		for _, edge := range edges {
			breaks = append(breaks, l.slope[i]*(forwards[i]*edge-l.offset[i]))
		}
		switch first, last := breaks[len(breaks)-len(edges)], breaks[len(breaks)-1]; {
		case l.above:
			l.high = min(l.high, last)
		case l.slope[i] > 0:
			l.low = max(l.low, first)
		default:
			l.high = min(l.high, first)
		}
	}
	size := max(l.high-l.low, 0) // bounds the integral of the larger chance
	offsets := math.Abs(l.offset[0]) + math.Abs(l.offset[1])
	if l.above {
		size = min(size, forwards[0]+forwards[1]+offsets)
	}
	noise := 16 * epsilon * size
	e := j.integrand(forwards, l).integrate(ctx, l.low, l.high, breaks, max(tolerance/2, noise))
	e.Noise += noise
	e.Error += copula.Accuracy*size + 2*inset*(offsets+min(whole.high, forwards[0]+forwards[1]))
	for i, m := range j.Marginals {
		edges, upTo := m.Edges(), l.highest(i)/forwards[i]
		if upTo >= edges[len(edges)-1]*(1-1e-6) || !l.above { // the tail that was left out counts too
			upTo = whole.highest(i) / forwards[i]
		}
		e.Error += forwards[i] * m.Distance(max(upTo, 0))
		e.Terms = max(e.Terms, m.Terms())
	}
	return e
}

// highest is the highest price of asset i on the line.
func (l line) highest(i int) float64 {
	return l.offset[i] + max(l.slope[i]*l.low, l.slope[i]*l.high)
}

// inset moves the end nodes of a panel inward, relatively, so that an atom at its edge falls on the right side.
const inset = 16 * epsilon

func (j Joined) integrand(forwards [2]float64, l line) integrand {
	s := new(struct {
		x, price, value, ridge samples
		chance                 [2]samples
	})
	offsets := math.Abs(l.offset[0]) + math.Abs(l.offset[1])
	both := j.Copula.CDF
	if l.above {
		both = j.Copula.Survival
	}
	return func(low, high float64) (mean, err float64) {
		half := (high - low) / 2
		s.x.spread(low+min(inset*(low+offsets), half), high-min(inset*(high+offsets), half))
		for i, m := range j.Marginals {
			vec.Affine(s.price[:], l.slope[i], s.x[:], l.offset[i])
			vec.Affine(s.price[:], 1/forwards[i], s.price[:], 0)
			chance := s.chance[i][:]
			if m.Above(chance, s.price[:]); !l.above {
				vec.Affine(chance, -1, chance, 1)
			}
		}
		u, v := &s.chance[0], &s.chance[1]
		const last = nodes - 1
		if u[0] == u[last] && v[0] == v[last] { // as between atoms
			return both(u[0], v[0]), 0
		}
		for n := range s.value {
			s.value[n] = both(u[n], v[n])
		}

		// What hides between nodes comes from a marginal, which is monotone and so shows it, or from
		// a brief crossing of one of the two diagonals along which a copula can have a ridge.
		err = s.value.roughness() + (u.roughness()+v.roughness())/2
		vec.Combine(s.ridge[:], 1, u[:], -1, v[:])
		err += s.ridge.dips()
		vec.Combine(s.ridge[:], 1, u[:], 1, v[:])
		vec.Affine(s.ridge[:], 1, s.ridge[:], -1)
		err += s.ridge.dips()
		return s.value.mean(), min(err, max(u[0], u[last]), max(v[0], v[last]))
	}
}
