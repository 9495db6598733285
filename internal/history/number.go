package history

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/currency"
)

// number is a cell read as a number. Text such as 1,234 has two readings, and
// only the rest of the file can tell which is meant.
type number struct {
	value    float64 // with a doubtful mark taken as the decimal mark
	doubtful byte    // a mark that may set off either decimals or thousands
	decimal  byte    // the decimal mark that the text proves, if any
}

func otherMark(mark byte) byte { return '.' + ',' - mark }

func parseNumber(c cell) (number, bool) {
	if c.exact {
		value, err := strconv.ParseFloat(c.text, 64)
		return number{value: value}, err == nil && !math.IsNaN(value)
	}
	first, last := strings.IndexFunc(c.text, isDigit), strings.LastIndexFunc(c.text, isDigit)
	if first < 0 || len(c.text) > longestValue {
		return number{}, false
	}
	if first > 0 && (c.text[first-1] == '.' || c.text[first-1] == ',') && !strings.ContainsFunc(c.text[:first], unicode.IsLetter) {
		first--
	}
	before, after := c.text[:first], c.text[last+1:]
	if strings.HasPrefix(after, ",-") || strings.HasPrefix(after, ".-") { // a round amount
		after = after[2:]
	}
	n, ok := parseDigits(c.text[first : last+1])
	if !ok || before == "" && after == "" {
		return n, ok
	}
	if strings.ContainsAny(before+after, "-−–") || strings.Contains(before, "(") {
		n.value = -n.value
	}
	return n, isCurrency(before) && isCurrency(after)
}

// isCurrency reports whether the text beside a number is no more than a sign and
// a currency. A multiplier such as K or % is neither.
func isCurrency(text string) bool {
	text = strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("+-−–().", r) })
	letters := strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Sc, r) })
	if letters == "" {
		return true
	}
	local := []string{"us", "ca", "au", "nz", "hk", "a", "c", "r", "s", "kr", "fr", "rs", "rp", "zł", "kč", "ft", "lei", "euro", "usdt", "usdc", "円", "元"}
	if slices.Contains(local, strings.ToLower(letters)) {
		return true
	}
	_, err := currency.ParseISO(letters)
	return err == nil
}

// parseDigits reads digits with marks between them and perhaps an exponent.
func parseDigits(text string) (n number, ok bool) {
	mantissa, exponent := text, ""
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		mantissa, exponent = text[:i], text[i:]
	}
	whole, fraction := mantissa, ""
	if i := strings.LastIndexAny(mantissa, ".,"); i >= 0 {
		mark := mantissa[i]
		if strings.IndexByte(mantissa, mark) < i {
			n.decimal = otherMark(mark)
		} else if whole, fraction = mantissa[:i], mantissa[i+1:]; len(fraction) == 3 && 0 < i && i <= 3 && whole[0] != '0' && exponent == "" {
			n.doubtful = mark
		} else {
			n.decimal = mark
		}
	}
	var buffer [longestValue + 1]byte
	digits, ok := appendUngrouped(buffer[:0], whole)
	if _, rest := cutRun(fraction, isDigit); !ok || rest != "" || strings.Contains(exponent, "_") {
		return n, false
	}
	digits = append(append(append(digits, '.'), fraction...), exponent...)
	var err error
	n.value, err = strconv.ParseFloat(string(digits), 64)
	return n, err == nil
}

// appendUngrouped appends the digits of a whole number, which may be grouped in
// threes, or as in India in twos before the last three.
func appendUngrouped(digits []byte, whole string) ([]byte, bool) {
	var separator rune
	group := 0
	for _, r := range whole {
		if isDigit(r) {
			digits, group = append(digits, byte(r)), group+1
			continue
		}
		fits := separator == 0 && group >= 1 && group <= 3 || r == separator && (group == 3 || group == 2 && r == ',')
		if !fits || !strings.ContainsRune(".,'’ \u00a0\u202f\u2009", r) {
			return nil, false
		}
		separator, group = r, 0
	}
	return digits, separator == 0 || group == 3
}

// example is a cell to show in a message.
type example struct {
	line int
	text string
}

// notation gathers what a column of prices shows about its decimal mark.
type notation struct {
	point, comma example // the first cells that prove each
	doubtful     example // the first that has two readings
	mark         byte    // the mark in that cell
	hundreds     bool    // some price is a whole number from 100 to 999
}

func (t *notation) observe(n number, e example) {
	switch {
	case n.decimal == '.' && t.point.text == "":
		t.point = e
	case n.decimal == ',' && t.comma.text == "":
		t.comma = e
	case n.doubtful != 0 && t.mark == 0:
		t.doubtful, t.mark = e, n.doubtful
	case len(e.text) >= 3 && n.decimal == 0 && n.doubtful == 0 && n.value >= 100 && n.value < 1000:
		t.hundreds = true
	}
}

// decimalMark settles the column's decimal mark: by the option, the column itself,
// the hint from other columns, or else by what is usual with the separator, in
// which case it is assumed.
func (t *notation) decimalMark(option string, hint, separator byte) (mark byte, assumed bool, err error) {
	point, comma := t.point.text != "", t.comma.text != ""
	switch {
	case point && comma:
		return 0, false, fail("", "the prices mix decimal points and commas: %s on line %d, and %s on line %d",
			quote(t.point.text), t.point.line, quote(t.comma.text), t.comma.line)
	case option == "point" && comma:
		return 0, false, fail("decimal", "decimal is point, but line %d has %s", t.comma.line, quote(t.comma.text))
	case option == "comma" && point:
		return 0, false, fail("decimal", "decimal is comma, but line %d has %s", t.point.line, quote(t.point.text))
	case comma || option == "comma":
		return ',', false, nil
	case point || option == "point" || t.mark == 0:
		return '.', false, nil
	case hint != 0:
		return hint, false, nil
	case t.hundreds:
		return otherMark(t.mark), true, nil
	case separator == ',':
		return '.', t.mark == ',', nil
	case (separator == ';') == (t.mark == ','):
		return t.mark, separator != '\n', nil
	}
	return 0, false, fail("decimal", "the price %s on line %d may have decimals or thousands; set decimal to point or comma",
		quote(t.doubtful.text), t.doubtful.line)
}
