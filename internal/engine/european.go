package engine

import (
	"context"

	"cosprice/api"
	"cosprice/internal/engine/european"
)

// europeanTolerance is the default, times spot.
const europeanTolerance = 1e-10

// methods are the ones that a request may name.
var methods = map[api.Name]european.Method{
	api.Cos: european.Cosine,
}

func europeanSettings(p *api.Precision, method *api.Name, spot float64, greeks bool) european.Settings {
	set := european.Settings{
		Method:    methods[api.Or(method, "")],
		Tolerance: api.Or(p.Tolerance, europeanTolerance*spot),
		Greeks:    greeks,
		Terms:     api.Or(p.Terms, 0),
	}
	copy(set.Range[:], p.Range)
	return set
}

// seriesCost forecasts summing one series for each of some expiries, at strikes in all.
func seriesCost(set european.Settings, expiries, strikes int) Cost {
	const usualTerms = 500
	terms, columns := float64(max(set.Terms, usualTerms)), 1.0
	if set.Greeks {
		columns = 5
	}
	return Cost{
		Seconds: columns * terms * (10e-9*float64(expiries) + 0.2e-9*float64(strikes)),
		Memory:  terms * (40 + 16*columns),
		Pointer: "/terms", Reduce: "ask for fewer terms or strikes",
	}
}

// European prices one payoff at one maturity.
func European(r *api.EuropeanRequest) (Job, error) {
	set := europeanSettings(&r.Precision, r.Method, r.Spot, r.Greeks)
	expiry, err := newExpiry(newModel(&r.Model), newMarket(r.Market), r.Years(), "/model")
	run := func(ctx context.Context, w *Worker) (api.Response, error) {
		result, err := expiry.Price(ctx, newPayoff(&r.Payoff), set, w.Arena)
		if err != nil {
			return nil, err
		}
		return europeanResponse(r, expiry, result, set.Tolerance), nil
	}
	return Job{seriesCost(set, 1, 10*len(r.Payoff.Legs)), run}, err
}

func europeanResponse(r *api.EuropeanRequest, e european.Expiry, result european.Result, tolerance float64) *api.EuropeanResponse {
	out := &api.EuropeanResponse{Price: result.Price, Forward: e.Forward.Price, Numerics: numerics(result.Numerics, e.Forward.Price)}
	out.Accuracy = accuracy(&out.Meta, result.Error, tolerance, whyUnconverged(&r.Precision, result.Rounding, tolerance))
	if r.Payoff.IsVanilla() {
		if volatility, ok := e.ImpliedVolatility(*r.Payoff.Strike, result.TimeValue, result.Error); ok {
			out.ImpliedVolatility = &volatility
		}
	}
	if r.Greeks {
		out.Greeks = greeks(result.Greeks, &r.Model)
		warnOfRoughGreeks(&out.Meta, result.RoughGreeks)
	}
	return out
}
