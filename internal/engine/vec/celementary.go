package vec

import (
	"math"
	"math/cmplx"
)

// CSqrt sets dst to the principal square root of x.
func CSqrt(dst, x Complex) { cSqrtGeneric(dst, x) }

func cSqrtGeneric(dst, x Complex) {
	for i := range dst.Re {
		dst.Set(i, cmplx.Sqrt(x.At(i)))
	}
}

// CExp sets dst = e^x.
func CExp(dst, x Complex) { cExpGeneric(dst, x) }

func cExpGeneric(dst, x Complex) {
	for i := range dst.Re {
		r := math.Exp(x.Re[i])
		sin, cos := math.Sincos(x.Im[i])
		dst.Re[i], dst.Im[i] = r*cos, r*sin
	}
}

// CExpm1 sets dst = e^x - 1, without cancellation for small x.
func CExpm1(dst, x Complex) { cExpm1Generic(dst, x) }

func cExpm1Generic(dst, x Complex) {
	for i := range dst.Re {
		m := math.Expm1(x.Re[i])
		r := math.Exp(x.Re[i])
		sin, cos := math.Sincos(x.Im[i] / 2)
		dst.Re[i], dst.Im[i] = m-2*sin*sin*r, 2*sin*cos*r
	}
}

// CLog1p sets dst to the principal logarithm of 1 + x, without cancellation for small x.
func CLog1p(dst, x Complex) { cLog1pGeneric(dst, x) }

func cLog1pGeneric(dst, x Complex) {
	for i := range dst.Re {
		a, b := x.Re[i], x.Im[i]
		if norm := (1+a)*(1+a) + b*b; norm < 0.5 {
			dst.Re[i] = 0.5 * math.Log(norm)
		} else {
			dst.Re[i] = 0.5 * math.Log1p(a*(2+a)+b*b)
		}
		dst.Im[i] = math.Atan2(b, 1+a)
	}
}
