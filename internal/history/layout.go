package history

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// layout says where the data of a table is.
type layout struct {
	firstLine          int
	date, clock, price int    // columns; the first two may be -1
	name               string // of the price column
	width, named       int    // the header's fields, with and without trailing empty ones
	usualWidth         int    // the fields that nearly all rows have
	decimalHint        byte   // the decimal mark of the table's numbers, if they agree
	compact            bool   // the dates are like 202401311600, and no Unix times
}

func (l layout) stamp(cells []cell, epoch float64) (stamp, bool) {
	if l.compact {
		return parseCompact(at(cells, l.date).text)
	}
	s, ok := parseDate(at(cells, l.date).text, epoch)
	if text := at(cells, l.clock).text; ok && text != "" && s.wall == 0 {
		s.clock, ok = parseClock(text)
	}
	return s, ok
}

// column is what a sample shows of one column.
type column struct {
	index  int
	names  []string // its cells in the header rows
	counts [kinds]int
}

func (c column) name() string { return strings.Join(c.names, " ") }

func findLayout(sample []sampleRow, epoch float64, wanted string) (layout, error) {
	start := findBody(sample)
	if start < 0 {
		return layout{}, errNoTable
	}
	rows := sample[start:]
	columns := countKinds(rows)
	l := layout{firstLine: rows[0].line, clock: -1, width: len(rows[0].cells), named: filled(rows[0].cells)}
	if header := findHeader(sample[:start], columns); header != nil && !isTitle(header, columns, rows, epoch) {
		l.width, l.named = nameColumns(columns, header, sample[start-1])
	}
	var err error
	if l.date, err = dateColumn(columns, rows, epoch); err != nil {
		return l, err
	}
	if l.price, err = priceColumn(columns, l.date, wanted); err != nil {
		return l, err
	}
	if l.date >= 0 {
		l.compact = isCompact(rows, l.date)
		l.clock = slices.IndexFunc(columns, func(c column) bool { return 2*c.counts[kindClock] > len(rows) })
	}
	l.name = cmp.Or(strings.ToValidUTF8(columns[l.price].name(), ""), strconv.Itoa(l.price+1))
	l.usualWidth, l.decimalHint = usualWidth(rows), decimalHint(rows, l.date)
	return l, nil
}

// nameColumns gives the columns their names, and returns the header's width with and
// without trailing empty cells. The last row above the data may name the dates alone.
func nameColumns(columns []column, header []sampleRow, last sampleRow) (width, named int) {
	for _, row := range header {
		width, named = max(width, len(row.cells)), max(named, filled(row.cells))
		for i := range columns {
			if text := at(row.cells, i).text; text != "" {
				columns[i].names = append(columns[i].names, text[:min(len(text), longestValue)])
			}
		}
	}
	if text := at(last.cells, 0).text; filled(last.cells) == 1 && namesDate(text) {
		columns[0].names = []string{text}
	}
	return width, named
}

func countKinds(rows []sampleRow) []column {
	var columns []column
	for _, row := range rows {
		for i, k := range row.kinds {
			if i == len(columns) {
				columns = append(columns, column{index: i})
			}
			columns[i].counts[k]++
		}
	}
	return columns
}

// findBody returns the first row of data, or -1. It goes by an anchor: the column
// of dates, or failing that the first that is full of numbers.
func findBody(sample []sampleRow) int {
	columns := countKinds(sample)
	var most [kinds]int
	for _, c := range columns {
		most[kindDate], most[kindNumber] = max(most[kindDate], c.counts[kindDate]), max(most[kindNumber], c.counts[kindNumber])
	}
	if most[kindNumber] < 2 {
		return -1
	}
	k := kindDate
	if most[kindDate] < 2 || 4*most[kindDate] < most[kindNumber] {
		k = kindNumber
	}
	anchor := slices.IndexFunc(columns, func(c column) bool { return 5*c.counts[k] >= 4*most[k] })
	anchored := func(row sampleRow) bool { return row.kind(anchor).isValue() }

	from := afterPreamble(sample, anchored)
	priced := func(row sampleRow) bool { return anchored(row) && slices.Contains(row.kinds, kindNumber) }
	if !slices.ContainsFunc(sample[from:], priced) {
		from = 0 // that was a footer
	}
	start := slices.IndexFunc(sample[from:], priced)
	if start < 0 {
		return -1
	}
	// Rows with no price yet are data too, as are rows with a price and a spoilt date.
	isData := func(row sampleRow) bool {
		return anchored(row) || k == kindDate && slices.Contains(row.kinds, kindNumber) && (from > 0 || hasDigit(at(row.cells, anchor).text))
	}
	for start += from; start > from && isData(sample[start-1]); {
		start--
	}
	if start >= headRows {
		return -1
	}
	return start
}

// afterPreamble returns the row after the first plain header, if only a few rows
// above it look like data, as the details of an export do. Otherwise it returns 0.
func afterPreamble(sample []sampleRow, anchored func(sampleRow) bool) int {
	seen, typical := 0, sample[len(sample)/2].kinds
	for i, row := range sample[:len(sample)-1] {
		if anchored(row) {
			if seen++; seen > 5 || slices.Equal(row.kinds, typical) {
				break
			}
		}
		if !slices.ContainsFunc(row.kinds, kind.isValue) && slices.ContainsFunc(row.cells, func(c cell) bool { return rankOf(c.text) >= rankPrice }) {
			return i + 1
		}
	}
	return 0
}

// findHeader returns those of the last rows above the data that name the most
// columns of numbers. Titles and rows of group names name fewer.
func findHeader(above []sampleRow, columns []column) (header []sampleRow) {
	most := 1
	for _, row := range above[max(0, len(above)-4):] {
		named := 0
		for _, c := range columns {
			if c.counts[kindNumber] > c.counts[kindDate] && row.kind(c.index) != kindEmpty {
				named++
			}
		}
		if named < most || slices.Contains(row.kinds, kindDate) {
			continue
		}
		if named > most {
			header, most = nil, named
		}
		header = append(header, row)
	}
	return header
}

// isTitle reports whether a header is only text above dates that are written as numbers.
// One word such as Close is a header, of prices that an unquoted comma has split.
func isTitle(header []sampleRow, columns []column, rows []sampleRow, epoch float64) bool {
	namesPrices := func(row sampleRow) bool {
		first := at(row.cells, 0).text
		return filled(row.cells) > 1 || first == "" || len(words(first)) == 1 && rankOf(first) >= rankPrice
	}
	return !slices.ContainsFunc(header, namesPrices) && countsTime(columns[0], columns, rows, epoch)
}

// dateColumn returns the column that tells the most rows apart by date, or -1.
func dateColumn(columns []column, rows []sampleRow, epoch float64) (int, error) {
	best, most := -1, 0
	for _, c := range columns {
		dates := map[stamp]bool{}
		for _, row := range rows {
			if s, ok := parseDate(at(row.cells, c.index).text, epoch); ok {
				dates[s] = true
			}
		}
		score := 2 * len(dates)
		if 4*c.counts[kindDate] > c.counts[kindNumber] {
			score++ // written dates beat numbers, and carry their zone
		} else if !slices.ContainsFunc(c.names, namesDate) && !countsTime(c, columns, rows, epoch) {
			continue
		}
		if len(dates) > 0 && score > most {
			best, most = c.index, score
		}
	}
	if best >= 0 {
		return best, nil
	}
	for _, c := range columns {
		if text := at(rows[0].cells, c.index).text; slices.ContainsFunc(c.names, namesDate) && rows[0].kind(c.index) == kindText && hasDigit(text) {
			return 0, fail("", "%s on line %d is not a date such as 2024-01-31 or 2024-01-31 16:00", quote(text), rows[0].line)
		}
	}
	return -1, nil
}

// countsTime reports whether a column of numbers with no telling name holds dates:
// it stands before other numbers, and runs one way in the range of dates.
func countsTime(c column, columns []column, rows []sampleRow, epoch float64) bool {
	if c.index > 0 || rankOf(c.name()) != rankUnknown || !slices.ContainsFunc(columns[1:], func(o column) bool { return o.counts[kindNumber] > 1 }) {
		return false
	}
	var steps [3]int // down, level, up
	var last float64
	for _, row := range rows {
		n, isNumber := parseNumber(at(row.cells, c.index))
		if !isNumber {
			continue
		}
		if _, ok := parseNumericDate(row.cells[c.index].text, epoch); !ok {
			return false
		}
		if last != 0 {
			steps[1+cmp.Compare(n.value, last)]++
		}
		last = n.value
	}
	return max(steps[0], steps[2]) > 20*min(steps[0], steps[2])
}

// isCompact reports whether most numbers of a column are compact timestamps. One alone
// cannot be told from a Unix time in the 1970s.
func isCompact(rows []sampleRow, column int) bool {
	compact := 0
	for _, row := range rows {
		if _, ok := parseCompact(at(row.cells, column).text); ok {
			compact++
		} else if row.kind(column).isValue() {
			compact--
		}
	}
	return compact > 0
}

func usualWidth(rows []sampleRow) int {
	widths := make([]int, len(rows))
	for i, row := range rows {
		widths[i] = len(row.cells)
	}
	slices.Sort(widths)
	return widths[len(widths)/2]
}

func decimalHint(rows []sampleRow, date int) byte {
	var hint byte
	for _, row := range rows {
		for i, c := range row.cells {
			if n, ok := parseNumber(c); ok && n.decimal != 0 && i != date {
				if hint == otherMark(n.decimal) {
					return 0
				}
				hint = n.decimal
			}
		}
	}
	return hint
}
