package chart

import "cosprice/api"

// jointDensity draws the density of two prices as a contour map.
func jointDensity(r *api.JointDensityRequest, out *api.JointDensityResponse) *figure {
	p := newPanel("Price of asset 1"+inCurrency, "Price of asset 2"+inCurrency)
	f := &figure{
		title:     "Joint density of the prices in " + term(r.Term.Years(r.Valuation)),
		subtitle:  describeAsset(r.Assets[0]) + " and " + describeAsset(r.Assets[1]) + " under " + describeCopula(r.Copula),
		panels:    []*panel{p},
		colourBar: p.heat("Density (per currency unit²)", out.Points[0], out.Points[1], out.PDF),
	}
	if r.Points == nil {
		zoom(p, out)
	}
	if x, y := r.Assets[0].Spot, r.Assets[1].Spot; x != nil && y != nil {
		p.ruleIfInside("Spot of asset 1: "+number(*x, 6), dashed(vermilion), &p.x, *x)
		p.ruleIfInside("Spot of asset 2: "+number(*y, 6), dotted(vermilion), &p.y, *y)
	}
	return f
}

// zoom leaves out the far tails, where the density is too small to have a colour.
func zoom(p *panel, out *api.JointDensityResponse) {
	var peak axis
	for _, row := range out.PDF {
		peak.include(row...)
	}
	xs, ys := out.Points[0], out.Points[1]
	p.x.used, p.y.used = false, false
	for i, row := range out.PDF {
		for j, density := range row {
			if density >= peak.high/100 {
				p.x.include(xs[max(i-1, 0)], xs[min(i+1, len(xs)-1)])
				p.y.include(ys[max(j-1, 0)], ys[min(j+1, len(ys)-1)])
			}
		}
	}
}

func describeAsset(a api.Asset) string {
	if a.Model == nil {
		return "a history"
	}
	return string(a.Model.Type)
}

func describeCopula(c api.Copula) string {
	text := "the " + string(c.Type) + " copula"
	names := []string{"correlation", "degrees_of_freedom", "theta"}
	for i, value := range []*float64{c.Correlation, c.DegreesOfFreedom, c.Theta} {
		if value != nil {
			text += ", " + names[i] + " " + number(*value, 4)
		}
	}
	return text
}
