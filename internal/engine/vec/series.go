package vec

import "math"

// Phases sets dst[k] = e^(i k theta).
func Phases(dst Complex, theta float64) { phasesGeneric(dst, theta) }

func phasesGeneric(dst Complex, theta float64) {
	for k := range dst.Re {
		dst.Im[k], dst.Re[k] = math.Sincos(float64(k) * theta)
	}
}

// Horner sets dst[j] to the sum over k of coef[k] * z[j]^k. dst may be z but not coef.
func Horner(dst, coef, z Complex) { hornerGeneric(dst, coef, z) }

func hornerGeneric(dst, coef, z Complex) {
	for i := range dst.Re {
		var sum complex128
		point := z.At(i)
		for k := coef.Len() - 1; k >= 0; k-- {
			sum = sum*point + coef.At(k)
		}
		dst.Set(i, sum)
	}
}

// PowerSums sets dst[k] to the sum over j of z[j]^k. dst must not overlap z.
func PowerSums(dst, z Complex) { powerSumsGeneric(dst, z) }

func powerSumsGeneric(dst, z Complex) {
	dst.Clear()
	for j := range z.Re {
		point, power := z.At(j), complex(1, 0)
		for k := range dst.Re {
			dst.Set(k, dst.At(k)+power)
			power *= point
		}
	}
}
