package payoff

// Bounds returns the least and the most that the payment can be worth on average
// when the price averages forward: its convex and concave hulls there.
func (p Payoff) Bounds(forward float64) (lo, hi float64) {
	lo = p.Lines[p.Piece(forward)].At(forward)
	hi = lo
	widen := func(v float64) { lo, hi = min(lo, v), max(hi, v) }
	// Each hull is a chord from a corner at or below the forward, to a corner
	// above it or along the top line to infinity.
	from := func(s, v float64) {
		widen(v + p.Top().Slope*(forward-s))
		for i := p.Piece(forward); i < len(p.Kinks); i++ {
			k := p.Kinks[i].Strike
			share := (forward - s) / (k - s)
			widen(v + share*(p.Lines[i].At(k)-v))
			widen(v + share*(p.Lines[i+1].At(k)-v))
		}
	}
	from(0, p.Lines[0].Cash)
	for i, k := range p.Kinks[:p.Piece(forward)] {
		from(k.Strike, p.Lines[i].At(k.Strike))
		from(k.Strike, p.Lines[i+1].At(k.Strike))
	}
	return lo, hi
}
