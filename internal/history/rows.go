package history

import (
	"cmp"
	"fmt"
	"slices"
	"time"
)

// Prices lie in this range, so that their ratios are finite.
const (
	minPrice = 1e-50
	maxPrice = 1e50
)

type row struct {
	date     stamp
	price    float64 // 0 where there is none
	line     int32
	doubtful byte // see number
}

// rowSet is the rows of a history on their way to a Series.
type rowSet struct {
	rows  []row
	unit  string // what a row's number counts
	dated bool
}

// point is a row with its date settled.
type point struct {
	instant int64 // microseconds since 1970
	date    int64 // the same for midnight of the day as written
	price   float64
	line    int32
}

func (r *rowSet) series(dateFormat string) (*Series, error) {
	s := &Series{}
	points, err := r.points(s, dateFormat)
	if err != nil {
		return nil, err
	}
	if r.dated && len(points) > 1 {
		r.sort(s, points)
		s.Intraday = isIntraday(points)
		if points, err = r.dropRepeats(s, points); err != nil {
			return nil, err
		}
		s.Times = make([]time.Time, len(points))
		for i, p := range points {
			s.Times[i] = time.UnixMicro(p.instant).UTC()
		}
	}
	if len(points) < 2 {
		return nil, fail("", "a history needs at least 2 prices, got %d", len(points))
	}
	s.Prices = make([]float64, len(points))
	for i, p := range points {
		s.Prices[i] = p.price
	}
	return s, nil
}

// points settles the dates and drops the rows with no price.
func (r *rowSet) points(s *Series, dateFormat string) ([]point, error) {
	var order Order
	if r.dated {
		var err error
		if order, err = r.dateOrder(dateFormat); err != nil {
			return nil, err
		}
	}
	points := make([]point, 0, len(r.rows))
	var zeros tally[int32]
	for i, row := range r.rows {
		if row.price == 0 {
			zeros.add(row.line)
			continue
		}
		if row.price < minPrice || row.price > maxPrice {
			return nil, fail("", "the price %g (%s %d) must be from %g to %g", row.price, r.unit, row.line, minPrice, maxPrice)
		}
		p := point{price: row.price, line: row.line}
		if r.dated {
			date, _ := row.date.date(order)
			p.date = date.UnixMicro()
			p.instant = p.date + row.date.wall.Microseconds() - int64(row.date.offset)*1e6
			const halfCentury = 50 * 365 * 86400e6
			if n := len(points); row.date.short && n > 0 && max(p.date-points[n-1].date, points[n-1].date-p.date) > halfCentury {
				return nil, fail("", "the century of %s is unclear; write the years with four digits", r.describe(i))
			}
		}
		points = append(points, p)
	}
	s.Dropped = zeros.count
	r.report(s, "missing_prices", "rows whose price is missing or 0 were dropped", &zeros)
	return points, nil
}

// report warns of the rows in a tally, if any.
func (r *rowSet) report(s *Series, code, what string, lines *tally[int32]) {
	switch {
	case lines.count == 1:
		s.warn(code, "%s: %s %v", what, r.unit, lines)
	case lines.count > 1:
		s.warn(code, "%s: %ss %v", what, r.unit, lines)
	}
}

// sort puts the oldest first.
func (r *rowSet) sort(s *Series, points []point) {
	rising := 0
	for i := 1; i < len(points); i++ {
		rising += cmp.Compare(points[i].instant, points[i-1].instant)
	}
	direction := 1
	if rising < 0 {
		direction = -1
	}
	var unsorted tally[int32]
	for i := 1; i < len(points); i++ {
		if cmp.Compare(points[i].instant, points[i-1].instant) == -direction {
			unsorted.add(points[i].line)
		}
	}
	if direction < 0 {
		slices.Reverse(points)
	}
	if unsorted.count > 0 {
		slices.SortFunc(points, func(a, b point) int {
			return cmp.Or(cmp.Compare(a.instant, b.instant), direction*cmp.Compare(a.line, b.line))
		})
	}
	r.report(s, "unsorted_dates", "the rows were sorted, as some dates are out of order", &unsorted)
}

// isIntraday reports whether a good part of the rows shares a day with its neighbour. A few
// such rows are repeats in a daily history, as when the last is the price of the moment.
func isIntraday(points []point) bool {
	near, far := 0, 0
	for i := 1; i < len(points); i++ {
		if step := points[i].instant - points[i-1].instant; step >= (6*time.Hour).Microseconds() && points[i].date != points[i-1].date {
			far++
		} else if step > 0 {
			near++
		}
	}
	return 2*near > far
}

// dropRepeats keeps the latest row of each date, or of each instant if intraday.
func (r *rowSet) dropRepeats(s *Series, points []point) ([]point, error) {
	if !s.Intraday {
		for i := range points {
			points[i].instant = points[i].date
		}
		// Zones that differ can put the days as written in another order than the instants.
		slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(a.instant, b.instant) })
	}
	var repeats tally[repeat]
	var conflicts tally[int32]
	kept := points[:1]
	for _, p := range points[1:] {
		last := &kept[len(kept)-1]
		if p.instant != last.instant {
			kept = append(kept, p)
			continue
		}
		repeats.add(repeat{last.line, p.line})
		if p.price != last.price {
			conflicts.add(p.line)
		}
		*last = p
	}
	if conflicts.count >= 5 && 3*conflicts.count > len(points) {
		return nil, fail("", "many dates occur more than once with different prices (%ss %v); send one asset, with times of day if it is intraday", r.unit, &conflicts)
	}
	if repeats.count > 0 {
		s.warn("repeated_dates", "rows with a repeated date were dropped: %s %v", r.unit, &repeats)
	}
	return kept, nil
}

// repeat is the numbers of two rows with one date.
type repeat struct{ dropped, kept int32 }

func (r repeat) String() string { return fmt.Sprintf("%d (kept %d)", r.dropped, r.kept) }
