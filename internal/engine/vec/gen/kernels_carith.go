package main

var _ = register("carith", func(out *File) {
	out.Elementwise("CMul(dst, x, y Complex)", "sets dst = x*y.", func(e *Element) {
		e.SetComplex("dst", e.Complex("x").Mul(e.Complex("y")))
	})
	out.Elementwise("CDiv(dst, x, y Complex)", `sets dst = x/y, for moduli between 1e-140 and 1e140.
Largest error measured: 3.6 ulps of the modulus.`, func(e *Element) {
		e.SetComplex("dst", e.Complex("x").Div(e.Complex("y")))
	})
	out.Elementwise("CAffine(dst Complex, a complex128, x Complex, b complex128)", "sets dst = a*x + b.", func(e *Element) {
		e.SetComplex("dst", e.Complex("x").FMA(e.Complex("a"), e.Complex("b")))
	})
	out.Elementwise("CCombine(dst Complex, a float64, x Complex, b float64, y Complex)", "sets dst = a*x + b*y.", func(e *Element) {
		e.SetComplex("dst", e.Complex("x").ScaleAdd(e.Real("a"), e.Complex("y").Scale(e.Real("b"))))
	})
	out.Elementwise("CQuadratic(dst, z Complex, a, b, c float64)", "sets dst = a*z² + b*z + c.", func(e *Element) {
		z, a := e.Complex("z"), e.Real("a")
		w := Complex{z.Re.FMA(a, e.Real("b")), z.Im.Mul(a)}
		e.SetComplex("dst", Complex{z.Im.FNMA(w.Im, z.Re.FMA(w.Re, e.Real("c"))), z.Im.FMA(w.Re, z.Re.Mul(w.Im))})
	})
	out.Elementwise("CScale(dst, x Complex, s []float64)", "sets dst = x*s.", func(e *Element) {
		e.SetComplex("dst", e.Complex("x").Scale(e.Real("s")))
	})
})
