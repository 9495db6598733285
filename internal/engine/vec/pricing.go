package vec

import "math/cmplx"

func riccatiGeneric(dst, z Complex, t, kappa, sigma, rho, onEnd, onIntegral float64) {
	noise := sigma * sigma
	square, linear := noise*(rho-1)*(rho+1), noise-2*kappa*rho*sigma
	for i := range dst.Re {
		z := z.At(i)
		d := cmplx.Sqrt(z*(scale(z, square)+complex(linear, 0)) + complex(kappa*kappa, 0))
		beta, q := complex(kappa, 0)-scale(z, rho*sigma), z*(z-1)
		r := scale(beta-d, 1/noise)
		if real(beta) >= 0 {
			r = divide(q, beta+d)
		}
		half := divide(cExpm1(scale(d, -t)), scale(d, -2))
		x := scale(r*half, noise)
		dst.Set(i, scale(divide(q*half, 1+x), onEnd)+scale(scale(r, t)-scale(cLog1p(x), 2/noise), onIntegral))
	}
}

func scale(z complex128, s float64) complex128 { return complex(real(z)*s, imag(z)*s) }

// divide is several times as fast as the operator, which guards a wider range.
func divide(x, y complex128) complex128 {
	return scale(x*cmplx.Conj(y), 1/(real(y)*real(y)+imag(y)*imag(y)))
}

func kinkWeightsGeneric(dst Complex, x, u []float64, scale float64) {
	for i := range dst.Re {
		im := scale * x[i] / ((1 + u[i]*u[i]) * u[i])
		dst.Re[i], dst.Im[i] = im*u[i], im
	}
}
