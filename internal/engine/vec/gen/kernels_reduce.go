package main

var _ = register("reduce", func(out *File) {
	out.Reduction("Dot(x, y []float64) float64", "returns the sum of x[i]*y[i] over the length of x.", func(e *Element, sum Complex) {
		sum.Re.AddProduct(e.Real("x"), e.Real("y"))
	})
	out.Reduction("Sum(x []float64) float64", "returns the sum of x.", func(e *Element, sum Complex) {
		sum.Re.Increase(e.Real("x"))
	})
	out.Reduction("SumAbs(x []float64) float64", "returns the sum of |x[i]|.", func(e *Element, sum Complex) {
		sum.Re.Increase(e.Real("x").Abs())
	})
	out.Reduction("CDot(x, y Complex) complex128", "returns the sum of x[i]*y[i] over the length of x, with no conjugate.", func(e *Element, sum Complex) {
		// In this order each of the four interleaved runs needs few registers.
		re := e.Real("xRe")
		sum.Re.AddProduct(re, e.Real("yRe"))
		sum.Im.AddProduct(re, e.Real("yIm"))
		im := e.Real("xIm")
		sum.Re.SubProduct(im, e.Real("yIm"))
		sum.Im.AddProduct(im, e.Real("yRe"))
	})
})
