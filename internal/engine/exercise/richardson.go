package exercise

import "math"

// extrapolate returns the limit of values found with steps that halve, whose errors are
// a sum of powers of the step. It removes as many of the powers as the values allow.
func extrapolate(values, powers []float64) float64 {
	n := min(len(values), len(powers)+1)
	var buffer [8]float64
	row := append(buffer[:0], values[len(values)-n:]...)
	for _, power := range powers[:n-1] {
		gain := 1 / (math.Exp2(power) - 1)
		for i := range len(row) - 1 {
			row[i] = row[i+1] + gain*(row[i+1]-row[i])
		}
		row = row[:len(row)-1]
	}
	return row[0]
}
