package vec

func cMulGeneric(dst, x, y Complex) {
	for i := range dst.Re {
		dst.Set(i, x.At(i)*y.At(i))
	}
}

func cDivGeneric(dst, x, y Complex) {
	for i := range dst.Re {
		a, b, c, d := x.Re[i], x.Im[i], y.Re[i], y.Im[i]
		scale := 1 / (c*c + d*d)
		dst.Re[i], dst.Im[i] = (a*c+b*d)*scale, (b*c-a*d)*scale
	}
}

func cAffineGeneric(dst Complex, a complex128, x Complex, b complex128) {
	for i := range dst.Re {
		dst.Set(i, a*x.At(i)+b)
	}
}

func cCombineGeneric(dst Complex, a float64, x Complex, b float64, y Complex) {
	for i := range dst.Re {
		dst.Re[i], dst.Im[i] = a*x.Re[i]+b*y.Re[i], a*x.Im[i]+b*y.Im[i]
	}
}

func cQuadraticGeneric(dst, z Complex, a, b, c float64) {
	for i := range dst.Re {
		v := z.At(i) * complex(a*z.Re[i]+b, a*z.Im[i])
		dst.Re[i], dst.Im[i] = real(v)+c, imag(v)
	}
}

func cScaleGeneric(dst, x Complex, s []float64) {
	for i := range dst.Re {
		dst.Re[i], dst.Im[i] = x.Re[i]*s[i], x.Im[i]*s[i]
	}
}
