package api

// The methods that a request may name.
const (
	Cos Name = "cos"
)

// EuropeanRequest is the body of /v1/price/european.
type EuropeanRequest struct {
	Market
	Horizon
	Model  Model  `json:"model"`
	Payoff Payoff `json:"payoff"`
	Precision
	Greeks bool `json:"greeks,omitzero"`
	// Method, if set, is the one used. Otherwise the engine chooses.
	Method *Name `json:"method,omitzero"`
}

// Validate implements Request.
func (r *EuropeanRequest) Validate(c Check) {
	r.Market.validate(c, &r.Model, r.Horizon.validate(c))
	r.Model.Validate(c.In("model"))
	r.Payoff.Validate(c.In("payoff"))
	r.Precision.validate(c)
	if r.Method != nil {
		c.OneOf("method", *r.Method, Cos)
	}
}

// EuropeanResponse is the answer of /v1/price/european.
type EuropeanResponse struct {
	Price float64 `json:"price"`
	Accuracy
	Forward float64 `json:"forward"`
	// ImpliedVolatility is set for a call or put whose price determines it.
	ImpliedVolatility *float64 `json:"implied_volatility,omitzero"`
	Greeks            *Greeks  `json:"greeks,omitzero"`
	Numerics          Numerics `json:"numerics"`
	Meta
}
