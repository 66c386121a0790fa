package sheet

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/backhaul/backhaul/events"
)

// DateOrder settles whether 03/04/2027 is in April or in March, for all the tables of a file.
type DateOrder struct {
	MonthFirst bool
	// Proven says that the user or a date such as 25/04/2027 has confirmed the order.
	Proven bool
	// Refuted says that a date fits only the other order, with which the file should be read again.
	Refuted bool
	// doubt is about the first date that fits both orders.
	doubt      string
	doubtPlace Place
}

// Check adds a fault if nothing has settled the order of a date that fits both.
func (o *DateOrder) Check(faults *Faults) {
	if o.Doubtful() {
		faults.Add(o.doubtPlace, "%s", o.doubt)
	}
}

// Doubtful reports whether a date has been read in an order that nothing has confirmed so far.
func (o *DateOrder) Doubtful() bool { return o.doubt != "" && !o.Proven }

var (
	// clock matches a time of day after a date. One with a zone may fall on another day here, unless
	// it is the midnight that stands for a plain date.
	clock       = regexp.MustCompile(`(?i)[ T,]+(00:00(:00(\.0+)?)? ?(Z|UTC|[+-]\d\d:?\d\d)|\d\d?:\d\d(:\d\d(\.\d+)?)?(.?[AP]M)?)$`)
	numericDate = regexp.MustCompile(`^(?:\pL+[.,]* +)?(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d\d|\d{4})$`)
	wordyDate   = regexp.MustCompile(`(?i)^(?:\pL+[.,]* +)?(?:(\d\d?)(?:st|nd|rd|th|er)?[-/. ]*(?:de )?(\pL+)[-/., ]*(?:de )?|(\pL+)[-. ]+(\d\d?)(?:st|nd|rd|th)?[-, ]+)(\d\d|\d{4})$`)
	isoDate     = regexp.MustCompile(`^\d{4}-\d\d-\d\d$`)
	// dayName matches a weekday before or after a date that begins with its year, or after any other.
	dayName = regexp.MustCompile(`^\pL+[.,]*\s+(\d{4}\D.*)$|^(.*\d)[\s,]+\(?\pL{2,}\.?\)?$`)
)

// Date returns a cell as a calendar day.
func (t *Table) Date(column int, order *DateOrder) events.Date {
	return t.DateIn(column, t.Text(column), order)
}

// DateIn is Date for a text that stands for a cell.
func (t *Table) DateIn(column int, written string, order *DateOrder) events.Date {
	text := dayPart(written)
	date := unambiguousDate(text, t.epochShift)
	if date == 0 {
		date = t.orderedDate(column, text, order)
	}
	if date == 0 {
		t.Fail(column, "%s is not a date such as 2027-01-04", Quote(written))
	}
	return date
}

// LooksLikeDate reports whether a text is a date in some order of day and month.
func LooksLikeDate(written string) bool {
	if !strings.ContainsAny(written, "0123456789") {
		return false
	}
	text := dayPart(written)
	return unambiguousDate(text, 0) != 0 || numericDate.MatchString(text)
}

func dayPart(written string) string {
	return withoutWeekday(clock.ReplaceAllString(strings.Join(strings.Fields(written), " "), ""))
}

func unambiguousDate(text string, epochShift int) events.Date {
	date, _ := events.ParseDate(text) // zero where it does not fit
	return cmp.Or(date, serialDate(text, epochShift), namedMonthDate(text))
}

func withoutWeekday(text string) string {
	parts := dayName.FindStringSubmatch(text)
	if parts == nil {
		return text
	}
	date := parts[1] + parts[2]
	if len(Weekdays(strings.Replace(text, date, "", 1))) == 0 {
		return text
	}
	return date
}

// serialDate reads the day count that spreadsheets store, for the years 2000 to 2099.
func serialDate(text string, epochShift int) events.Date {
	const serial1970, serial2000, serial2100 = 25569, 36526, 73051
	serial, err := strconv.ParseFloat(text, 64)
	if serial += float64(epochShift); err != nil || !(serial >= serial2000 && serial < serial2100) {
		return 0
	}
	return events.Date(serial - serial1970)
}

func namedMonthDate(text string) events.Date {
	parts := wordyDate.FindStringSubmatch(text)
	if parts == nil {
		return 0
	}
	return dateOf(parts[5], strconv.Itoa(int(Month(parts[2]+parts[3]))), parts[1]+parts[4])
}

func (t *Table) orderedDate(column int, text string, order *DateOrder) events.Date {
	parts := numericDate.FindStringSubmatch(text)
	// 27-01-04 could even begin with the year.
	if parts == nil || parts[2] == "-" && len(parts[4]) == 2 {
		return 0
	}
	date, other := dateOf(parts[4], parts[3], parts[1]), dateOf(parts[4], parts[1], parts[3])
	if order.MonthFirst {
		date, other = other, date
	}
	switch {
	case date == other:
	case date == 0 && order.Proven:
		t.Fail(column, "%s has day and month in the other order than the rest of the file, or than --dates says", Quote(text))
	case date == 0:
		order.Refuted = true
	case other == 0:
		order.Proven = true
	case parts[2] != "." && order.doubt == "": // nobody puts the month first between dots
		order.doubtPlace = t.Place(column)
		order.doubt = fmt.Sprintf("%s is ambiguous, as it may be %s or %s: pass --dates dmy or --dates mdy",
			Quote(text), date.Time().Format("2 January"), other.Time().Format("2 January"))
	}
	return date
}

// dateOf returns zero for a day that does not exist.
func dateOf(year, month, day string) events.Date {
	if len(year) == 2 {
		year = "20" + year
	}
	date, err := time.Parse("2006-1-2", year+"-"+month+"-"+day)
	if err != nil || date.Year() < 2000 || date.Year() > 2099 {
		return 0
	}
	return events.DateOf(date)
}
