package vec

import "math"

// Exp sets dst = e^x.
func Exp(dst, x []float64) { expGeneric(dst, x) }

func expGeneric(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Exp(x[i])
	}
}

// Log sets dst to the natural logarithm of x.
func Log(dst, x []float64) { logGeneric(dst, x) }

func logGeneric(dst, x []float64) {
	for i := range dst {
		dst[i] = math.Log(x[i])
	}
}

// SinCos sets sin and cos to the sine and cosine of x.
func SinCos(sin, cos, x []float64) { sinCosGeneric(sin, cos, x) }

func sinCosGeneric(sin, cos, x []float64) {
	for i := range sin {
		sin[i], cos[i] = math.Sincos(x[i])
	}
}

// Atan2 sets dst to the angle of the point (x, y), in [-π, π].
func Atan2(dst, y, x []float64) { atan2Generic(dst, y, x) }

func atan2Generic(dst, y, x []float64) {
	for i := range dst {
		dst[i] = math.Atan2(y[i], x[i])
	}
}

// NormalCDF sets dst to the standard normal distribution function at x.
func NormalCDF(dst, x []float64) { normalCDFGeneric(dst, x) }

func normalCDFGeneric(dst, x []float64) {
	for i := range dst {
		dst[i] = 0.5 * math.Erfc(-x[i]/math.Sqrt2)
	}
}
