package basket

import (
	"math"
	"testing"

	"cosprice/internal/engine/copula"
	"cosprice/internal/engine/model"
	"cosprice/internal/engine/vec"
)

func (g Greeks) list() []float64 {
	return []float64{g.Delta[0], g.Delta[1], g.Gamma[0], g.Gamma[1], g.CrossGamma}
}

func TestGreeksMatchMargrabe(t *testing.T) {
	for _, c := range []struct {
		m        Lognormal
		forwards [2]float64
	}{
		{Lognormal{[2]float64{0.2, 0.3}, 0.5}, [2]float64{100, 95}},
		{Lognormal{[2]float64{0.2, 0.2}, 0.999}, [2]float64{100, 99.5}},
		{Lognormal{[2]float64{0.2, 0.3}, -0.999}, [2]float64{100, 120}},
		{Lognormal{[2]float64{0.2, 0.3}, 1}, [2]float64{100, 95}},
		{Lognormal{[2]float64{0.2, 0.3}, -1}, [2]float64{100, 95}},
		{Lognormal{[2]float64{0, 0.3}, 0.5}, [2]float64{100, 95}},
		{Lognormal{[2]float64{0.002, 0.003}, 0.3}, [2]float64{2e-5, 2.002e-5}},
		{Lognormal{[2]float64{2, 2.5}, 0}, [2]float64{1e5, 100}},
	} {
		f, s := c.forwards, c.m.spreadWidth()
		d := math.Log(f[0]/f[1])/s + s/2
		bell := f[0] * math.Exp(-d*d/2) / math.Sqrt(2*math.Pi) / s
		want := []float64{normal(d), -normal(d - s), bell / f[0] / f[0], bell / f[1] / f[1], -bell / f[0] / f[1], -bell * c.m.StdDev[0] * c.m.StdDev[1]}

		o, w := Option{Kind: SpreadCall, Forwards: f}, vec.NewArena()
		gaussian, laws := c.m.parts()
		joined := join(t, gaussian, laws, 1, o, o.GreekTolerance(), w)
		for method, pair := range map[string]func(float64) Pair{
			"series": func(rho float64) Pair { return Series2D{Joint: Lognormal{c.m.StdDev, rho}} },
			"copula": func(rho float64) Pair {
				moved, _ := copula.NewGaussian(rho)
				return Joined{moved, joined.Marginals}
			},
		} {
			g, _ := Differentiate(t.Context(), pair(c.m.Correlation), o, c.m.StdDev, o.GreekTolerance())
			slope, _ := CorrelationSensitivity(t.Context(), pair, c.m.Correlation, o, o.GreekTolerance())
			for i, got := range append(g.list(), slope) {
				if !(math.Abs(got-want[i]) <= 1e-6*math.Abs(want[i])+1e-13*bell) {
					t.Errorf("%s, %+v: Greek %d is %v, want %v", method, c, i, got, want[i])
				}
			}
		}
		w.Release()
	}
}

// A price is of degree one in the forwards and the strike, which ties the deltas to the price.
func TestDeltasObeyEuler(t *testing.T) {
	laws := [2]model.Law{
		&model.VarianceGamma{Sigma: 0.2, Nu: 0.3, Theta: -0.1},
		&model.Heston{V0: 0.04, Kappa: 2, Theta: 0.05, Sigma: 0.4, Rho: -0.6},
	}
	clayton, _ := copula.NewClayton(2)
	o, w := Option{Kind: SpreadPut, Forwards: [2]float64{100, 102}}, vec.NewArena()
	defer w.Release()
	pair := join(t, clayton, laws, 0.1, o, o.GreekTolerance(), w)
	g, _ := Differentiate(t.Context(), pair, o, [2]float64{0.06, 0.06}, o.GreekTolerance())
	if got, want := 100*g.Delta[0]+102*g.Delta[1], expect(t, pair, o, 1e-9).Value; math.Abs(got-want) > 1e-5 {
		t.Errorf("the deltas give %v, the price is %v", got, want)
	}
	if got, want := 100*g.Gamma[0], -102*g.CrossGamma; math.Abs(got-want) > 1e-5*want {
		t.Errorf("gamma gives %v, cross gamma %v", got, want)
	}
}

func TestGreeksAtMaturity(t *testing.T) {
	o := Option{BasketCall, 90, [2]float64{0.3, 0.7}, [2]float64{100, 95}}
	g, _ := Differentiate(t.Context(), Joined{copula.Independent{}, [2]Marginal{certain, certain}}, o, [2]float64{}, o.GreekTolerance())
	for i, want := range []float64{0.3, 0.7, 0, 0, 0} {
		if got := g.list()[i]; !(math.Abs(got-want) <= 1e-9) {
			t.Errorf("Greek %d is %v, want %v", i, got, want)
		}
	}
}
