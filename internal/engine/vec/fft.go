package vec

// FFT replaces z[k] by the sum over j of z[j] e^(-2πi jk/n), where n = z.Len()
// is a power of two. It borrows scratch memory from w.
func FFT(z Complex, w *Arena) {
	n := z.Len()
	if n&(n-1) != 0 {
		panic("vec: FFT length is not a power of two")
	}
	defer w.Reset(w.Mark())
	roots := w.Complex(n / 2)
	Phases(roots, -2*3.141592653589793/float64(n))
	src, dst := z, w.Complex(n)
	for s := 1; s < n; s *= 2 {
		for i := range n / 2 {
			p := i &^ (s - 1)
			a, b := src.At(i), src.At(i+n/2)
			dst.Set(i+p, a+b)
			dst.Set(i+p+s, (a-b)*roots.At(p))
		}
		src, dst = dst, src
	}
	z.CopyFrom(src)
}

// IFFT is FFT with the opposite sign. It does not divide by n.
func IFFT(z Complex, w *Arena) { FFT(Complex{z.Im, z.Re}, w) }
