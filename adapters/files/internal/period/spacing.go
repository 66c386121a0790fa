package period

import (
	"slices"
	"time"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// settleDates decides whether plain dates stand for weeks or months. Columns do if they are consecutive
// Mondays or firsts of months. A delivery schedule may have days first, then weeks, then months, and
// the result gives the day by which its last week must end.
func settleDates(labels []Label, context Context) (bounds map[events.Date]events.Date, question *Question) {
	dates := plainDates(labels)
	weeks, months := trailingPeriods(dates)
	days := len(dates) - weeks - months
	// Weeks by number beside the dates show that the table has a way of its own to write them.
	bySpacing := context.InColumns && !context.OnlyNamed && len(dates) == len(labels)
	inferred := bySpacing && context.Chosen != Day && days < len(dates)
	mixed := inferred && weeks != len(dates) && months != len(dates)
	if unclear := mixed && weeks+months < 3 || !inferred && Spacing(labels) != Day; bySpacing && context.Chosen == "" && unclear {
		return nil, ask(0, "the dates from %s on may stand for single days, or for longer periods: "+
			"pass --period day, --period week (seven days from each date) or --period month", sheet.Quote(labels[0].Text))
	}
	for i := range labels {
		label := &labels[i]
		switch position, _ := slices.BinarySearch(dates, label.Date); {
		case label.Date == 0:
		case context.Chosen != "" && !mixed:
			label.Unit = context.Chosen
		case !inferred || position < days:
		case position < days+weeks:
			label.Unit = Week
		default:
			label.Unit = Month
		}
	}
	if mixed && weeks > 0 && months > 0 {
		bounds = map[events.Date]events.Date{dates[days+weeks-1]: dates[days+weeks]}
	}
	return bounds, nil
}

// plainDates returns, in order, the dates that have no unit.
func plainDates(labels []Label) []events.Date {
	var dates []events.Date
	for _, label := range labels {
		if label.Date != 0 && label.Unit == "" {
			dates = append(dates, label.Date)
		}
	}
	slices.Sort(dates)
	return slices.Compact(dates)
}

// trailingPeriods counts the firsts of consecutive months at the end of the dates, and the Mondays before those.
func trailingPeriods(dates []events.Date) (weeks, months int) {
	months = trailing(dates, func(a, b time.Time) bool { return a.Day() == 1 && a.AddDate(0, 1, 0).Equal(b) })
	dates = dates[:len(dates)-months]
	weeks = trailing(dates, func(a, b time.Time) bool { return a.Weekday() == time.Monday && b.Weekday() == time.Monday })
	// A week may be left out, but Mondays that are all further apart are not weeks.
	if !slices.Contains(gaps(dates[len(dates)-weeks:]), 7) {
		weeks = 0
	}
	return weeks, months
}

// trailing returns the length of the run at the end in which each date follows the one before, or 0.
func trailing(dates []events.Date, follows func(a, b time.Time) bool) int {
	first := len(dates) - 1
	for first > 0 && follows(dates[first-1].Time(), dates[first].Time()) {
		first--
	}
	if first >= len(dates)-1 {
		return 0
	}
	return len(dates) - first
}

func gaps(dates []events.Date) (days []int) {
	for i := 1; i < len(dates); i++ {
		days = append(days, int(dates[i]-dates[i-1]))
	}
	return days
}

// Spacing returns Week or Month if the plain dates among the labels are about that far apart, and Day otherwise.
func Spacing(labels []Label) Unit {
	apart := gaps(plainDates(labels))
	all := func(fits func(days int) bool) bool {
		return len(apart) > 0 && !slices.ContainsFunc(apart, func(days int) bool { return !fits(days) })
	}
	// A holiday moves the first working day of a week or a month.
	switch several := len(apart) > 1; {
	case all(func(days int) bool { return days >= 28 && days <= 31 || several && days >= 26 && days <= 35 }):
		return Month
	case all(func(days int) bool { return days == 7 || several && (days%7 == 0 || days >= 6 && days <= 8) }):
		return Week
	}
	return Day
}
