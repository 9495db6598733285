package vec

import (
	"math"
	"math/cmplx"
)

func cSqrtGeneric(dst, x Complex) {
	for i := range dst.Re {
		dst.Set(i, cmplx.Sqrt(x.At(i)))
	}
}

func cExpGeneric(dst, x Complex) {
	for i := range dst.Re {
		r := exp(x.Re[i])
		sin, cos := math.Sincos(x.Im[i])
		dst.Re[i], dst.Im[i] = r*cos, r*sin
	}
}

func cExpm1Generic(dst, x Complex) {
	for i := range dst.Re {
		m := math.Expm1(x.Re[i])
		r := exp(x.Re[i])
		sin, cos := math.Sincos(x.Im[i] / 2)
		dst.Re[i], dst.Im[i] = m-2*sin*sin*r, 2*sin*cos*r
	}
}

func cLog1pGeneric(dst, x Complex) {
	for i := range dst.Re {
		a, b := x.Re[i], x.Im[i]
		if norm := (1+a)*(1+a) + b*b; norm < 0.5 {
			dst.Re[i] = 0.5 * math.Log(norm)
		} else {
			dst.Re[i] = 0.5 * math.Log1p(a*(2+a)+b*b)
		}
		dst.Im[i] = atan2(b, 1+a)
	}
}
