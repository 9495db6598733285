package engine

import (
	"context"
	"math"

	"cosprice/api"
	"cosprice/internal/engine/basket"
	"cosprice/internal/engine/copula"
	"cosprice/internal/engine/ddcos"
	"cosprice/internal/engine/european"
	"cosprice/internal/engine/model"
)

// assetPair is a request's two assets, as seen at its maturity.
type assetPair struct {
	*api.AssetPair
	// A history's Law here is smoothed, as densities and Greeks need. Prices take it from histories, as it is.
	assets    [2]european.Expiry
	histories [2]*ddcos.Law
	summaries []*api.HistorySummary // nil with no history
}

var assetPointers = [2]string{"/assets/0", "/assets/1"}

// newAssetPair adds the warnings of any histories to meta.
func newAssetPair(ctx context.Context, r *api.AssetPair, limits api.Limits, meta *api.Meta) (*assetPair, error) {
	p := &assetPair{AssetPair: r}
	for i, a := range r.Assets {
		var law model.Law
		var err error
		market := model.Market{Spot: api.Or(a.Spot, 0), Rate: r.Rate, Yield: api.Or(a.DividendYield, 0)}
		if a.Model != nil {
			law = newModel(a.Model)
		} else if law, market.Spot, err = p.readHistory(ctx, i, limits, meta); err != nil {
			return nil, err
		}
		if p.assets[i], err = newExpiry(law, market, r.Years(), assetPointers[i]); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// readHistory returns the smoothed law and the spot of asset i.
func (p *assetPair) readHistory(ctx context.Context, i int, limits api.Limits, meta *api.Meta) (model.Law, float64, error) {
	past, err := readPast(ctx, p.Assets[i].History, assetPointers[i]+"/history", limits, meta)
	if err != nil {
		return nil, 0, err
	}
	law, err := past.law(p.Years(), meta)
	if err != nil {
		return nil, 0, err
	}
	if p.summaries == nil {
		p.summaries = make([]*api.HistorySummary, 2)
	}
	p.histories[i], p.summaries[i] = &law, past.summary()
	return law.Blurred(law.Bandwidth()), api.Or(p.Assets[i].Spot, past.latest()), nil
}

// newCopula converts a valid copula. correlation stands in for its own, if it has one.
func newCopula(c *api.Copula, correlation float64) (copula.Copula, error) {
	switch c.Type {
	case api.Gaussian:
		return copula.NewGaussian(correlation)
	case api.StudentT:
		return copula.NewStudentT(correlation, *c.DegreesOfFreedom)
	case api.Clayton:
		return copula.NewClayton(*c.Theta)
	case api.Gumbel:
		return copula.NewGumbel(*c.Theta)
	case api.Frank:
		return copula.NewFrank(*c.Theta)
	case api.Comonotonic:
		return copula.Comonotonic{}, nil
	case api.Countermonotonic:
		return copula.Countermonotonic{}, nil
	}
	return copula.Independent{}, nil
}

func (p *assetPair) correlation() float64 { return api.Or(p.Copula.Correlation, 0) }

func (p *assetPair) method() api.Name { return api.Or(p.Method, api.CopulaMethod) }

func (p *assetPair) forwards() [2]float64 {
	return [2]float64{p.assets[0].Forward.Price, p.assets[1].Forward.Price}
}

// widths are about the standard deviations of the two log prices, and exactly so under Black–Scholes.
func (p *assetPair) widths() (widths [2]float64) {
	for i, a := range p.assets {
		widths[i] = math.Sqrt(a.Law.Variance(a.T))
	}
	return widths
}

func (p *assetPair) series2D(correlation float64) basket.Series2D {
	return basket.Series2D{Joint: basket.Lognormal{StdDev: p.widths(), Correlation: correlation}, Terms: api.Or(p.Terms, 0)}
}

// fixed returns the length and range that the request sets for the series of asset i.
func (p *assetPair) fixed(i int) basket.Fixed {
	f := basket.Fixed{Terms: api.Or(p.Terms, 0)}
	for end, price := range p.Range {
		f.Range[end] = math.Log(price / p.assets[i].Forward.Price)
	}
	return f
}

// pairCost forecasts preparing both laws, and evaluating them and the copula at so many points.
// smooth says whether a history's smoothed law is needed.
func pairCost(r *api.AssetPair, points float64, smooth bool) Cost {
	perPoint, terms := 0.2e-6, float64(api.Or(r.Terms, 0))
	if r.Copula.Type == api.StudentT || api.Or(r.Method, "") == api.Cos2D || math.Abs(api.Or(r.Copula.Correlation, 0)) > 0.9 {
		perPoint = 3e-6
	}
	c := Cost{Seconds: points*perPoint + terms*200e-9, Memory: 256<<10 + 200*terms, Pointer: "/terms", Reduce: "ask for fewer terms"}
	for i, a := range r.Assets {
		switch {
		case a.History != nil:
			reading, rows := historyCost(a.History, assetPointers[i]+"/history")
			c.Seconds += reading.Seconds + 0.05 + min(rows*rows*2e-6, 2) + terms*(rows*0.2e-9+20e-6)
			if smooth {
				c.Seconds += rows * max(terms, 3000) * 3e-9
			}
			c.Memory += reading.Memory + 64<<20
			if r.Terms == nil {
				c.Pointer, c.Reduce = reading.Pointer, reading.Reduce
			}
		case a.Model.Type != api.BlackScholes && a.Model.Type != api.MeanReverting: // its series may be the longest
			c.Seconds, c.Memory = c.Seconds+5e-3, c.Memory+16<<20
		}
	}
	return c
}
