package history

import (
	"math"
	"slices"
	"time"
)

const daySeconds = 86400.0

// Calendar is the rhythm of a series.
type Calendar struct {
	PeriodsPerYear float64
	// Doubt, if not empty, says why PeriodsPerYear is only a guess.
	Doubt string

	longest float64 // a step of more seconds is a gap
	session bool    // trading pauses for the night
}

// seconds returns the time from one row to a later one. A Duration would overflow.
func (s *Series) seconds(from, to int) float64 {
	return float64(s.Times[to].UnixMicro()-s.Times[from].UnixMicro()) / 1e6
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[(len(values)-1)/2]
}

// Calendar infers the periods in a year from the times, which the series must have.
func (s *Series) Calendar() Calendar {
	steps := make([]float64, len(s.Times)-1)
	for i := range steps {
		steps[i] = s.seconds(i, i+1)
	}
	step := median(steps)
	if s.Intraday {
		return s.intradayCalendar(step, steps[len(steps)-1])
	}
	days, years := step/daySeconds, s.seconds(0, len(steps))/daySeconds/365.25
	observed := float64(len(steps)) / years
	c := Calendar{longest: 1.5 * step}
	switch {
	case days == 1 && s.tradesWeekends():
		c.PeriodsPerYear = 365
	case days == 1 && years > 0.25 && observed > 290:
		c.PeriodsPerYear, c.longest = 312, 5*daySeconds // six days a week
	case days == 1:
		c.PeriodsPerYear, c.longest = 252, 5*daySeconds // Easter is the longest usual break
	default:
		for _, periods := range []float64{52, 26, 12, 4, 2, 1} {
			if math.Abs(days*periods/365.25-1) < 0.1 {
				c.PeriodsPerYear = periods
				return c
			}
		}
		c.PeriodsPerYear, c.longest, c.Doubt = observed, 3*step, "the dates are not daily, weekly or monthly"
	}
	return c
}

// tradesWeekends reports whether Saturdays and Sundays have their share of the rows.
func (s *Series) tradesWeekends() bool {
	var counts [7]int
	for _, t := range s.Times {
		counts[t.Weekday()]++
	}
	last := len(s.Times) - 1
	if s.seconds(0, last) < 14*daySeconds && !s.Intraday {
		return counts[time.Saturday]+counts[time.Sunday] > 0
	}
	if s.seconds(0, last) < 14*daySeconds {
		return counts[time.Saturday] > 0
	}
	return 14*min(counts[time.Saturday], counts[time.Sunday]) > len(s.Times)
}

func (s *Series) intradayCalendar(step, longestStep float64) Calendar {
	c := Calendar{PeriodsPerYear: 365 * daySeconds / step, longest: 1.5 * step}
	span := s.seconds(0, len(s.Times)-1)
	if span < 3*daySeconds {
		c.Doubt = "the times span too few days to show when the market is closed"
	}
	if longestStep <= c.longest {
		return c
	}
	perDay := []float64{1}
	for i := 1; i < len(s.Times); i++ {
		if !s.Times[i].Truncate(day).Equal(s.Times[i-1].Truncate(day)) {
			perDay = append(perDay, 0)
		}
		perDay[len(perDay)-1]++
	}
	rows := slices.Max(perDay)
	if len(perDay) > 4 {
		rows = median(perDay[1 : len(perDay)-1]) // the first and last days may be partial
	}
	weekends := s.tradesWeekends()
	if rows*step > 0.95*daySeconds && (weekends || longestStep < daySeconds) || span < daySeconds {
		return c
	}
	c.PeriodsPerYear, c.session = 252*rows, true
	if weekends {
		c.PeriodsPerYear = 365 * rows
	}
	return c
}

func (c Calendar) isGap(seconds float64) bool {
	const shortestNight, longestHoliday = 4 * 3600, 5 * daySeconds
	return seconds > c.longest && (!c.session || seconds < shortestNight || seconds > longestHoliday)
}

// WarnOfGaps adds a warning if the series skips periods of its calendar.
func (s *Series) WarnOfGaps(c Calendar) {
	var gaps tally[gap]
	for i := 1; i < len(s.Times); i++ {
		if c.isGap(s.seconds(i-1, i)) {
			gaps.add(gap{s, i})
		}
	}
	if gaps.count > 0 {
		s.warn("date_gaps", "the dates have gaps, each of which counts as one period: %v", &gaps)
	}
}

// gap is the step up to a row.
type gap struct {
	series *Series
	row    int
}

func (g gap) String() string {
	return g.series.Date(g.row-1) + " to " + g.series.Date(g.row)
}
