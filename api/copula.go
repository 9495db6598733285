package api

import "math"

// The types of Copula.
const (
	Gaussian         Name = "gaussian"
	StudentT         Name = "student_t"
	Clayton          Name = "clayton"
	Gumbel           Name = "gumbel"
	Frank            Name = "frank"
	Independent      Name = "independent"
	Comonotonic      Name = "comonotonic"
	Countermonotonic Name = "countermonotonic"
)

// Copula is the dependence between two prices at maturity. Only the parameters of its Type are set.
type Copula struct {
	Type             Name     `json:"type"`
	Correlation      *float64 `json:"correlation,omitzero"`
	DegreesOfFreedom *float64 `json:"degrees_of_freedom,omitzero"`
	Theta            *float64 `json:"theta,omitzero"`
}

var (
	correlation = Parameter{Name: "correlation", Interval: Interval{Min: -1, Max: 1}}
	anyPositive = Interval{Max: math.MaxFloat64, OpenMin: true}
)

var copulas = []variant{
	{Gaussian, []Parameter{correlation}},
	{StudentT, []Parameter{correlation, {Name: "degrees_of_freedom", Interval: anyPositive}}},
	{Clayton, []Parameter{{Name: "theta", Interval: anyPositive}}},
	{Gumbel, []Parameter{{Name: "theta", Interval: Interval{Min: 1, Max: math.MaxFloat64}}}},
	{Frank, []Parameter{{Name: "theta", Interval: Interval{Min: -math.MaxFloat64, Max: math.MaxFloat64}}}},
	{Independent, nil}, {Comonotonic, nil}, {Countermonotonic, nil},
}

// Validate checks the copula, with c standing at it.
func (k *Copula) Validate(c Check) {
	c.variant(copulas, k.Type, []slot{
		{"correlation", &k.Correlation}, {"degrees_of_freedom", &k.DegreesOfFreedom}, {"theta", &k.Theta},
	}, false)
}
