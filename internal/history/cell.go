package history

import (
	"strings"
	"unicode"
)

// longestValue bounds the text that is tried as a date or a number.
const longestValue = 96

type cell struct {
	text  string
	exact bool // a number stored by a spreadsheet, in no local notation
}

type kind int

const (
	kindEmpty kind = iota
	kindText
	kindClock
	kindDate
	kindNumber
	kinds
)

func (k kind) isValue() bool { return k == kindDate || k == kindNumber }

func kindOf(c cell) kind {
	if c.text == "" {
		return kindEmpty
	}
	if !hasDigit(c.text) {
		return kindText
	}
	if _, ok := parseNumber(c); ok {
		return kindNumber
	}
	if _, ok := parseWrittenDate(c.text); ok {
		return kindDate
	}
	if _, ok := parseClock(c.text); ok {
		return kindClock
	}
	return kindText
}

// at returns a cell of a row, which is empty past the row's end.
func at(cells []cell, i int) cell {
	if i < 0 || i >= len(cells) {
		return cell{}
	}
	return cells[i]
}

// filled returns the width of a row without its trailing empty cells.
func filled(cells []cell) int {
	n := len(cells)
	for n > 0 && cells[n-1].text == "" {
		n--
	}
	return n
}

// trim also drops invisible marks, and the apostrophe that marks text in a spreadsheet.
func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool {
		return r == '\'' || unicode.IsSpace(r) || r > unicode.MaxASCII && unicode.Is(unicode.Cf, r)
	})
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func hasDigit(text string) bool { return strings.ContainsFunc(text, unicode.IsDigit) }

// cutRun splits text after its leading run of runes that pass the test.
func cutRun(text string, test func(rune) bool) (run, rest string) {
	rest = strings.TrimLeftFunc(text, test)
	return text[:len(text)-len(rest)], rest
}
