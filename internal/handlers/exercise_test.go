package handlers

import (
	"math"
	"net/http"
	"strings"
	"testing"

	"cosprice/api"
)

const earlyPut = `{"spot": 100, "rate": 0.05, "model": {"type": "black_scholes", "volatility": 0.2}, "payoff": {"type": "put", "strike": 100}, `

func TestExerciseFaults(t *testing.T) {
	s := newServer()
	for body, pointers := range map[string][]string{
		`"maturity": 1, "exercise": {}}`:                                     {"/exercise"},
		`"maturity": 1, "exercise": {"count": 2, "times": [1]}}`:             {"/exercise"},
		`"exercise": {"count": 10001}}`:                                      {"/exercise/count", "/maturity"},
		`"maturity": 2, "exercise": {"times": [0.5, 1]}}`:                    {"/maturity"},
		`"exercise": {"times": [-1, -0.5]}}`:                                 {"/exercise/times"},
		`"exercise": {"dates": ["2026-01-01", "soon"]}}`:                     {"/exercise/dates/1", "/valuation_date"},
		`"maturity": 1, "exercise": {"count": 2}, "boundary_range": [9, 1]}`: {"/boundary_range"},
	} {
		wantFaults(t, s, "/v1/price/bermudan", earlyPut+body, pointers...)
	}
	swing := earlyPut + `"maturity": 1, "exercise": {"count": 10000}, `
	wantFaults(t, s, "/v1/price/swing", swing+`"actions": [{"volume": 0, "recovery": -1}], "boundary_exercises_left": 1}`,
		"/actions/0/volume", "/actions/0/recovery", "/boundary_exercises_left")
	wantFaults(t, s, "/v1/price/swing", swing+`"actions": [{"volume": 1, "recovery": 0}], "max_exercises": 5000}`, "/exercise")
}

func TestPastDatesAreDropped(t *testing.T) {
	s := newServer()
	got := answer[api.ExerciseResponse](t, s, "/v1/price/bermudan",
		earlyPut+`"valuation_date": "2026-01-01", "exercise": {"dates": ["2025-06-01", "2026-03-15", "2027-01-01"]}}`, http.StatusOK)
	want := answer[api.ExerciseResponse](t, s, "/v1/price/bermudan", earlyPut+`"exercise": {"times": [0.2, 1]}}`, http.StatusOK)
	if math.Abs(got.Price-want.Price) > 1e-12 || len(got.ExerciseBoundary) != 2 || !hasWarning(got.Meta, "past_dates") {
		t.Errorf("got %+v, want the price %v", got, want.Price)
	}
}

func TestSwingCurveAndGreeksIncludeTheBaseLoad(t *testing.T) {
	s := newServer()
	body := earlyPut + `"maturity": 1, "exercise": {"count": 12}, "actions": [{"volume": 2, "recovery": 0.2}],
		"base_load": {"volume": 3, "price": 101}, "greeks": true, "value_surface": true, "boundary_range": [80, 125]}`
	at := func(spot string) api.SwingResponse {
		return answer[api.SwingResponse](t, s, "/v1/price/swing", strings.Replace(body, `"spot": 100`, `"spot": `+spot, 1), http.StatusOK)
	}
	r := at("100")
	if delta := (at("100.01").Price - at("99.99").Price) / 0.02; math.Abs(r.Greeks.Delta-delta) > 1e-4 {
		t.Errorf("delta is %v, want %v", r.Greeks.Delta, delta)
	}
	if want := at("80").Price; math.Abs(r.ValueCurve.Values[0]-want) > 1e-4 || len(r.ValueSurface.Values) != 13 {
		t.Errorf("the curve starts at %v, want %v; the surface has %d times", r.ValueCurve.Values[0], want, len(r.ValueSurface.Values))
	}
}

func TestAmericanSurfaceAgreesWithItsPrice(t *testing.T) {
	r := answer[api.ExerciseResponse](t, newServer(), "/v1/price/american",
		earlyPut+`"maturity": 1, "value_surface": true, "boundary_range": [80, 125]}`, http.StatusOK)
	if middle := r.ValueSurface.Values[0][50]; math.Abs(middle-r.Price) > 1e-3 || len(r.ExerciseBoundary) < 32 {
		t.Errorf("the surface has %v at the spot, the price is %v, and the boundary has %d times", middle, r.Price, len(r.ExerciseBoundary))
	}
}

func TestSwingWithAVanishingStrike(t *testing.T) {
	r := answer[api.SwingResponse](t, newServer(), "/v1/price/swing", `{"spot": 0.22, "rate": 50, "maturity": 1,
		"model": {"type": "black_scholes", "volatility": 0.2}, "exercise": {"count": 12}, "actions": [{"volume": 1, "recovery": 0.1}],
		"payoff": {"type": "swing", "min_price": 5e-324, "put_strike": 20, "call_strike": 25, "max_price": 50}}`, http.StatusOK)
	if !(r.Price > 0) {
		t.Errorf("the price is %v", r.Price)
	}
}

func TestGreeksAnInstantBeforeMaturity(t *testing.T) {
	body := strings.Replace(earlyPut, `"strike": 100`, `"strike": 110`, 1) + `"maturity": 5e-324, "exercise": {"count": 10}, "greeks": true}`
	if r := answer[api.ExerciseResponse](t, newServer(), "/v1/price/bermudan", body, http.StatusOK); math.Abs(r.Greeks.Delta+1) > 1e-9 {
		t.Errorf("the Greeks are %+v", r.Greeks)
	}
}
