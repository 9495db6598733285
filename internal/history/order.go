package history

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Order is the order of day, month and year in dates written in figures.
type Order uint8

const (
	dayFirst Order = iota + 1
	monthFirst
	yearFirst
)

func (o Order) String() string { return [...]string{"", "dmy", "mdy", "ymd"}[o] }

// ParseOrder reads a date format: dmy, mdy or ymd, day_first and the like, or a
// pattern such as DD/MM/YYYY or %m/%d/%Y. Only the order of the parts matters.
func ParseOrder(format string) (Order, bool) {
	format = strings.ToLower(format)
	switch strings.NewReplacer("_", "", "-", "", " ", "").Replace(format) {
	case "dayfirst", "european", "eu":
		return dayFirst, true
	case "monthfirst", "us":
		return monthFirst, true
	case "yearfirst", "iso":
		return yearFirst, true
	}
	var letters []byte
	for _, letter := range []byte(strings.ReplaceAll(format, "%b", "m")) {
		if letter >= 'a' && letter <= 'z' && len(letters) < 3 && !slices.Contains(letters, letter) {
			letters = append(letters, letter)
		}
	}
	for order := dayFirst; order <= yearFirst; order++ {
		if order.String() == string(letters) {
			return order, true
		}
	}
	return 0, false
}

// reading is how the dates of a column fare in one order.
type reading struct {
	order   Order
	invalid int   // the first row that is no date, or -1
	span    int64 // seconds from the earliest to the latest
}

func (r *rowSet) read(order Order) reading {
	low, high := int64(math.MaxInt64), int64(math.MinInt64)
	for i, row := range r.rows {
		t, ok := row.date.date(order)
		if !ok {
			return reading{order: order, invalid: i}
		}
		low, high = min(low, t.Unix()), max(high, t.Unix())
	}
	return reading{order, -1, high - low}
}

// dateOrder returns the one order in which every date is valid.
func (r *rowSet) dateOrder(format string) (Order, error) {
	open := slices.IndexFunc(r.rows, func(row row) bool { return row.date.order == 0 })
	orders := []Order{dayFirst, monthFirst}
	switch {
	case open < 0:
		orders = orders[:1]
	case format != "":
		order, ok := ParseOrder(format)
		if !ok {
			return 0, fail("date_format", "must be dmy, mdy or ymd, got %s", quote(format))
		}
		orders = []Order{order}
	case r.rows[open].date.short:
		orders = append(orders, yearFirst)
	}
	var valid []reading
	furthest := reading{invalid: -1}
	for _, order := range orders {
		if reading := r.read(order); reading.invalid < 0 {
			valid = append(valid, reading)
		} else if reading.invalid > furthest.invalid {
			furthest = reading
		}
	}
	if len(valid) == 0 {
		return 0, r.invalidDate(furthest)
	}
	if valid = withoutSwappedYears(valid); len(valid) > 1 {
		return 0, fail("date_format", "dates such as %s can be read in more than one order; set date_format to %v or %v",
			r.describe(open), valid[0].order, valid[1].order)
	}
	return valid[0].order, nil
}

// withoutSwappedYears drops the readings of two-digit years that take days for
// years, which spreads a history over many times its true span.
func withoutSwappedYears(valid []reading) []reading {
	last := len(valid) - 1
	if last == 0 || valid[last].order != yearFirst {
		return valid
	}
	const times = 3
	if valid[last].span > times*valid[0].span {
		return valid[:last]
	}
	if times*valid[last].span < min(valid[0].span, valid[last-1].span) {
		return valid[last:]
	}
	return valid
}

func (r *rowSet) invalidDate(in reading) error {
	if r.rows[in.invalid].date.order != 0 {
		return fail("", "%s is not a valid date", r.describe(in.invalid))
	}
	return fail("date_format", "%s is not a valid date in the order %v; correct it, or set date_format to the order of all dates",
		r.describe(in.invalid), in.order)
}

func (r *rowSet) describe(i int) string {
	parts := r.rows[i].date.parts
	return fmt.Sprintf("%02d/%02d/%02d (%s %d)", parts[0], parts[1], parts[2], r.unit, r.rows[i].line)
}
