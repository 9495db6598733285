package ddcos

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"cosprice/internal/engine/payoff"
)

// Atom is an outcome of X and its chance.
type Atom struct{ X, Chance float64 }

// Atoms returns every outcome of the law without its blur, in rising order, or nil
// if listing them takes more than limit additions. One draw takes none.
func (l Law) Atoms(limit int) []Atom { return l.sums(l.draws, limit) }

// sums returns the outcomes of so many draws, or nil beyond the limit.
func (l Law) sums(draws, limit int) []Atom {
	if draws == 0 {
		return []Atom{{0, 1}}
	}
	if draws > 1 && float64(draws-1)*float64(l.distinct)*float64(l.distinct) > float64(limit) {
		return nil
	}
	one := make([]Atom, len(l.steps))
	for i, step := range l.steps {
		one[i] = Atom{step, 1 / float64(len(l.steps))}
	}
	one = merge(one)
	atoms := one
	for range draws - 1 {
		if limit -= len(atoms) * len(one); limit < 0 {
			return nil
		}
		next := make([]Atom, 0, len(atoms)*len(one))
		for _, a := range atoms {
			for _, b := range one {
				next = append(next, Atom{a.X + b.X, a.Chance * b.Chance})
			}
		}
		slices.SortFunc(next, func(a, b Atom) int { return cmp.Compare(a.X, b.X) })
		atoms = merge(next)
	}
	return atoms
}

// merge joins sorted atoms that differ only by rounding, which keeps a lattice small.
func merge(atoms []Atom) []Atom {
	merged := atoms[:1]
	for _, a := range atoms[1:] {
		if last := &merged[len(merged)-1]; a.X-last.X <= noise*max(1, math.Abs(a.X)) {
			last.Chance += a.Chance
		} else {
			merged = append(merged, a)
		}
	}
	return merged
}

// halves is a law as the sum of two independent lists of atoms. An expectation over
// all pairs then takes one search for each atom of the outer list.
type halves struct {
	outer, inner  []Atom
	chance, asset []float64 // the sums of P and of P e^X over inner[:i]
}

func (l Law) halves(limit int) (h halves, ok bool) {
	if h.inner = l.sums(l.draws-l.draws/2, limit); h.inner == nil {
		return h, false
	}
	if h.outer = h.inner; l.draws%2 == 1 {
		h.outer = l.sums(l.draws/2, limit)
	}
	h.chance, h.asset = make([]float64, len(h.inner)+1), make([]float64, len(h.inner)+1)
	for i, a := range h.inner {
		h.chance[i+1], h.asset[i+1] = h.chance[i]+a.Chance, h.asset[i]+a.asset()
	}
	return h, true
}

// asset returns P e^X, which is at most 1 even where e^X overflows.
func (a Atom) asset() float64 { return math.Exp(a.X + math.Log(a.Chance)) }

// below returns P(X < k) and E[e^X; X < k], or the same for X ≤ k.
func (h halves) below(k float64, inclusive bool) (chance, asset float64) {
	for _, a := range h.outer {
		n := sort.Search(len(h.inner), func(i int) bool {
			x := a.X + h.inner[i].X
			return x > k || x == k && !inclusive
		})
		chance, asset = chance+a.Chance*h.chance[n], asset+a.asset()*h.asset[n]
	}
	return chance, asset
}

// direct values the kinks by summing over every outcome, if the limit allows.
func (l Law) direct(ctx context.Context, kinks []payoff.Kink, forward float64, limit int) (e estimate, ok bool, err error) {
	e.Method = "direct_sum"
	if len(kinks) == 0 {
		return e, true, nil
	}
	h, ok := l.halves(limit)
	if !ok {
		return e, false, nil
	}
	rounding := epsilon * float64(32+len(l.steps)*l.draws+len(h.outer)+len(h.inner))
	for _, kink := range kinks {
		if err := ctx.Err(); err != nil {
			return e, false, err
		}
		// An outcome within rounding of the strike may be on either side, so it counts half.
		k, slack := math.Log(kink.Strike/forward), l.slack
		if l.variance > 0 || k != 0 {
			slack = 2*slack + noise*float64(l.draws)*(1+math.Abs(k))
		}
		lowChance, lowAsset := h.below(k-slack, false)
		highChance, highAsset := h.below(k+slack, true)
		chance, asset := (lowChance+highChance)/2, forward*(lowAsset+highAsset)/2
		e.value += kink.Bend*(kink.Strike*chance-asset) - kink.Jump*chance
		e.shift -= kink.Bend * asset
		e.err += (size(kink)*rounding + math.Abs(kink.Bend)*kink.Strike*slack) * highChance
		if slack > 0 {
			e.err += math.Abs(kink.Jump) * (highChance - lowChance) / 2
		}
	}
	return e, true, nil
}
