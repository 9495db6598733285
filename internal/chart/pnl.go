package chart

import (
	"fmt"
	"slices"

	"cosprice/api"
)

// pnl draws the histogram of a hedge's profit, and again on a log scale where rare
// outcomes would not show.
func pnl(r *api.HedgeSimulationRequest, out *api.HedgeSimulationResponse) *figure {
	f := &figure{
		title: "Profit and loss of a sold and hedged " + describePayoff(&r.Payoff),
		subtitle: fmt.Sprintf("Sold for %s, %d rebalances, %d paths: mean %s%%, standard deviation %s%%",
			number(out.Price, 6), r.Rebalances, r.Paths, number(100*out.PnL.Mean, 3), number(100*out.PnL.StdDev, 3)),
	}
	edges := collect(out.PnL.Histogram.Edges, hundredfold)
	shares := collect(out.PnL.Histogram.Counts, func(n int) float64 { return 100 * float64(n) / float64(r.Paths) })
	if n := len(edges) - 1; n > 2 {
		// The outer bins reach far, and would look heavy at their true width.
		f.notes = []string{fmt.Sprintf("The outer bars reach on to the worst path, %s%%, and the best, %s%%.", number(edges[0], 3), number(edges[n], 3))}
		step := edges[2] - edges[1]
		edges[0], edges[n] = edges[1]-step, edges[n-1]+step
	}
	histogram := func(floor float64) *panel {
		p := newPanel("Discounted P&L (% of the price)", "Share of the paths (%)")
		p.bars("Paths", edges, shares, floor)
		p.rule("Mean", dashed(ink), &p.x, 100*out.PnL.Mean)
		p.rule("2nd and 98th percentiles", dotted(vermilion), &p.x, 100*out.PnL.Percentiles.P2)
		p.rule("", dotted(vermilion), &p.x, 100*out.PnL.Percentiles.P98)
		return p
	}
	f.panels = []*panel{histogram(0)}
	if out.PnL.StdDev < 1e-9 {
		f.panels[0].empty, f.panels[0].x.minSpan, f.notes = "Every path ends with the same profit", 2, nil
	} else if slices.Max(out.PnL.Histogram.Counts) >= 200 {
		tails := histogram(50 / float64(r.Paths))
		tails.y.log, tails.y.tight, tails.legend = true, true, nil
		f.panels[0].title, tails.title = "Histogram", "The same, to show the tails"
		f.panels = append(f.panels, tails)
	}
	return f
}
