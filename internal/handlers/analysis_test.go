package handlers

import (
	"fmt"
	"math"
	"net/http"
	"strings"
	"testing"

	"cosprice/api"
	"cosprice/internal/engine/black"
)

func calibrationOf(model, rest string, quotes ...string) string {
	return fmt.Sprintf(`{"spot": 100, "rate": 0, "model": {%s}, %s "quotes": [{%s}]}`, model, rest, strings.Join(quotes, "}, {"))
}

func TestCalibrationWeighsQuotesAndLeavesOutArbitrage(t *testing.T) {
	const call = `"type": "call", "maturity": 1, `
	mid := black.TimeValue(100, 110, 0.3)
	out := answer[api.CalibrateResponse](t, newServer(), "/v1/calibrate", calibrationOf(`"type": "black_scholes"`, `"objective": "implied_volatility",`,
		call+`"strike": 80, "price": 19`,
		call+`"strike": 900, "implied_volatility": 0.2, "weight": 3, "forward": 104`,
		call+fmt.Sprintf(`"strike": 110, "bid": %v, "ask": %v`, mid-1, mid+1),
		call+`"strike": 100, "bid": 9, "ask": 8`,
		call+`"strike": 100, "price": 101`,
		call+`"strike": 100, "price": 0`,
		call+`"strike": 100, "price": 30, "weight": 0`,
		`"type": "put", "maturity": 0, "strike": 110, "price": 10`,
	), http.StatusOK)
	if got, want := *out.Model.Volatility, (3*0.2+0.3)/4; math.Abs(got-want) > 1e-6 || math.Abs(out.RMSE-0.025*math.Sqrt(3)) > 1e-9 {
		t.Errorf("a volatility of %v with an RMSE of %v, want %v", got, out.RMSE, want)
	}
	for i, q := range out.Quotes {
		if q.Used != (i == 1 || i == 2) || q.ModelPrice <= 0 {
			t.Errorf("quote %d is %+v", i, q)
		}
	}
	if q := out.Quotes[2]; math.Abs(*q.RelativeError-(q.ModelPrice/mid-1)) > 1e-12 || math.Abs(*q.MarketImpliedVolatility-0.3) > 1e-12 ||
		math.Abs(*q.ModelImpliedVolatility-*out.Model.Volatility) > 1e-12 {
		t.Errorf("quote 2 is %+v", q)
	}
	if len(out.Warnings) != 5 || out.Warnings[0].Code != "quote_left_out" || !strings.Contains(out.Warnings[0].Detail, "/quotes/0") {
		t.Errorf("the warnings are %v", out.Warnings)
	}
}

func TestCalibrationFaults(t *testing.T) {
	s, quote := newServer(), `"type": "call", "maturity": 1, "strike": 100`
	good := quote + `, "price": 8`
	wantFaults(t, s, "/v1/calibrate", calibrationOf(`"type": "heston", "rho": 2`, `"fixed": ["kappa", "nu"], "objective": "delta",`,
		quote, quote+`, "bid": 1`, good+`, "implied_volatility": 0.2`, `"type": "straddle", "strike": 1, "price": -1`),
		"/model/rho", "/model/kappa", "/fixed/1", "/objective", "/quotes/0/price", "/quotes/1/ask", "/quotes/2/implied_volatility",
		"/quotes/3/type", "/quotes/3/maturity", "/quotes/3/price")
	wantFaults(t, s, "/v1/calibrate", calibrationOf(`"type": "heston"`, "", quote+`, "price": 200`), "/quotes")
	wantFaults(t, s, "/v1/calibrate", calibrationOf(`"type": "nig", "alpha": 0.4`, `"fixed": ["alpha"],`, good), "/model")
}

func impliedBody(kind string, strike, maturity, price float64) string {
	return fmt.Sprintf(`{"spot": 100, "rate": 0, "maturity": %v, "payoff": {"type": %q, "strike": %v}, "price": %v}`, maturity, kind, strike, price)
}

func TestImpliedVolatilityAtTheBounds(t *testing.T) {
	const path = "/v1/implied-volatility"
	s := newServer()
	for _, c := range []struct {
		strike, volatility float64
		warning            string
	}{{100, 0.2, ""}, {3000, 0.2, ""}, {70, 0.2, ""}, {30, 0.2, "ill_conditioned"}, {10, 0.2, "no_time_value"}, {100, 13, "ill_conditioned"}} {
		price := max(0, 100-c.strike) + black.TimeValue(100, c.strike, c.volatility)
		out := answer[api.ImpliedVolatilityResponse](t, s, path, impliedBody("call", c.strike, 1, price), http.StatusOK)
		if math.Abs(out.ImpliedVolatility-c.volatility) > out.ErrorEstimate || c.warning == "" && out.ErrorEstimate > 1e-13 ||
			c.warning != "" && !hasWarning(out.Meta, c.warning) {
			t.Errorf("%+v gives %+v", c, out)
		}
	}
	if out := answer[api.ImpliedVolatilityResponse](t, s, path, impliedBody("put", 90, 1, 0), http.StatusOK); out.ImpliedVolatility != 0 || !hasWarning(out.Meta, "no_time_value") {
		t.Errorf("a price of 0 gives %+v", out)
	}
	for price, bound := range map[float64]string{9.99: "bound 10,", 110: "bound 110,", -1: "bound 10,"} {
		if p := answer[api.Problem](t, s, path, impliedBody("put", 110, 1, price), http.StatusUnprocessableEntity); !strings.Contains(p.Errors[0].Detail, bound) {
			t.Errorf("a price of %v gives %v", price, p.Errors)
		}
	}
	wantFaults(t, s, path, impliedBody("call", 1e-20, 1, 100-1e-14), "/price")
	wantFaults(t, s, path, impliedBody("straddle", 100, 0, 5), "/maturity", "/payoff/type")
}

func TestDensitySourcesAndWarnings(t *testing.T) {
	const path, market = "/v1/density", `"spot": 100, "rate": 0, "points": [0, 99, 100, 101], `
	s := newServer()
	now := answer[api.DensityResponse](t, s, path, `{`+market+`"maturity": 0, "model": {"type": "black_scholes", "volatility": 0.2}}`, http.StatusOK)
	if fmt.Sprint(now.CDF, now.PDF) != "[0 0 1 1] [0 0 0 0]" || !hasWarning(now.Meta, "atom") {
		t.Errorf("zero maturity gives %+v", now)
	}
	// No jump comes with a chance of 1/e, and the price then ends at 100.
	atom := answer[api.DensityResponse](t, s, path, `{"spot": 100, "rate": 0, "points": [99.9999999, 100.0000001], "maturity": 1,
		"model": {"type": "merton", "volatility": 0, "jump_intensity": 1, "jump_mean": -0.02, "jump_stddev": 0.2}}`, http.StatusOK)
	if math.Abs(atom.CDF[1]-atom.CDF[0]-1/math.E) > 1e-8 || !atom.Converged || !hasWarning(atom.Meta, "atom") {
		t.Errorf("an atom gives %+v", atom)
	}
	peak := answer[api.DensityResponse](t, s, path, `{`+market+`"maturity": 0.01, "method": "sin", "terms": 500,
		"model": {"type": "variance_gamma", "sigma": 0.2, "nu": 0.5, "theta": 0}}`, http.StatusOK)
	if peak.Converged || peak.PDFErrorEstimate != nil || !hasWarning(peak.Meta, "rough_density") || peak.Numerics.Method != api.Sin {
		t.Errorf("an infinite peak gives %+v", peak)
	}
	few := answer[api.DensityResponse](t, s, path, `{"samples": [90, 95, 100, 115], "points": [80, 97, 120], "tolerance": 1e-4}`, http.StatusOK)
	if math.Abs(few.CDF[1]-0.5) > 1e-4 || few.Forward != 100 || !few.Converged {
		t.Errorf("samples give %+v", few)
	}
	file := uploadHistories[api.DensityResponse](t, path, `{"rate": 0.03, "maturity": 0.1}`, http.StatusOK, exampleFile(t, "alpha.csv"))
	var mean float64
	for i, price := range file.Points[1:] {
		mean += (price*file.PDF[i+1] + file.Points[i]*file.PDF[i]) / 2 * (price - file.Points[i])
	}
	if math.Abs(mean/file.Forward-1) > 1e-3 || !file.Converged || file.History == nil {
		t.Errorf("a history has the mean %v and the forward %v, with %v", mean, file.Forward, file.Warnings)
	}
	wantFaults(t, s, path, `{"maturity": 1, "method": "carr_madan", "points": [-1]}`, "/model", "/rate", "/method", "/points/0")
	wantFaults(t, s, path, `{"model": {"type": "black_scholes", "volatility": 0.2}, "samples": [1, 2]}`, "/samples", "/spot")
}

func TestACallPricedAtTheSpotHasNoVolatility(t *testing.T) {
	s := newServer()
	for _, rate := range []string{"0.01", "0.03", "0.05", "0.07", "0.11", "-0.02"} {
		wantFaults(t, s, "/v1/implied-volatility",
			`{"spot": 100, "rate": `+rate+`, "maturity": 0.7, "payoff": {"type": "call", "strike": 120}, "price": 100}`, "/price")
	}
}
