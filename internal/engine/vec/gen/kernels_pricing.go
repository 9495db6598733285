package main

// These fuse steps that every quote takes, as a call costs as much as 100 elements.
var _ = register("pricing", func(out *File) {
	out.Elementwise("Riccati(dst, z Complex, t, kappa, sigma, rho, onEnd, onIntegral float64)", `solves B′ = q/2 − βB + σ²B²/2 from B(0) = 0, where q = z² − z and β = κ − ρσz,
and sets dst = onEnd × B(t) + onIntegral × ∫B. κ and σ must be at least 1e-30. With
d = √(β² − σ²q), r = (β − d)/σ², E = (1 − e^(−dt))/d and x = σ²rE/2,

	B = qE/(2(1 + x)),  ∫B = rt − 2 ln(1 + x)/σ².

This form never meets the logarithm's branch cut, and nothing cancels as σ → 0.
Away from the zeros and poles of B it is within 16 ulps of its twin.`, riccati)
	out.Elementwise("KinkWeights(dst Complex, x, u []float64, scale float64)", "sets dst = scale × x × (1 + i/u)/(1 + u²), for u from 1e-100 to 1e100.\nIt is within 4 ulps of its twin.", func(e *Element) {
		u := e.Real("u")
		im := e.Real("x").Mul(e.Real("scale")).Mul(u.FMA(u, 1).Mul(u).Recip())
		e.SetComplex("dst", Complex{im.Mul(u), im})
	})
})

func riccati(e *Element) {
	z, kappa, sigma, rho, t := e.Complex("z"), e.Real("kappa"), e.Real("sigma"), e.Real("rho"), e.Real("t")
	noise, tied, one := sigma.Mul(sigma), rho.Mul(sigma), e.Const(1)
	// d² as a polynomial in z, whose leading term vanishes exactly at ρ = ±1.
	square := noise.Mul(rho.Sub(1)).Mul(rho.Add(1))
	inner := Complex{z.Re.FMA(square, tied.FNMA(kappa.Add(kappa), noise)), z.Im.Mul(square)}
	d := Complex{z.Im.FNMA(inner.Im, z.Re.FMA(inner.Re, kappa.Mul(kappa))), z.Im.FMA(inner.Re, z.Re.Mul(inner.Im))}.Sqrt()
	beta := Complex{z.Re.FNMA(tied, kappa), z.Im.Mul(tied).Neg()}
	q := z.Mul(Complex{z.Re.Sub(1), z.Im})

	// r is also q/(β + d). Of the two forms, take the one that adds like signs.
	quotient, overNoise, negative := q.Div(beta.Add(d)), noise.Recip(), beta.Re.Less(0)
	difference := beta.Sub(d).Scale(overNoise)
	r := Complex{negative.Select(difference.Re, quotient.Re), negative.Select(difference.Im, quotient.Im)}

	half := d.Scale(t.Neg()).Expm1().Div(d.Scale(-2)) // E/2
	x := r.Mul(half).Scale(noise)
	end := q.Mul(half).Div(Complex{x.Re.Add(one), x.Im})
	integral := x.Log1p().ScaleAdd(overNoise.Mul(-2), r.Scale(t))
	e.SetComplex("dst", end.ScaleAdd(e.Real("onEnd"), integral.Scale(e.Real("onIntegral"))))
}
