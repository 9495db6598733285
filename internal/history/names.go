package history

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// rank says how surely a column's name stands for the price to use.
type rank int

const (
	rankNever   rank = iota // volumes, changes and times
	rankOther               // a price, but not the closing one
	rankUnknown             // perhaps the asset's own name
	rankPrice
	rankClose
	rankAdjusted
)

var (
	dateNames = strings.Fields(`date dates time timestamp datetime unix epoch datum day dag tijd zeit fecha data snapped
		month week period ts opentime closetime timeopen timeclose tradedate`)
	neverNames = strings.Fields(`volume vol volumen volumefrom volumeto change chg return returns cap marketcap supply count tradecount trades
		dividend dividends split splits factor coefficient turnover omzet umsatz id unnamed`)
	otherNames    = strings.Fields(`open opening high low prev previous bid ask weighted average avg vwap hoog laag eröffnung hoch tief apertura ouverture`)
	adjustedNames = strings.Fields(`adj adjusted adjclose adjustedclose aangepast aangepaste bereinigt bereinigter ajusté ajustée ajustado`)
	closeNames    = strings.Fields(`close closing closeprice slot slotkoers schluss schlusskurs clôture cloture cierre chiusura fechamento zamkniecie 收盘 收盘价 終値`)
	priceNames    = strings.Fields(`price priceusd last settle settlement nav koers prijs laatste kurs preis zuletzt cours prix dernier precio prezzo preço último ultimo`)
)

// words splits a name at anything but letters and at a rise to upper case, and lowers it.
func words(name string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, r := range name[:min(len(name), 4*longestValue)] {
		if unicode.IsUpper(r) && unicode.IsLower(previous) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		previous = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) })
}

func hasAny(words, names []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(names, word) })
}

func namesDate(name string) bool {
	return rankOf(name) == rankNever && hasAny(words(name), dateNames) && !hasAny(words(name), neverNames)
}

func rankOf(name string) rank {
	w := words(name)
	isClose, isPrice := hasAny(w, closeNames), hasAny(w, priceNames)
	switch {
	case hasAny(w, neverNames), strings.Contains(name, "%"), hasAny(w, []string{"date", "time", "timestamp"}):
		return rankNever
	case hasAny(w, dateNames) && !isClose && !isPrice:
		return rankNever
	case hasAny(w, otherNames):
		return rankOther
	case hasAny(w, adjustedNames) && !hasAny(w, []string{"non", "not"}):
		return rankAdjusted
	case isClose:
		return rankClose
	case isPrice:
		return rankPrice
	}
	return rankUnknown
}

// rank is that of the most telling of the column's header cells. A ticker or a
// group's name in another header row must not outvote it.
func (c column) rank() rank {
	best := rankUnknown
	for _, name := range c.names {
		if r := rankOf(name); r >= rankClose && r > best || r != rankUnknown && (best == rankUnknown || best == rankPrice) {
			best = r
		}
	}
	return best
}

// isCalled reports whether a name is one of the column's header cells, or all of them.
func (c column) isCalled(name string) bool {
	squash := func(s string) string {
		return strings.Map(func(r rune) rune {
			if unicode.IsLetter(r) || unicode.IsDigit(r) {
				return unicode.ToLower(r)
			}
			return -1
		}, s)
	}
	name = squash(name)
	return name != "" && (squash(c.name()) == name || slices.ContainsFunc(c.names, func(n string) bool { return squash(n) == name }))
}

// priceColumn returns the column that is wanted, or else the one whose name ranks
// above all others.
func priceColumn(columns []column, date int, wanted string) (int, error) {
	numeric := slices.DeleteFunc(slices.Clone(columns), func(c column) bool { return c.index == date || c.counts[kindNumber] == 0 })
	if len(numeric) == 0 {
		return 0, errNoTable
	}
	choices := numeric
	if wanted != "" {
		choices = slices.DeleteFunc(slices.Clone(numeric), func(c column) bool { return !c.isCalled(wanted) })
		if len(choices) == 1 {
			return choices[0].index, nil
		}
		if n, _ := strconv.Atoi(wanted); slices.ContainsFunc(numeric, func(c column) bool { return c.index+1 == n }) {
			return n - 1, nil
		}
		if len(choices) == 0 {
			return 0, fail("column", "no column of numbers is called %s; set column to one of %v", quote(wanted), list(numeric))
		}
	}
	best, top, ties := 0, rankNever, 0
	for _, c := range choices {
		if r := c.rank(); r > top {
			best, top, ties = c.index, r, 1
		} else if r == top {
			ties++
		}
	}
	if top == rankUnknown && slices.ContainsFunc(choices, func(c column) bool { return c.rank() == rankOther }) {
		ties++
	}
	unread := func(c column) bool { return wanted == "" && c.rank() > max(top, rankPrice) && c.counts[kindText] > 0 }
	if i := slices.IndexFunc(columns, unread); i >= 0 {
		return 0, fail("column", "the column %s holds no plain numbers; correct it, or set column to one of %v", quote(columns[i].name()), list(choices))
	}
	if top <= rankOther || ties > 1 {
		return 0, fail("column", "cannot tell which column holds the prices; set column to one of %v", list(choices))
	}
	return best, nil
}

// list names columns as the column option takes them.
func list(columns []column) *tally[string] {
	var t tally[string]
	for _, c := range columns {
		if len(c.names) == 0 {
			t.add(strconv.Itoa(c.index + 1))
		} else {
			t.add(fmt.Sprintf("%s (or %d)", quote(c.name()), c.index+1))
		}
	}
	return &t
}
