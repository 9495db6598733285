package vec

import "math"

// Ramp sets dst[i] = x0 + i*dx.
func Ramp(dst []float64, x0, dx float64) { rampGeneric(dst, x0, dx) }

func rampGeneric(dst []float64, x0, dx float64) {
	for i := range dst {
		dst[i] = x0 + float64(i)*dx
	}
}

// Affine sets dst = a*x + b.
func Affine(dst []float64, a float64, x []float64, b float64) { affineGeneric(dst, a, x, b) }

func affineGeneric(dst []float64, a float64, x []float64, b float64) {
	for i := range dst {
		dst[i] = a*x[i] + b
	}
}

// Combine sets dst = a*x + b*y.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	combineGeneric(dst, a, x, b, y)
}

func combineGeneric(dst []float64, a float64, x []float64, b float64, y []float64) {
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

// Mul sets dst = x*y.
func Mul(dst, x, y []float64) { mulGeneric(dst, x, y) }

func mulGeneric(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

// Div sets dst = x/y, correctly rounded.
func Div(dst, x, y []float64) { divGeneric(dst, x, y) }

func divGeneric(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] / y[i]
	}
}

// MulAdd sets dst = x*y + z.
func MulAdd(dst, x, y, z []float64) { mulAddGeneric(dst, x, y, z) }

func mulAddGeneric(dst, x, y, z []float64) {
	for i := range dst {
		dst[i] = x[i]*y[i] + z[i]
	}
}

// Max sets dst to the larger of x and y, or NaN if either is NaN.
func Max(dst, x, y []float64) { maxGeneric(dst, x, y) }

func maxGeneric(dst, x, y []float64) {
	for i := range dst {
		dst[i] = max(x[i], y[i])
	}
}

// Sqrt sets dst to the square root of x, correctly rounded.
func Sqrt(dst, x []float64) { sqrtGeneric(dst, x) }

func sqrtGeneric(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Sqrt(x[i])
	}
}
