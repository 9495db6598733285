package model

import "math"

// Market is today's price of the asset and the rates, continuously compounded.
type Market struct {
	Spot, Rate, Yield float64
}

// Discount is today's value of 1 paid at t.
func (m Market) Discount(t float64) float64 { return math.Exp(-m.Rate * t) }

// Forward is the expected price at some time, with the derivatives of its logarithm.
type Forward struct {
	Price           float64
	LogSpot         float64 // by ln(spot)
	Time, Rate, Vol float64
}

// ownDrift is a model whose drift is not set by the cost of carry.
type ownDrift interface {
	forward(spot, t float64) Forward
}

// ForwardOf returns the forward for delivery at t.
func ForwardOf(law Law, m Market, t float64) Forward {
	if own, ok := law.(ownDrift); ok {
		return own.forward(m.Spot, t)
	}
	carry := m.Rate - m.Yield
	return Forward{Price: m.Spot * math.Exp(carry*t), LogSpot: 1, Time: carry, Rate: t}
}
