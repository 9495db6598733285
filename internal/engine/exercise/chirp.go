package exercise

import (
	"math"

	"cosprice/internal/engine/vec"
)

// chirp sums a series whose frequencies mean reversion has scaled off the grid's, by
// Bluestein's convolution. The sum is not periodic, so beyond b it is blended into its
// own values below a. That makes it a smooth function on the period, as under a Lévy
// model, and the rest of the induction need not know the difference.
type chirp struct {
	*mesh
	stale                 bool
	before, kernel, after vec.Complex
	window                []float64
}

func newChirp(m *mesh, w *vec.Arena) *chirp {
	half := m.points / 2
	c := &chirp{mesh: m, before: w.Complex(m.terms), kernel: w.Complex(4 * half), after: w.Complex(3 * half), window: w.Floats(half)}
	const reach = 7.6 // the normal distribution is within 2e-14 of its limits there
	vec.Ramp(c.window, reach, -2*reach/float64(half))
	vec.NormalCDF(c.window, c.window)
	return c
}

// tune builds the three factors of e^(iωkj) = e^(iωk²/2) e^(−iω(j−k)²/2) e^(iωj²/2),
// for cells j − points/2.
func (c *chirp) tune(memory float64, w *vec.Arena) {
	size, rate := c.kernel.Len(), memory/float64(2*c.points)
	for j := range c.after.Im {
		// Whole turns come off exactly, or long grids would lose digits.
		square := float64(j) * float64(j)
		turns := float64(rate * square)
		c.after.Im[j] = 2 * math.Pi * (turns - math.RoundToEven(turns) + math.FMA(rate, square, -turns))
	}
	vec.SinCos(c.after.Im, c.after.Re, c.after.Im)

	c.kernel.Clear()
	vec.Affine(c.kernel.Re[:c.after.Len()], 1/float64(size), c.after.Re, 0)
	vec.Affine(c.kernel.Im[:c.after.Len()], -1/float64(size), c.after.Im, 0)
	for k := 1; k < c.terms; k++ {
		c.kernel.Set(size-k, c.kernel.At(k))
	}
	vec.FFT(c.kernel, w)

	vec.Phases(c.before, math.Pi*((memory-1)*c.a/(c.b-c.a)-memory))
	vec.CMul(c.before, c.before, c.after.Slice(0, c.terms))
	if c.tilt > 0 { // the series comes with e^(tilt·memory·y), and the grid with e^(−tilt·y)
		defer w.Reset(w.Mark())
		rate, factor := c.tilt*(memory-1), w.Floats(c.after.Len())
		vec.Ramp(factor, rate*(2*c.a-c.b), rate*c.h)
		vec.Exp(factor, factor)
		vec.CScale(c.after, c.after, factor)
	}
	c.stale = false
}

func (c *chirp) sum(period []float64, t *transition, coef []float64, w *vec.Arena) {
	if c.stale {
		c.tune(t.memory, w)
	}
	defer w.Reset(w.Mark())
	half, z := c.points/2, w.Complex(c.kernel.Len())
	head := z.Slice(0, c.terms)
	vec.CScale(head, t.noise, coef)
	vec.CMul(head, head, c.before)
	z.Slice(c.terms, z.Len()).Clear()
	vec.FFT(z, w)
	vec.CMul(z, z, c.kernel)
	vec.IFFT(z, w)
	z = z.Slice(0, 3*half)
	vec.CMul(z, z, c.after)

	below, inside, above := z.Re[:half], z.Re[half:2*half], z.Re[2*half:]
	copy(period, inside)
	vec.Combine(above, 1, above, -1, below)
	vec.MulAdd(period[half:], c.window, above, below)
}
