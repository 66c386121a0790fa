package period

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"time"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// Span is the days from First up to, but not including, End.
type Span struct{ First, End events.Date }

// Days returns the length of the span.
func (s Span) Days() int { return int(s.End - s.First) }

func (s Span) String() string {
	if s.Days() == 1 {
		return s.First.String()
	}
	return fmt.Sprintf("%s to %s", s.First, s.End-1)
}

// Context is what is known besides the labels.
type Context struct {
	Today events.Date
	// Chosen is the user's answer to what a date or a number such as 02.2027 stands for.
	Chosen Unit
	// InColumns says that the labels are the titles of columns, from left to right.
	InColumns bool
	// OnlyNamed says that the spacing of dates does not make weeks or months of them.
	OnlyNamed bool
}

// Question is a label whose days only the user can tell.
type Question struct {
	// Label is an index into the labels.
	Label int
	Text  string
}

func ask(label int, format string, args ...any) *Question {
	return &Question{label, fmt.Sprintf(format, args...)}
}

// Resolve returns the days of each of a table's labels.
func Resolve(labels []Label, context Context) ([]Span, *Question) {
	labels = slices.Clone(labels)
	if question := cmp.Or(settleNumbered(labels, context.Chosen), settleYears(labels, context)); question != nil {
		return nil, question
	}
	bounds, question := settleDates(labels, context)
	if question != nil {
		return nil, question
	}
	spans := make([]Span, len(labels))
	for i, label := range labels {
		if spans[i] = label.span(); spans[i].Days() == 0 {
			return nil, ask(i, "%s does not exist: %d has no %s %d", sheet.Quote(label.Text), label.Year, label.Unit, label.Number)
		}
		if end, bounded := bounds[label.Date]; bounded {
			spans[i].End = min(spans[i].End, end)
		}
	}
	return spans, nil
}

// span returns no days for a week or a month that does not exist. Weeks are numbered as in ISO 8601.
func (l Label) span() Span {
	switch {
	case l.Date != 0 && l.Unit == Week:
		return Span{l.Date, l.Date + 7}
	case l.Date != 0 && l.Unit == Month:
		return monthSpan(l.Date.Time().Year(), l.Date.Time().Month())
	case l.Date != 0:
		return Span{l.Date, l.Date + 1}
	case l.Unit == Month && l.Number <= 12:
		return monthSpan(l.Year, time.Month(l.Number))
	}
	fourth := time.Date(l.Year, time.January, 4, 0, 0, 0, 0, time.UTC)
	monday := fourth.AddDate(0, 0, 7*(l.Number-1)-(int(fourth.Weekday())+6)%7)
	if year, _ := monday.ISOWeek(); l.Unit != Week || year != l.Year {
		return Span{}
	}
	return Span{events.DateOf(monday), events.DateOf(monday) + 7}
}

func monthSpan(year int, month time.Month) Span {
	first := time.Date(year, month, 1, 0, 0, 0, 0, time.UTC)
	return Span{events.DateOf(first), events.DateOf(first.AddDate(0, 1, 0))}
}

var isoMonth = regexp.MustCompile(`^\d{4}-\d\d$`)

// settleNumbered decides whether 02.2027 is a week or a month, and that Jan-27 is not a day.
func settleNumbered(labels []Label, chosen Unit) *Question {
	if chosen == Day {
		chosen = ""
	}
	if slices.ContainsFunc(labels, func(l Label) bool { return l.Date == 0 && l.Unit == "" && l.Number > 12 }) {
		chosen = cmp.Or(chosen, Week)
	}
	for i := range labels {
		label := &labels[i]
		switch {
		case label.mayBeDay && chosen != Month && !hasNeighbour(labels, *label):
			return ask(i, "%s may be a month or a day: pass --period month, or write the date with its year", sheet.Quote(label.Text))
		case label.Date != 0 || label.Unit != "":
		case chosen != "":
			label.Unit = chosen
		case isoMonth.MatchString(label.Text):
			label.Unit = Month
		default:
			return ask(i, "%s may be a week or a month: pass --period week or --period month", sheet.Quote(label.Text))
		}
	}
	return nil
}

// hasNeighbour reports whether the month before or after a month is among the labels.
func hasNeighbour(labels []Label, month Label) bool {
	return slices.ContainsFunc(labels, func(other Label) bool {
		apart := 12*(other.Year-month.Year) + other.Number - month.Number
		return other.Unit == Month && (apart == 1 || apart == -1)
	})
}

// A week or a month without a year must begin within so many days of today.
const (
	daysBack  = 92
	daysAhead = 215
)

// settleYears gives each week or month that lacks a year the one that puts it after the column before
// it, or else near today.
func settleYears(labels []Label, context Context) *Question {
	first := slices.IndexFunc(labels, func(l Label) bool { return l.Date == 0 && l.Year == 0 })
	for i := range labels {
		label := &labels[i]
		if label.Date != 0 || label.Year != 0 {
			continue
		}
		earliest, latest := context.Today-daysBack, context.Today+daysAhead
		if context.InColumns && i > 0 {
			// A week may begin a little before a daily column that it sums up.
			earliest = labels[i-1].span().First - 31
			latest = earliest + daysBack + daysAhead
		}
		if label.Year = label.yearBetween(earliest, latest); label.Year == 0 {
			return askForYear(labels, i)
		}
	}
	if first == 0 && context.InColumns {
		// The weeks of a whole year may be those of this year, or of the next.
		last := labels[len(labels)-1].span()
		if labels[0].span().First > context.Today && last.End-364 > context.Today {
			return askForYear(labels, first)
		}
	}
	return nil
}

func (l Label) yearBetween(earliest, latest events.Date) int {
	for l.Year = earliest.Time().Year() - 1; l.Year <= latest.Time().Year()+1; l.Year++ {
		if span := l.span(); span.First >= earliest && span.First <= latest {
			return l.Year
		}
	}
	return 0
}

func askForYear(labels []Label, i int) *Question {
	return ask(i, "the year of %s cannot be told: write it, as in 2027-W02 or January 2027", sheet.Quote(labels[i].Text))
}
