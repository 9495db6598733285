package vec

import "math"

func dotGeneric(x, y []float64) float64 {
	sum := 0.0
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

func sumGeneric(x []float64) float64 {
	sum := 0.0
	for i := range x {
		sum += x[i]
	}
	return sum
}

func sumAbsGeneric(x []float64) float64 {
	sum := 0.0
	for i := range x {
		sum += math.Abs(x[i])
	}
	return sum
}

func cDotGeneric(x, y Complex) complex128 {
	var sum complex128
	for i := range x.Re {
		sum += x.At(i) * y.At(i)
	}
	return sum
}
