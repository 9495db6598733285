package hedge

import (
	"context"
	"slices"

	"cosprice/internal/engine/vec"
)

const (
	maxQuantityPieces = 64
	maxQuantityKinks  = 8
	// quantityTolerance is the relative error of a quantity on one piece, times the
	// share of the paths there. Near its least, the risk hardly feels it.
	quantityTolerance = 1e-4
)

// tabulateQuantities returns the quantities of the instruments alive as functions of x,
// on each level of the coarse ladder. The tables are finest where the examples, some of
// the paths, are dense.
func (b *book) tabulateQuantities(ctx context.Context, reached span, examples []float64, spread Spread) ([]*table, error) {
	width := len(b.alive) - 1
	if width == 0 {
		return nil, nil
	}
	examples = slices.Sorted(slices.Values(examples))
	t := tabulation{width: width, maxPieces: maxQuantityPieces}
	t.fits = func(p *piece, c int, miss, least float64) bool {
		from, _ := slices.BinarySearch(examples, p.lo)
		to, _ := slices.BinarySearch(examples, p.hi)
		unit := b.marks[0].size(b.Market.Spot) / b.marks[c+1].size(b.Market.Spot)
		return miss*float64(to-from+1) <= quantityTolerance*(unit+least)*float64(len(examples))
	}
	tables := make([]*table, b.ladder.coarse().gaps+1)
	for level := range tables {
		t.evaluate = func(dst, x []float64) error {
			return spread(len(x), func(i int, w *vec.Arena) error {
				_, err := b.solve(ctx, dst[i*width:][:width], x[i], level*ladderStride, w)
				return err
			})
		}
		var err error
		if tables[level], err = t.tabulate(b.firstEdges(reached)); err != nil {
			return nil, err
		}
	}
	return tables, nil
}

// firstEdges includes kinks of the sold claim, lest a narrow one fall between nodes.
func (b *book) firstEdges(reached span) []float64 {
	const margin = 1e-6 // today all paths are at one point
	edges, sold := []float64{reached.lo - margin, reached.hi + margin}, &b.marks[0]
	for j := 0; j < len(sold.strikes); j += 1 + len(sold.strikes)/maxQuantityKinks {
		if x := sold.kink(j); x > reached.lo && x < reached.hi {
			edges = append(edges, x)
		}
	}
	return edges
}

// quantity returns that of the c-th instrument alive for the i-th point, which is at x.
func (b *blends) quantity(tables []*table, i int, x float64, c int) (quantity float64) {
	first, weights := b.of(i)
	for j, weight := range weights {
		q, _ := tables[first+j].at(x, c)
		quantity += weight * q
	}
	return quantity
}
