package vec

// Complex is an array of complex numbers, with its real and imaginary parts in
// separate slices of equal length.
type Complex struct{ Re, Im []float64 }

// Len returns the number of elements.
func (z Complex) Len() int { return len(z.Re) }

// Slice returns elements i to j-1, sharing their memory.
func (z Complex) Slice(i, j int) Complex { return Complex{z.Re[i:j], z.Im[i:j]} }

// At returns element i.
func (z Complex) At(i int) complex128 { return complex(z.Re[i], z.Im[i]) }

// Set stores c as element i.
func (z Complex) Set(i int, c complex128) { z.Re[i], z.Im[i] = real(c), imag(c) }

// Clear sets every element to zero.
func (z Complex) Clear() {
	clear(z.Re)
	clear(z.Im)
}

// CopyFrom copies as many elements as both arrays have.
func (z Complex) CopyFrom(src Complex) {
	copy(z.Re, src.Re)
	copy(z.Im, src.Im)
}
