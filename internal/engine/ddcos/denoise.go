package ddcos

import (
	"slices"

	"cosprice/internal/engine/vec"
)

// Denoise fades out the cosine and sine terms of a series of these samples that are
// only sampling noise, and returns how many terms are left.
func (s Samples) Denoise(phi vec.Complex, w *vec.Arena) int {
	defer w.Reset(w.Mark())
	faded := w.Complex(phi.Len())
	s.taper(faded.Re, phi)
	s.taper(faded.Im, vec.Complex{Re: phi.Im, Im: phi.Re})
	phi.CopyFrom(faded)
	slices.Reverse(faded.Re)
	return phi.Len() - slices.IndexFunc(faded.Re, func(term float64) bool { return term != 0 })
}
