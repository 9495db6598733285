package chart

import "cosprice/api"

// density draws the density and the distribution function side by side.
func density(r *api.DensityRequest, out *api.DensityResponse) *figure {
	f := &figure{title: "Distribution of the price at maturity", subtitle: "From samples"}
	if r.Model != nil {
		f.subtitle = describeModel(r.Model)
	} else if r.History != nil {
		f.subtitle = "From a price history"
	}
	if r.Term != (api.Term{}) {
		f.title = "Distribution of the price in " + term(r.Term.Years(r.Valuation))
	}
	const price = "Price at maturity" + inCurrency
	pdf, cdf := newPanel(price, "Density (per currency unit)"), newPanel(price, "Probability of ending below (%)")
	pdf.line("Density", solid(blue), points(out.Points, out.PDF))
	cdf.line("Distribution function", solid(vermilion), points(out.Points, collect(out.CDF, hundredfold)))
	if r.Points != nil && len(r.Points) <= maxMarkers {
		pdf.scatter("", marker(0), points(out.Points, out.PDF))
	}
	pdf.y.include(0)
	cdf.y.include(0, 100)
	pdf.ruleIfInside("", dashed(grey), &pdf.x, out.Forward)
	cdf.ruleIfInside("Forward "+number(out.Forward, 6), dashed(grey), &cdf.x, out.Forward)
	f.panels = []*panel{pdf, cdf}
	return f
}
