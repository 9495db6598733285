package calibrate

import "math"

// Parameter is the box that one parameter is searched in.
//
// The search moves in asinh((value − origin)/unit): like the value itself near the
// origin, so that it can be reached and left, and like its logarithm far from it.
type Parameter struct {
	Name         string
	Low, High    float64
	origin, unit float64
}

func (p Parameter) coordinate(value float64) float64 { return math.Asinh((value - p.origin) / p.unit) }

func (p Parameter) value(x float64) float64 {
	return max(p.Low, min(p.High, p.origin+p.unit*math.Sinh(x)))
}

// Family is what the search knows of one type of model.
type Family struct {
	Parameters []Parameter
	// guess maps a point of the unit cube to parameters that give about the market's variance.
	guess func(m level, u []float64) []float64
	// The search ends when so many descents have found the best minimum, or after runs.
	agree, runs int
	// lognormal prices keep their relative accuracy however small they are.
	lognormal bool
}

// level is the scale of a market.
type level struct {
	strike           float64 // a middle one of the longest maturity
	short, mid, long float64 // volatilities near the money, by maturity
	horizon          float64 // a typical maturity
}

// deviation is that of the log price at the horizon.
func (m level) deviation() float64 { return m.mid * math.Sqrt(m.horizon) }

func between(u, low, high float64) float64 { return low + u*(high-low) }

func logBetween(u, low, high float64) float64 { return low * math.Pow(high/low, u) }

var (
	volatility = Parameter{"volatility", 1e-4, 50, 0, 0.02}
	intensity  = Parameter{"jump_intensity", 0, 5000, 0, 0.02}
	jumpMean   = Parameter{"jump_mean", -5, 2, 0, 0.2}
	jumpStdDev = Parameter{"jump_stddev", 0, 3, 0, 0.1}
	v0         = Parameter{"v0", 1e-8, 1000, 0, 1e-3}
	kappa      = Parameter{"kappa", 0, 1000, 0, 0.3}
	theta      = Parameter{"theta", 1e-8, 1000, 0, 1e-3}
	sigma      = Parameter{"sigma", 1e-4, 100, 0, 0.1}
	rho        = Parameter{"rho", -0.999, 0.999, 0, 0.7}
)

// Families has a Family for each type of model.
var Families = map[string]Family{
	"black_scholes": {[]Parameter{volatility}, guessBlackScholes, 2, 2, true},
	"merton":        {[]Parameter{volatility, intensity, jumpMean, jumpStdDev}, guessMerton, 6, 14, false},
	"kou": {[]Parameter{
		volatility, intensity, {"up_probability", 0, 1, 0, 0.3}, {"up_rate", 1.01, 1e4, 1, 0.5}, {"down_rate", 0.05, 1e4, 0, 0.5},
	}, guessKou, 4, 10, false},
	"variance_gamma": {[]Parameter{
		{"sigma", 1e-4, 50, 0, 0.05}, {"nu", 0, 50, 0, 1e-3}, {"theta", -100, 100, 0, 0.2},
	}, guessVarianceGamma, 2, 4, false},
	"cgmy": {[]Parameter{
		{"c", 1e-8, 1e5, 0, 1e-4}, {"g", 0.01, 1e4, 0, 0.5}, {"m", 1.01, 1e4, 1, 0.5}, {"y", 0, 1.99, 0, 1}, {"volatility", 0, 50, 0, 0.05},
	}, guessCGMY, 2, 6, false},
	"nig": {[]Parameter{
		{"alpha", 0.51, 1e5, 0, 0.5}, {"beta", -1e5, 1e5, 0, 3}, {"delta", 1e-6, 1e5, 0, 1e-3},
	}, guessNIG, 4, 10, false},
	"heston": {[]Parameter{v0, kappa, theta, sigma, rho}, guessHeston, 2, 6, false},
	"bates":  {[]Parameter{v0, kappa, theta, sigma, rho, intensity, jumpMean, jumpStdDev}, guessBates, 10, 30, false},
	"mean_reverting": {[]Parameter{
		volatility, {"reversion_speed", 0, 1e4, 0, 0.1}, {"long_run_level", 1e-50, 1e50, 0, 1e-51},
	}, guessMeanReverting, 6, 16, true},
}

func guessBlackScholes(m level, u []float64) []float64 {
	return []float64{m.mid * logBetween(u[0], 0.5, 2)}
}

// guessJumps returns normal jumps that carry the given share of the variance.
func guessJumps(m level, share float64, u []float64) []float64 {
	size, angle := min(1, logBetween(u[0], 0.3*m.deviation(), max(3*m.deviation(), 0.6))), between(u[1], -1.5, 1.3)
	return []float64{share * m.mid * m.mid / (size * size), size * math.Sin(angle), size * math.Cos(angle)}
}

func guessMerton(m level, u []float64) []float64 {
	share := between(u[0], 0.1, 0.8)
	return append([]float64{m.mid * math.Sqrt(1-share)}, guessJumps(m, share, u[1:])...)
}

func guessKou(m level, u []float64) []float64 {
	share, p := between(u[0], 0.1, 0.8), between(u[1], 0.1, 0.7)
	up, down := min(0.5, m.deviation()*logBetween(u[2], 0.2, 1.5)), m.deviation()*logBetween(u[3], 0.2, 2)
	return []float64{m.mid * math.Sqrt(1-share), share * m.mid * m.mid / (2*p*up*up + 2*(1-p)*down*down), p, 1 / up, 1 / down}
}

func guessVarianceGamma(m level, u []float64) []float64 {
	nu, angle := m.horizon*logBetween(u[0], 0.05, 2), between(u[1], -1, 0.6)
	return []float64{m.mid * math.Cos(angle), nu, m.mid * math.Sin(angle) / math.Sqrt(nu)}
}

func guessCGMY(m level, u []float64) []float64 {
	y, down, up := between(u[0], 0.3, 1.6), logBetween(u[1], 0.2, 3)/m.deviation(), 1+logBetween(u[2], 0.5, 5)/m.deviation()
	c := m.mid * m.mid / (math.Gamma(2-y) * (math.Pow(down, y-2) + math.Pow(up, y-2)))
	return []float64{c, down, up, y, m.mid * between(u[3], 0.1, 0.7)}
}

func guessNIG(m level, u []float64) []float64 {
	alpha, skew := 2+logBetween(u[0], 0.5, 6)/m.deviation(), between(u[1], -0.8, 0.7)
	return []float64{alpha, skew * alpha, m.mid * m.mid * alpha * math.Pow(1-skew*skew, 1.5)}
}

func guessHeston(m level, u []float64) []float64 {
	return []float64{
		m.short * m.short, logBetween(u[0], 0.2, 4) / m.horizon, m.long * m.long * logBetween(u[1], 0.9, 1.6),
		m.mid / math.Sqrt(m.horizon) * logBetween(u[2], 0.6, 4), between(u[3], -0.9, 0.5),
	}
}

func guessBates(m level, u []float64) []float64 {
	share, p := between(u[4], 0.05, 0.6), guessHeston(m, u)
	p[0], p[2] = p[0]*(1-share), p[2]*(1-share)
	return append(p, guessJumps(m, share, u[5:])...)
}

func guessMeanReverting(m level, u []float64) []float64 {
	return []float64{
		max(m.short, 0.1) * logBetween(u[0], 0.5, 3), logBetween(u[1], 0.1, 5) / m.horizon, m.strike * math.Exp(between(u[2], -0.4, 0.4)),
	}
}

// halton returns point n of a sequence that fills the unit cube evenly, from its centre on.
func halton(n int) []float64 {
	bases := [...]int{2, 3, 5, 7, 11, 13, 17, 19}
	u := make([]float64, len(bases))
	for d, base := range bases {
		u[d] = 0.5
		// The multiplier spreads the first points of the larger bases.
		for rest, scale := n, 1.0; rest > 0; rest /= base {
			scale /= float64(base)
			u[d] += scale * float64(rest*(1+base/3)%base)
		}
		u[d] -= math.Floor(u[d])
	}
	return u
}
