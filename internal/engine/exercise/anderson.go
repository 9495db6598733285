package exercise

// mixer speeds up a fixed-point iteration by Anderson's method, with a memory of two
// steps: it takes the mix of the last three images whose residuals mix to the least.
type mixer struct {
	images, residuals [3][]float64 // the latest first
	held              int
}

// next returns where to put the next image and its weighted residual.
func (m *mixer) next() (image, residual []float64) {
	m.images = [3][]float64{m.images[2], m.images[0], m.images[1]}
	m.residuals = [3][]float64{m.residuals[2], m.residuals[0], m.residuals[1]}
	m.held = min(m.held+1, 3)
	return m.images[0], m.residuals[0]
}

// forget keeps only the latest image.
func (m *mixer) forget() { m.held = 1 }

// mix sets x to the next point, at no less than half the image.
func (m *mixer) mix(x []float64) {
	if m.held < 3 {
		copy(x, m.images[0])
		return
	}
	var aa, ab, bb, af, bf float64
	for i, f := range m.residuals[0] {
		a, b := f-m.residuals[1][i], f-m.residuals[2][i]
		aa, ab, bb, af, bf = aa+a*a, ab+a*b, bb+b*b, af+a*f, bf+b*f
	}
	var s, t float64
	if det := aa*bb - ab*ab; det > 1e-10*aa*bb {
		s, t = (af*bb-bf*ab)/det, (bf*aa-af*ab)/det
	}
	for i, g := range m.images[0] {
		x[i] = max(g/2, g-s*(g-m.images[1][i])-t*(g-m.images[2][i]))
	}
}
