package api

// The types of Payoff. The first five are also the types of Leg.
const (
	Call        Name = "call"
	Put         Name = "put"
	DigitalCall Name = "digital_call"
	DigitalPut  Name = "digital_put"
	Forward     Name = "forward"
	Straddle    Name = "straddle"
	BullSpread  Name = "bull_spread"
	Butterfly   Name = "butterfly"
	Swing       Name = "swing"
	Legs        Name = "legs"
)

const maxLegs = 1000

// Payoff is what a contract pays on exercise. Only the parameters of its Type are set.
type Payoff struct {
	Type        Name     `json:"type"`
	Strike      *float64 `json:"strike,omitzero"`
	LowerStrike *float64 `json:"lower_strike,omitzero"`
	UpperStrike *float64 `json:"upper_strike,omitzero"`
	Width       *float64 `json:"width,omitzero"`
	MinPrice    *float64 `json:"min_price,omitzero"`
	PutStrike   *float64 `json:"put_strike,omitzero"`
	CallStrike  *float64 `json:"call_strike,omitzero"`
	MaxPrice    *float64 `json:"max_price,omitzero"`
	Legs        []Leg    `json:"legs,omitempty"`
}

// Leg is a quantity of one simple contract; a negative quantity is sold.
type Leg struct {
	Type     Name    `json:"type"`
	Strike   float64 `json:"strike"`
	Quantity float64 `json:"quantity"`
}

var (
	pricesOrZero = Interval{Max: prices.Max}
	oneStrike    = []Parameter{{Name: "strike", Interval: prices}}
)

var payoffs = []variant{
	{Call, oneStrike}, {Put, oneStrike}, {Straddle, oneStrike}, {DigitalCall, oneStrike}, {DigitalPut, oneStrike},
	{Forward, []Parameter{{Name: "strike", Interval: pricesOrZero}}},
	{BullSpread, []Parameter{{Name: "lower_strike", Interval: prices}, {Name: "upper_strike", Interval: prices}}},
	{Butterfly, []Parameter{{Name: "strike", Interval: prices}, {Name: "width", Interval: prices}}},
	{Swing, []Parameter{
		{Name: "min_price", Interval: pricesOrZero}, {Name: "put_strike", Interval: prices},
		{Name: "call_strike", Interval: prices}, {Name: "max_price", Interval: prices},
	}},
	{Legs, nil},
}

// IsVanilla reports whether the payoff is a call or a put.
func (p *Payoff) IsVanilla() bool { return p.Type == Call || p.Type == Put }

// Validate checks the payoff, with c standing at it.
func (p *Payoff) Validate(c Check) {
	c.variant(payoffs, p.Type, []slot{
		{"strike", &p.Strike}, {"lower_strike", &p.LowerStrike}, {"upper_strike", &p.UpperStrike}, {"width", &p.Width},
		{"min_price", &p.MinPrice}, {"put_strike", &p.PutStrike}, {"call_strike", &p.CallStrike}, {"max_price", &p.MaxPrice},
	}, false)
	switch p.Type {
	case BullSpread:
		c.ordered("lower_strike", p.LowerStrike, "upper_strike", p.UpperStrike, true)
	case Butterfly:
		if p.Width != nil && p.Strike != nil && !c.Failed("strike") && *p.Width > *p.Strike {
			c.Fail("width", "must not be more than strike (%v), got %v", *p.Strike, *p.Width)
		}
	case Swing:
		c.ordered("min_price", p.MinPrice, "put_strike", p.PutStrike, true)
		c.ordered("put_strike", p.PutStrike, "call_strike", p.CallStrike, false)
		c.ordered("call_strike", p.CallStrike, "max_price", p.MaxPrice, true)
	case Legs:
		if c.Length("legs", len(p.Legs), 1, maxLegs) {
			for i, leg := range p.Legs {
				leg.validate(c.Item("legs", i))
			}
		}
	}
	if p.Legs != nil && p.Type != Legs && !c.Failed("type") {
		c.Fail("legs", "is not a parameter of %s", p.Type)
	}
}

func (l Leg) validate(c Check) {
	c.OneOf("type", l.Type, Call, Put, DigitalCall, DigitalPut, Forward)
	if l.Type == Forward {
		c.Within("strike", l.Strike, pricesOrZero)
	} else {
		c.Within("strike", l.Strike, prices)
	}
	c.Within("quantity", l.Quantity, amounts)
}

// ordered checks that the second number is above the first, or equal to it unless strict.
func (c Check) ordered(lowField string, low *float64, field string, high *float64, strict bool) {
	switch {
	case low == nil || high == nil || *high > *low || c.Failed(lowField):
	case strict:
		c.Fail(field, "must be more than %s (%v), got %v", lowField, *low, *high)
	case *high < *low:
		c.Fail(field, "must not be less than %s (%v), got %v", lowField, *low, *high)
	}
}
