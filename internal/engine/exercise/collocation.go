package exercise

import (
	"cmp"
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"
)

// scheme is the nodes on which a boundary is found. A boundary is known at Chebyshev
// points in z = √(τ/T), where τ is the time left, and is 0 at τ = 0. Integrals over time
// run over an angle, with the time left as its sine squared, which takes away the
// square roots at both ends.
type scheme struct {
	z []float64 // rising to 1
	// inner has the integrals of every z in turn, outer that of the price.
	inner, outer nodes
	byNode       []float64 // inner.interpolate, transposed
	// reported interpolates at the times of a view, from today to just before maturity.
	reported []float64
	// These interpolate the scheme before this one at z, and at the outer nodes.
	fromCoarser, coarserOuter []float64
}

// nodes are quadrature points, with times as shares of the maturity.
type nodes struct {
	wait, rootWait, weight []float64 // wait is the time from the start of the integral
	left                   []float64 // as z
	interpolate            []float64 // a row for each of scheme.z
}

// schemes rise in accuracy. They depend on no contract, and are built on first use.
var schemes = func() (list []func() *scheme) {
	for level, size := range [][3]int{{8, 9, 39}, {12, 13, 63}, {18, 21, 103}, {28, 33, 167}, {44, 55, 320}, {72, 87, 640}} {
		list = append(list, sync.OnceValue(func() *scheme {
			s := newScheme(size[0], size[1], size[2])
			if level > 0 {
				coarser := list[level-1]()
				s.fromCoarser, s.coarserOuter = coarser.matrix(s.z), coarser.matrix(s.outer.left)
			}
			return s
		}))
	}
	return list
}()

func newScheme(points, inner, outer int) *scheme {
	s := &scheme{z: make([]float64, points)}
	for i := range s.z {
		s.z[i] = (1 - math.Cos(math.Pi*float64(i+1)/float64(points))) / 2
	}
	for _, z := range s.z {
		s.inner.add(z, inner, 1)
	}
	s.outer.add(1, outer, 2) // a spot near the boundary makes the start steep
	times := make([]float64, viewTimes)
	for i := range times {
		times[i] = math.Sqrt(1 - float64(i)/viewTimes)
	}
	s.inner.interpolate, s.outer.interpolate, s.reported = s.matrix(s.inner.left), s.matrix(s.outer.left), s.matrix(times)
	for j := range s.inner.left {
		for i := range s.z {
			s.byNode = append(s.byNode, s.inner.interpolate[i*len(s.inner.left)+j])
		}
	}
	return s
}

// add appends a Gauss rule over the time up to z², and then a node of no weight at
// maturity, for the European part. A crowding above 1 draws nodes to the start.
func (n *nodes) add(z float64, count int, crowding float64) {
	points, weights := make([]float64, count, count+1), make([]float64, count, count+1)
	quad.Legendre{}.FixedLocations(points, weights, 0, 1)
	points, weights = append(points, 1), append(weights, 0)
	for j, x := range points {
		sin, cos := math.Sincos(math.Pi / 2 * (1 - math.Pow(x, crowding)))
		weights[j] *= math.Pi / 2 * crowding * math.Pow(x, crowding-1)
		n.wait, n.rootWait = append(n.wait, z*z*cos*cos), append(n.rootWait, z*cos)
		n.weight, n.left = append(n.weight, 2*z*z*sin*cos*weights[j]), append(n.left, z*sin)
	}
}

// matrix returns the barycentric weights of each point of the scheme at some z.
func (s *scheme) matrix(at []float64) []float64 {
	m := make([]float64, len(s.z)*len(at))
	for j, x := range at {
		if x == 0 {
			continue
		}
		total, sign := 0.5/x, 1.0
		for i, z := range s.z {
			if sign = -sign; i == len(s.z)-1 {
				sign /= 2
			}
			m[i*len(at)+j] = sign / cmp.Or(x-z, 1e-200)
			total += m[i*len(at)+j]
		}
		for i := range s.z {
			m[i*len(at)+j] /= total
		}
	}
	return m
}
