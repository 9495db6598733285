package chart

import (
	"cmp"
	"slices"

	"cosprice/api"
)

// smile draws implied volatility against strike, or the prices if none determines one.
func smile(r *api.ChainRequest, out *api.ChainResponse) *figure {
	order := indices(len(out.Expiries))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(out.Expiries[i].Maturity, out.Expiries[j].Maturity) })
	order = pick(order, len(colours))

	f := &figure{title: "Implied volatility by strike", subtitle: describeModel(&r.Model)}
	smiles := newPanel("Strike"+inCurrency, "Implied volatility (% a year)")
	prices := newPanel(smiles.x.label, "Price of the "+words(r.Type)+inCurrency)
	var shown, all int
	for n, i := range order {
		e, strikes := out.Expiries[i], r.Expiries[i].Strikes
		curve := points(strikes, collect(e.ImpliedVolatilities, percent))
		smiles.series(term(e.Maturity), n, curve)
		prices.series(term(e.Maturity), n, points(strikes, e.Prices))
		shown, all = shown+len(curve), all+len(strikes)
	}
	smiles.y.minSpan = 2
	f.noteThinning(len(order), len(out.Expiries), "expiries")
	p := smiles
	if shown == 0 {
		f.title, p = "Price by strike", prices
		f.notes = append(f.notes, "None of these prices determines an implied volatility.")
	} else if shown < all {
		f.notes = append(f.notes, "Strikes whose price determines no implied volatility are left out.")
	}
	p.ruleIfInside("Spot "+number(r.Spot, 6), dashed(grey), &p.x, r.Spot)
	p.x.logIfWide()
	f.panels = []*panel{p}
	return f
}
