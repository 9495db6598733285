package handlers

import (
	"fmt"
	"math"
	"net/http"
	"strings"
	"testing"

	"cosprice/api"
)

const (
	basketPath       = "/v1/price/basket"
	jointDensityPath = "/v1/density/joint"
	halfCorrelated   = `{"type":"gaussian","correlation":0.5}`
	callOnMax        = `"payoff":{"type":"call_on_max","strike":100}`
)

func lognormalAsset(spot, volatility float64) string {
	return fmt.Sprintf(`{"spot":%v,"model":{"type":"black_scholes","volatility":%v}}`, spot, volatility)
}

// pairBody is a request at a rate of 5%. rest holds its other keys.
func pairBody(maturity float64, first, second, copula string, rest ...string) string {
	head := fmt.Sprintf(`"rate":0.05,"maturity":%v,"assets":[%s,%s],"copula":%s`, maturity, first, second, copula)
	return "{" + strings.Join(append([]string{head}, rest...), ",") + "}"
}

func priceBasket(t *testing.T, s *Server, body string) api.BasketResponse {
	t.Helper()
	out := answer[api.BasketResponse](t, s, basketPath, body, http.StatusOK)
	if !out.Converged {
		t.Errorf("%.600s\nhas not converged: %+v", body, out)
	}
	return out
}

func TestBasketAtMaturityIsItsPayoff(t *testing.T) {
	s := newServer()
	for payoff, want := range map[string]float64{
		`"call_on_max","strike":95`: 15, `"put_on_max","strike":120`: 10, `"call_on_min","strike":0`: 90, `"put_on_min","strike":100`: 10,
		`"basket_call","strike":280,"weights":[1,2]`: 30, `"basket_put","strike":280,"weights":[1,2]`: 0,
		`"spread_call","strike":-25`: 5, `"spread_put","strike":0`: 20,
	} {
		for _, method := range []string{`"method":"copula"`, `"method":"cos_2d"`} {
			body := pairBody(0, lognormalAsset(90, 0.2), lognormalAsset(110, 0.3), halfCorrelated, method, `"payoff":{"type":`+payoff+"}")
			if got := priceBasket(t, s, body).Price; math.Abs(got-want) > 1e-12 {
				t.Errorf("%s, %s: got %v, want %v", payoff, method, got, want)
			}
		}
	}
}

// An asset with no volatility only moves the strike of an option on the other.
func TestSpreadAgainstACertainAssetIsEuropean(t *testing.T) {
	s := newServer()
	const model = `"model":{"type":"variance_gamma","sigma":0.2,"nu":0.3,"theta":-0.1}`
	call := fmt.Sprintf(`{"spot":100,"rate":0.05,"maturity":0.02,%s,"payoff":{"type":"call","strike":%v}}`, model, 104*math.Exp(0.001)-5)
	want := answer[api.EuropeanResponse](t, s, "/v1/price/european", call, http.StatusOK)
	got := priceBasket(t, s, pairBody(0.02, `{"spot":100,`+model+"}", lognormalAsset(104, 0), `{"type":"gumbel","theta":3}`, `"payoff":{"type":"spread_call","strike":-5}`))
	if math.Abs(got.Price-want.Price) > got.ErrorEstimate+want.ErrorEstimate {
		t.Errorf("got %+v, want %v", got, want.Price)
	}
}

func TestBasketGreeksAreBySpot(t *testing.T) {
	s := newServer()
	price := func(first, second, correlation float64, greeks bool) api.BasketResponse {
		return priceBasket(t, s, pairBody(1,
			fmt.Sprintf(`{"spot":%v,"model":{"type":"mean_reverting","volatility":0.4,"reversion_speed":0.8,"long_run_level":90}}`, first),
			fmt.Sprintf(`{"spot":%v,"dividend_yield":0.02,"model":{"type":"black_scholes","volatility":0.3}}`, second),
			fmt.Sprintf(`{"type":"student_t","correlation":%v,"degrees_of_freedom":5}`, correlation),
			callOnMax, `"tolerance":1e-8`, fmt.Sprintf(`"greeks":%v`, greeks)))
	}
	const h = 0.1
	at := func(first, second, correlation float64) float64 {
		return price(100+h*first, 95+h*second, 0.4+correlation, false).Price
	}
	centre := price(100, 95, 0.4, true)
	g := centre.Greeks
	for name, pair := range map[string][2]float64{
		"first delta":  {g.Delta[0], (at(1, 0, 0) - at(-1, 0, 0)) / (2 * h)},
		"second delta": {g.Delta[1], (at(0, 1, 0) - at(0, -1, 0)) / (2 * h)},
		"first gamma":  {g.Gamma[0], (at(1, 0, 0) + at(-1, 0, 0) - 2*centre.Price) / (h * h)},
		"second gamma": {g.Gamma[1], (at(0, 1, 0) + at(0, -1, 0) - 2*centre.Price) / (h * h)},
		"cross gamma":  {g.CrossGamma, (at(1, 1, 0) + at(-1, -1, 0) - at(1, -1, 0) - at(-1, 1, 0)) / (4 * h * h)},
		"correlation":  {*g.Correlation, (at(0, 0, 1e-3) - at(0, 0, -1e-3)) / 2e-3},
	} {
		if math.Abs(pair[0]-pair[1]) > 1e-4*math.Abs(pair[1]) {
			t.Errorf("%s is %v, differences give %v", name, pair[0], pair[1])
		}
	}
}

func TestBasketSaysWhyItHasNotConverged(t *testing.T) {
	s := newServer()
	body := func(rest string) string {
		return pairBody(1, lognormalAsset(90, 0.2), lognormalAsset(110, 0.3), halfCorrelated, callOnMax, rest)
	}
	want := priceBasket(t, s, body(`"tolerance":1e-8`)).Price
	for rest, why := range map[string]string{
		`"tolerance":1e-300`: "rounding", `"terms":8`: "terms", `"range":[60,160]`: "range", `"terms":8,"method":"cos_2d"`: "terms",
	} {
		out := answer[api.BasketResponse](t, s, basketPath, body(rest), http.StatusOK)
		if out.Converged || !strings.Contains(out.Warnings[0].Detail, why) || math.Abs(out.Price-want) > out.ErrorEstimate+1e-8 {
			t.Errorf("%s: got %+v, want %v", rest, out, want)
		}
	}
}

func TestBasketFaults(t *testing.T) {
	s := newServer()
	a := lognormalAsset(100, 0.2)
	wantFaults(t, s, basketPath, `{"rate":0,"maturity":1,"assets":[`+a+`],"copula":{"type":"clayton"},"payoff":{"type":"basket_put","strike":-1}}`,
		"/assets", "/copula/theta", "/payoff/strike", "/payoff/weights")
	wantFaults(t, s, basketPath, pairBody(1, `{"spot":1}`, `{"model":{"type":"black_scholes","volatility":-1}}`, `{"type":"gumbel","theta":0.5,"correlation":0}`,
		`"payoff":{"type":"basket_call","strike":1,"weights":[1,0]}`),
		"/assets/0/model", "/assets/1/spot", "/assets/1/model/volatility", "/copula/theta", "/copula/correlation", "/payoff/weights/1")
	wantFaults(t, s, basketPath, pairBody(1, a, a, `{"type":"frank","theta":2}`, callOnMax, `"method":"cos_2d","terms":300,"range":[1,2]`), "/method", "/terms", "/range")
	wantFaults(t, s, basketPath, pairBody(1, a, a, halfCorrelated, `"payoff":{"type":"spread_put","weights":[1,1]}`), "/payoff/strike", "/payoff/weights")
}

func TestJointDensityIsRefusedWhereThereIsNone(t *testing.T) {
	s := newServer()
	a := lognormalAsset(100, 0.2)
	wantFaults(t, s, jointDensityPath, pairBody(1, a, a, `{"type":"comonotonic"}`, `"points":[[],[0]]`), "/copula/type", "/points/0", "/points/1/0")
	wantFaults(t, s, jointDensityPath, pairBody(1, a, a, `{"type":"student_t","correlation":-1,"degrees_of_freedom":3}`), "/copula/correlation")
	wantFaults(t, s, jointDensityPath, pairBody(0, a, a, halfCorrelated), "/maturity")
	wantFaults(t, s, jointDensityPath, pairBody(1, a, lognormalAsset(100, 0), halfCorrelated), "/assets/1")
}

func TestJointDensityMatchesTheLognormal(t *testing.T) {
	s := newServer()
	for _, rho := range []float64{-0.6, 0.999} {
		for _, method := range []string{`"method":"copula"`, `"method":"cos_2d"`} {
			body := pairBody(1, lognormalAsset(90, 0.2), lognormalAsset(110, 0.3), fmt.Sprintf(`{"type":"gaussian","correlation":%v}`, rho), method)
			out := answer[api.JointDensityResponse](t, s, jointDensityPath, body, http.StatusOK)
			worst := 0.0
			for i, first := range out.Points[0] {
				for j, second := range out.Points[1] {
					x, y, rest := (math.Log(first/90)-0.03)/0.2, (math.Log(second/110)-0.005)/0.3, 1-rho*rho
					want := math.Exp(-x*x/2-(y-rho*x)*(y-rho*x)/(2*rest)) / (2 * math.Pi * 0.06 * math.Sqrt(rest) * first * second)
					worst = max(worst, math.Abs(out.PDF[i][j]-want))
				}
			}
			if !out.Converged || !(worst <= out.ErrorEstimate) {
				t.Errorf("correlation %v, %s: off by %v, with %+v", rho, method, worst, out.Accuracy)
			}
		}
	}
}

// mass integrates the density by the trapezoid rule.
func mass(out api.JointDensityResponse) float64 {
	weight := func(x []float64, i int) float64 { return (x[min(i+1, len(x)-1)] - x[max(i-1, 0)]) / 2 }
	sum := 0.0
	for i, row := range out.PDF {
		for j, density := range row {
			sum += density * weight(out.Points[0], i) * weight(out.Points[1], j)
		}
	}
	return sum
}

func TestJointDensityHoldsAllTheProbability(t *testing.T) {
	s := newServer()
	const slow = `{"spot":100,"model":{"type":"variance_gamma","sigma":0.2,"nu":0.3,"theta":-0.1}}`
	for _, copula := range []string{
		`{"type":"student_t","correlation":0.5,"degrees_of_freedom":4}`, `{"type":"clayton","theta":2}`,
		`{"type":"gumbel","theta":1.8}`, `{"type":"frank","theta":-4}`, `{"type":"independent"}`,
	} {
		out := answer[api.JointDensityResponse](t, s, jointDensityPath, pairBody(0.5, slow, lognormalAsset(50, 0.3), copula), http.StatusOK)
		if got := mass(out); math.Abs(got-1) > 0.005 || !out.Converged {
			t.Errorf("%s: the mass is %v, with %+v", copula, got, out.Accuracy)
		}
	}
}

func TestBasketTakesHistoriesAsListsOrFiles(t *testing.T) {
	s := newServer()
	const options, csv = `"periods_per_year":1`, "close\n100\n125\n100\n125\n100\n"
	body := func(history string) string {
		return pairBody(1, lognormalAsset(100, 0), `{"history":{`+history+`}}`, halfCorrelated, `"payoff":{"type":"spread_put","strike":0},"greeks":true`)
	}
	listed := priceBasket(t, s, body(options+`,"prices":[100,125,100,125,100]`))
	// The second asset ends at 1.25 or 0.8, over their mean, times the forward that both share.
	if want := 100 * (1.25/1.025 - 1) / 2; math.Abs(listed.Price-want) > 1e-10 || listed.Histories[0] != nil || listed.Histories[1].Returns != 4 {
		t.Errorf("got %+v, want %v", listed, want)
	}

	if uploaded := uploadHistories[api.BasketResponse](t, basketPath, body(options), http.StatusOK, csv); uploaded.Price != listed.Price {
		t.Errorf("the file gives %v, the list %v", uploaded.Price, listed.Price)
	}
	if problem := uploadHistories[api.Problem](t, basketPath, body(options), http.StatusUnprocessableEntity, csv, csv); problem.Errors[0].Pointer != "/assets" {
		t.Errorf("a file too many gives %+v", problem)
	}
	wantFaults(t, s, basketPath, body(`"prices":[1,-1]`), "/assets/1/history/prices/1", "/assets/1/history/periods_per_year")
}

func TestExampleHistoriesPriceAndHaveADensity(t *testing.T) {
	files := []string{exampleFile(t, "alpha.csv"), exampleFile(t, "beta.csv")}
	if out := uploadHistories[api.BasketResponse](t, basketPath, exampleFile(t, "basket.json"), http.StatusOK, files...); !out.Converged {
		t.Errorf("got %+v", out)
	}
	out := uploadHistories[api.JointDensityResponse](t, jointDensityPath, pairBody(0.1, "{}", "{}", halfCorrelated), http.StatusOK, files...)
	if got := mass(out); math.Abs(got-1) > 0.005 || !out.Converged {
		t.Errorf("the mass is %v, with %+v", got, out.Accuracy)
	}
}
