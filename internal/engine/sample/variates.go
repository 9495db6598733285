package sample

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// open draws a uniform number that is never 0 or 1.
func open(r *rand.Rand) float64 { return (float64(r.Uint64()>>12) + 0.5) * 0x1p-52 }

// poisson draws counts: by inversion for a small mean, which is nearly always one
// comparison, and by rejection in bounded time for a large one.
type poisson struct {
	mean, none float64
}

func newPoisson(mean float64) poisson { return poisson{mean, math.Exp(-mean)} }

func (p poisson) draw(r *rand.Rand) float64 {
	if p.mean > 30 {
		return distuv.Poisson{Lambda: p.mean, Src: r}.Rand()
	}
	n := 0.0
	for u, chance := open(r), p.none; u > chance && chance > 1e-20; chance *= p.mean / n {
		u -= chance
		n++
	}
	return n
}

// gamma draws with scale 1 (Marsaglia and Tsang 2000). A shape below 1 is raised by
// 1 and the draw shrunk to match, so a tiny shape underflows to 0 in one pass.
func gamma(r *rand.Rand, shape float64) float64 {
	if shape < 1 {
		return gamma(r, shape+1) * math.Exp(math.Log(open(r))/shape)
	}
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		z := r.NormFloat64()
		e := c * z
		if e <= -1 {
			continue
		}
		excess, u := e*(3+e*(3+e)), open(r) // (1+e)³ − 1
		if u < 1-0.0331*z*z*z*z || math.Log(u) < z*z/2+d*(3*math.Log1p(e)-excess) {
			return d * (1 + e) * (1 + e) * (1 + e)
		}
	}
}

// inverseGaussian draws with mean 1 (Michael, Schucany and Haas 1976). It finds the
// larger root, which needs no subtraction.
func inverseGaussian(r *rand.Rand, shape float64) float64 {
	z := r.NormFloat64()
	h := z * z / (2 * shape)
	root := 1 + h + math.Sqrt(h)*math.Sqrt(h+2)
	if open(r)*(1+root) < 1 {
		return root
	}
	return 1 / root
}

// temperedStable draws a positive stable variable with the Laplace transform
// e^(−weight·s^y) (Kanter 1975), and keeps a draw x with the chance e^(−x).
func temperedStable(r *rand.Rand, y, logWeight float64) float64 {
	for {
		angle, wait := math.Pi*open(r), -math.Log(open(r))
		power := logWeight - math.Log(math.Sin(angle)) + (1-y)*math.Log(math.Sin((1-y)*angle)/wait)
		if x := math.Sin(y*angle) * math.Exp(power/y); x <= r.ExpFloat64() {
			return x
		}
	}
}
