package vec

import "math"

// Dot returns the sum of x[i]*y[i] over the length of x.
func Dot(x, y []float64) float64 { return dotGeneric(x, y) }

func dotGeneric(x, y []float64) float64 {
	sum := 0.0
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

// Sum returns the sum of x.
func Sum(x []float64) float64 { return sumGeneric(x) }

func sumGeneric(x []float64) float64 {
	sum := 0.0
	for i := range x {
		sum += x[i]
	}
	return sum
}

// SumAbs returns the sum of |x[i]|.
func SumAbs(x []float64) float64 { return sumAbsGeneric(x) }

func sumAbsGeneric(x []float64) float64 {
	sum := 0.0
	for i := range x {
		sum += math.Abs(x[i])
	}
	return sum
}

// CDot returns the sum of x[i]*y[i] over the length of x, with no conjugate.
func CDot(x, y Complex) complex128 { return cDotGeneric(x, y) }

func cDotGeneric(x, y Complex) complex128 {
	var sum complex128
	for i := range x.Re {
		sum += x.At(i) * y.At(i)
	}
	return sum
}
