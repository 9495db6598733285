package chart

import (
	"slices"

	"gonum.org/v1/plot/vg/draw"

	"cosprice/api"
)

// More paths than maxPaths make a tangle. From bandPaths on, quantiles speak for the rest.
const maxPaths, bandPaths = 20, 100

// paths draws the first paths, over a band of all of them.
func paths(r *api.PathsRequest, out *api.PathsResponse) *figure {
	p := newPanel(timeLabel, "Price"+inCurrency)
	f := &figure{title: "Simulated paths of the price", subtitle: describeModel(&r.Model), panels: []*panel{p}}
	shown := out.Paths[:min(len(out.Paths), maxPaths)]
	var times, low, median, high []float64
	if len(out.Paths) >= bandPaths {
		shown = shown[:maxPaths/2]
		for _, j := range pick(indices(len(out.Times)), 100) {
			prices := collect(out.Paths, func(path []float64) float64 { return path[j] })
			slices.Sort(prices)
			n := len(prices)
			times, low, median, high = append(times, out.Times[j]), append(low, prices[n/20]), append(median, prices[n/2]), append(high, prices[n-1-n/20])
		}
		p.between("Middle 90% of all paths", translucent(sky, 0.25), times, low, high)
	}
	label := "Paths"
	for i, path := range shown {
		p.line(label, draw.LineStyle{Color: colours[i%(len(colours)-1)], Width: 0.9}, points(out.Times, path))
		label = ""
	}
	p.line("Median", solid(ink), points(times, median))
	p.rule("Spot "+number(r.Spot, 6), dashed(grey), &p.y, r.Spot)
	p.x.tight = true
	p.y.logIfWide()
	f.noteThinning(len(shown), len(out.Paths), "paths")
	return f
}
