package history

import (
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// The spreadsheet serial number of 1970-01-01, in the two date systems.
const (
	epoch1900 = 25569
	epoch1904 = 24107
)

const day = 24 * time.Hour

// clock is a time of day as written, and its zone.
type clock struct {
	wall   time.Duration
	offset int32 // seconds east of UTC
}

// stamp is a date as written. Which of its parts is the day may be open until the
// whole column has been seen.
type stamp struct {
	clock
	parts [3]int16
	order Order // 0 while open
	short bool  // the year has two digits
}

// date returns midnight of the stamp's day, taking an open order as given.
func (s stamp) date(order Order) (time.Time, bool) {
	if s.order != 0 {
		order = s.order
	}
	y, m, d := int(s.parts[0]), int(s.parts[1]), int(s.parts[2])
	switch order {
	case dayFirst:
		y, d = d, y
	case monthFirst:
		y, m, d = d, y, m
	}
	if s.short {
		y = 1950 + (y+50)%100
	}
	t := time.Date(y, time.Month(m), d, 0, 0, 0, 0, time.UTC)
	return t, y >= 1000 && m >= 1 && m <= 12 && d >= 1 && d <= 31 && t.Day() == d
}

func parseDate(text string, epoch float64) (stamp, bool) {
	if s, ok := parseWrittenDate(text); ok {
		return s, true
	}
	return parseNumericDate(text, epoch)
}

// parseNumericDate reads a spreadsheet serial date, a date such as 20240131, or
// a Unix time in seconds, milli-, micro- or nanoseconds. Their sizes tell them apart.
func parseNumericDate(text string, epoch float64) (stamp, bool) {
	v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	var t time.Time
	switch {
	case err != nil:
		return stamp{}, false
	case v >= 3000 && v < 80000:
		t = time.UnixMilli(int64(math.Round((v - epoch) * 864e5)))
		if second := t.Round(time.Second); t.Sub(second).Abs() < 50*time.Millisecond {
			t = second // serials are often written with six decimals
		}
	case v >= 1800_01_01 && v < 2200_00_00 && v == math.Trunc(v):
		n := int(v)
		return stamp{parts: [3]int16{int16(n / 10000), int16(n / 100 % 100), int16(n % 100)}, order: yearFirst}, true
	case v >= 1e8 && v < 5e18:
		for v >= 5e9 {
			v /= 1000
		}
		t = time.UnixMicro(int64(math.Round(v * 1e6)))
	default:
		return stamp{}, false
	}
	return stampOf(t.UTC()), true
}

// parseCompact reads a timestamp such as 202401311600, with or without seconds.
func parseCompact(text string) (stamp, bool) {
	const layout = "20060102150405"
	if len(text) != len(layout) && len(text) != len(layout)-2 {
		return stamp{}, false
	}
	t, err := time.Parse(layout[:len(text)], text)
	return stampOf(t), err == nil && t.Year() >= 1800 && t.Year() < 2200
}

func stampOf(t time.Time) stamp {
	y, m, d := t.Date()
	return stamp{clock: clock{wall: t.Sub(t.Truncate(day))}, parts: [3]int16{int16(y), int16(m), int16(d)}, order: yearFirst}
}

// parseWrittenDate reads a date in figures or with the month's name, and perhaps a time.
func parseWrittenDate(text string) (s stamp, ok bool) {
	if len(text) > longestValue {
		return s, false
	}
	if colon := strings.IndexByte(text, ':'); colon >= 0 {
		date := strings.TrimRightFunc(text[:colon], isDigit)
		if s.clock, ok = parseClock(text[len(date):]); !ok {
			return s, false
		}
		text = strings.TrimSuffix(date, "T")
	}
	figures, month, ok := splitDate(text)
	if figures[1] == "" || !ok {
		// Only a year beside the month's name is a date with one figure.
		ok = ok && month != 0 && len(figures[0]) == 4
		s.parts, s.order = [3]int16{atoi(figures[0]), month, 1}, yearFirst
		return s, ok
	}
	if month != 0 {
		if figures[2] != "" {
			return s, false
		}
		figures[1], figures[2], s.order = strconv.Itoa(int(month)), figures[1], dayFirst
	} else if figures[2] == "" && len(figures[0]) == 4 && len(figures[1]) == 2 && text[4:] == "-"+figures[1] {
		figures[2] = "1"
	}
	s.parts = [3]int16{atoi(figures[0]), atoi(figures[1]), atoi(figures[2])}
	first, middle, last := len(figures[0]), len(figures[1]), len(figures[2])
	if first == 4 {
		s.order = yearFirst
		return s, middle <= 2 && (last == 1 || last == 2)
	}
	s.short = last == 2
	return s, first <= 2 && middle <= 2 && (last == 2 || last == 4)
}

// splitDate returns up to three figures of a date, and its month if that is named.
func splitDate(text string) (figures [3]string, month int16, ok bool) {
	for n := 0; ; {
		if text = strings.TrimLeft(text, " -/.,'\u00a0\u202f"); text == "" {
			return figures, month, n > 0
		}
		var run string
		if run, text = cutRun(text, isDigit); run != "" {
			if n == len(figures) || len(run) > 4 {
				return figures, 0, false
			}
			figures[n], n = run, n+1
			continue
		}
		run, text = cutRun(text, unicode.IsLetter)
		m, known := dateWords[strings.ToLower(run)]
		if !known || m != 0 && month != 0 {
			return figures, 0, false
		}
		month += m
	}
}

// atoi reads up to four digits.
func atoi(digits string) (n int16) {
	for _, r := range digits {
		n = 10*n + int16(r-'0')
	}
	return n
}

// parseClock reads a time such as 16:00, 4:00:00 PM or 16:00:00.5+01:00.
func parseClock(text string) (c clock, ok bool) {
	hours, text := cutRun(text, isDigit)
	if hours == "" || len(hours) > 2 || atoi(hours) > 23 || !strings.HasPrefix(text, ":") {
		return c, false
	}
	c.wall = time.Duration(atoi(hours)) * time.Hour
	for unit := time.Minute; unit >= time.Second && strings.HasPrefix(text, ":"); unit /= 60 {
		var digits string
		if digits, text = cutRun(text[1:], isDigit); len(digits) != 2 || atoi(digits) > 59 {
			return c, false
		}
		c.wall += time.Duration(atoi(digits)) * unit
	}
	if strings.HasPrefix(text, ".") || strings.HasPrefix(text, ",") {
		var digits string
		digits, text = cutRun(text[1:], isDigit)
		for i, unit := 0, time.Second/10; i < len(digits); i, unit = i+1, unit/10 {
			c.wall += time.Duration(digits[i]-'0') * unit
		}
	}
	text, _, _ = strings.Cut(text, "(") // a zone's long name
	return c.withSuffix(strings.TrimSpace(text))
}

// withSuffix applies AM or PM and a zone. A zone that is only named counts as UTC.
func (c clock) withSuffix(text string) (clock, bool) {
	word, text := cutRun(text, unicode.IsLetter)
	if pm := strings.EqualFold(word, "pm"); pm || strings.EqualFold(word, "am") {
		if c.wall %= 12 * time.Hour; pm {
			c.wall += 12 * time.Hour
		}
	}
	text = strings.TrimLeftFunc(text, func(r rune) bool { return r == ' ' || r == '/' || r == '_' || unicode.IsLetter(r) })
	if text == "" {
		return c, true
	}
	digits, rest := cutRun(strings.Replace(text[1:], ":", "", 1), isDigit)
	if text[0] != '+' && text[0] != '-' || digits == "" || len(digits) > 4 || strings.TrimLeftFunc(strings.TrimSpace(rest), unicode.IsLetter) != "" {
		return c, false
	}
	n := int32(atoi(digits))
	if len(digits) <= 2 {
		n *= 100
	}
	if c.offset = n/100*3600 + n%100*60; text[0] == '-' {
		c.offset = -c.offset
	}
	return c, n <= 1400
}

// dateWords maps the names of months and their abbreviations to 1 to 12, and
// the other words that a date may hold to 0.
var dateWords = func() map[string]int16 {
	words := map[string]int16{}
	for _, word := range strings.Fields(`st nd rd th of de at er 年 月 日 mon tue tues wed thu thur thurs fri sat sun
		monday tuesday wednesday thursday friday saturday sunday ma di wo do vr za zo mo mi fr sa so
		maandag dinsdag woensdag donderdag vrijdag zaterdag zondag montag dienstag mittwoch donnerstag freitag samstag sonntag`) {
		words[word] = 0
	}
	for i, names := range []string{
		"january januari januar janvier enero gennaio janeiro jänner",
		"february februari februar février fevrier febrero febbraio fevereiro",
		"march maart mrt märz mrz mars marzo março",
		"april avril abril aprile",
		"may mei mai mayo maggio maio maj",
		"june juni juin junio giugno junho",
		"july juli juillet julio luglio julho",
		"august augustus août aout agosto",
		"september septembre septiembre settembre setembro",
		"october oktober octobre octubre ottobre outubro",
		"november novembre noviembre novembro",
		"december dezember décembre diciembre dicembre dezembro",
	} {
		for name := range strings.FieldsSeq(names) {
			letters := []rune(name)
			for n := 3; n <= len(letters); n++ {
				words[string(letters[:n])] = int16(i + 1)
			}
		}
	}
	delete(words, "jui") // juin or juillet
	return words
}()
