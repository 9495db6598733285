package payoff_test

import (
	"math"
	"testing"

	"cosprice/internal/engine/model/modeltest"
	"cosprice/internal/engine/payoff"
)

func TestPayoffIsTheSumOfItsLegs(t *testing.T) {
	modeltest.Each(t, 200, func(t *testing.T, s modeltest.Source) {
		legs, price, want := make([]payoff.Leg, 1+s.IntN(6)), s.Between(0, 5), 0.0
		for i := range legs {
			leg := payoff.Leg{Kind: payoff.Kind(s.IntN(5)), Strike: s.OneOf(1, 2, 3, 4), Quantity: s.OneOf(-2, -1, 1)}
			gain := price - leg.Strike
			digital := (1 + math.Copysign(1, gain)) / 2
			legs[i] = leg
			want += leg.Quantity * map[payoff.Kind]float64{
				payoff.Call: max(gain, 0), payoff.Put: max(-gain, 0), payoff.Forward: gain,
				payoff.DigitalCall: digital, payoff.DigitalPut: 1 - digital,
			}[leg.Kind]
		}
		if got := payoff.New(legs...).At(price); math.Abs(got-want) > 1e-13 {
			t.Errorf("%+v pay %v at %v, want %v", legs, got, price, want)
		}
	})
}

func TestBounds(t *testing.T) {
	call := func(strike, quantity float64) payoff.Leg {
		return payoff.Leg{Kind: payoff.Call, Strike: strike, Quantity: quantity}
	}
	for name, c := range map[string]struct {
		legs   []payoff.Leg
		lo, hi float64
	}{
		"call":      {[]payoff.Leg{call(80, 1)}, 20, 100},
		"put":       {[]payoff.Leg{{Kind: payoff.Put, Strike: 120, Quantity: 1}}, 20, 120},
		"digital":   {[]payoff.Leg{{Kind: payoff.DigitalCall, Strike: 200, Quantity: 1}}, 0, 0.5},
		"butterfly": {[]payoff.Leg{call(115, 1), call(125, -2), call(135, 1)}, 0, 8},
		"forward":   {[]payoff.Leg{{Kind: payoff.Forward, Strike: 130, Quantity: 1}}, -30, -30},
	} {
		if lo, hi := payoff.New(c.legs...).Bounds(100); math.Abs(lo-c.lo)+math.Abs(hi-c.hi) > 1e-12 {
			t.Errorf("%s: [%v, %v], want [%v, %v]", name, lo, hi, c.lo, c.hi)
		}
	}
}
