package hedge

import (
	"cmp"
	"math"
	"slices"
)

const (
	order   = 10   // nodes, and coefficients, of a piece
	buckets = 2048 // of a table's index
	// The end nodes lie just inside a piece: near enough to see a narrow peak on its
	// edge, but on the piece's own side of a jump there.
	inset = 1 - 1e-7
)

// table holds functions of one variable as polynomials on pieces of its range.
type table struct {
	pieces  []piece
	lo, hi  float64
	perUnit float64 // buckets
	index   [buckets + 1]uint16
}

type piece struct {
	lo, hi, centre, scale float64
	powers                [][order]float64 // of (x − centre)·scale, for each function
}

func newPiece(lo, hi float64) piece {
	return piece{lo: lo, hi: hi, centre: (lo + hi) / 2, scale: 2 / (inset * (hi - lo))}
}

// tabulation says how to fill a table.
type tabulation struct {
	width     int // functions
	maxPieces int
	// evaluate sets dst[i*width+c] to function c at x[i].
	evaluate func(dst, x []float64) error
	// fits reports whether function c may be off by miss on a piece where its
	// magnitude falls to least.
	fits func(p *piece, c int, miss, least float64) bool
}

// chebyshev[n][j] is T_n at node j, and monomials[n] are the coefficients of T_n.
var chebyshev, monomials = func() (values, powers [order][order]float64) {
	powers[0][0], powers[1][1] = 1, 1
	for n := range order {
		for j := range order {
			values[n][j] = math.Cos(math.Pi * float64(n*j) / (order - 1))
			if n >= 2 {
				if powers[n][j] = -powers[n-2][j]; j > 0 {
					powers[n][j] += 2 * powers[n-1][j-1]
				}
			}
		}
	}
	return values, powers
}()

// tabulate starts from pieces between the edges, which it sorts, and halves those
// that do not fit, a round at a time.
func (t tabulation) tabulate(edges []float64) (*table, error) {
	slices.Sort(edges)
	edges = slices.CompactFunc(edges, func(a, b float64) bool { return a-b < 1e-100 && b-a < 1e-100 })
	var done, open []piece
	for i := range edges[1:] {
		open = append(open, newPiece(edges[i], edges[i+1]))
	}
	for len(open) > 0 {
		x := make([]float64, 0, order*len(open))
		for _, p := range open {
			for _, node := range chebyshev[1] {
				x = append(x, p.centre+node/p.scale)
			}
		}
		values := make([]float64, len(x)*t.width)
		if err := t.evaluate(values, x); err != nil {
			return nil, err
		}
		var next []piece
		for i, p := range open {
			room := len(done)+len(next)+len(open)-i < t.maxPieces && p.lo < p.centre && p.centre < p.hi
			if t.fit(&p, values[i*order*t.width:]) || !room {
				done = append(done, p)
			} else {
				next = append(next, newPiece(p.lo, p.centre), newPiece(p.centre, p.hi))
			}
		}
		open = next
	}
	return newTable(done), nil
}

// fit interpolates the values at the piece's nodes, and judges the error by the last
// two Chebyshev coefficients.
func (t tabulation) fit(p *piece, values []float64) bool {
	const last = order - 1
	p.powers = make([][order]float64, t.width)
	fits := true
	for c := range p.powers {
		var y [order]float64
		least, miss := math.Inf(1), 0.0
		for j := range y {
			y[j] = values[j*t.width+c]
			least = min(least, math.Abs(y[j]))
		}
		y[0], y[last] = y[0]/2, y[last]/2
		for n := range order {
			var a float64
			for j, y := range y {
				a += y * chebyshev[n][j]
			}
			if a /= last; n > 0 && n < last {
				a *= 2
			}
			if n >= last-1 {
				miss += math.Abs(a)
			}
			for j := n; j >= 0; j -= 2 {
				p.powers[c][j] += a * monomials[n][j]
			}
		}
		fits = fits && (!finite(miss) || t.fits(p, c, miss, least))
	}
	return fits
}

func newTable(pieces []piece) *table {
	slices.SortFunc(pieces, func(a, b piece) int { return cmp.Compare(a.lo, b.lo) })
	t := &table{pieces: pieces, lo: pieces[0].lo, hi: pieces[len(pieces)-1].hi}
	t.perUnit = buckets / (t.hi - t.lo)
	// A bucket starts at the first piece that can reach into it.
	i := 0
	for b := range t.index {
		for i < len(pieces)-1 && int((pieces[i].hi-t.lo)*t.perUnit) < b {
			i++
		}
		t.index[b] = uint16(i)
	}
	return t
}

// at returns function c and its slope. Both are 0 outside the table, and an edge
// belongs to the piece below it.
func (t *table) at(x float64, c int) (value, slope float64) {
	if !(x >= t.lo && x <= t.hi) {
		return 0, 0
	}
	i := int(t.index[int((x-t.lo)*t.perUnit)])
	for x > t.pieces[i].hi {
		i++
	}
	p := &t.pieces[i]
	u, a := (x-p.centre)*p.scale, &p.powers[c]
	// Estrin's scheme: its chain of dependent steps is half as long as Horner's.
	u2 := u * u
	u4 := u2 * u2
	value = a[0] + a[1]*u + u2*(a[2]+a[3]*u) + u4*(a[4]+a[5]*u+u2*(a[6]+a[7]*u)+u4*(a[8]+a[9]*u))
	slope = a[1] + 2*a[2]*u + u2*(3*a[3]+4*a[4]*u) + u4*(5*a[5]+6*a[6]*u+u2*(7*a[7]+8*a[8]*u)+u4*(9*a[9]))
	return value, slope * p.scale
}
