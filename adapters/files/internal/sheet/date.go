package sheet

import (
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
	// Doubt is the first date that fits both orders.
	Doubt error
}

var (
	// clock matches a time of day after a date. One with a zone may fall on another day here, unless
	// it is the midnight that stands for a plain date.
	clock       = regexp.MustCompile(`(?i)[ T,]+(00:00(:00(\.0+)?)? ?(Z|UTC|[+-]\d\d:?\d\d)|\d\d?:\d\d(:\d\d(\.\d+)?)?(.?[AP]M)?)$`)
	numericDate = regexp.MustCompile(`^(?:\pL+[.,]* +)?(\d\d?)([-/.]) ?(\d\d?)[-/.] ?(\d\d|\d{4})$`)
	wordyDate   = regexp.MustCompile(`(?i)^(?:\pL+[.,]* +)?(?:(\d\d?)(?:st|nd|rd|th|er)?[-/. ]*(?:de )?(\pL+)[-/., ]*(?:de )?|(\pL+)[-. ]+(\d\d?)(?:st|nd|rd|th)?[-, ]+)(\d\d|\d{4})$`)
	// monthStems begin the months' names in English, French, German and Spanish.
	monthStems = [12]string{
		"jan ene", "feb fév fev", "mar mär mrz", "apr avr abr", "may mai", "jun juin",
		"jul juil", "aug aoû aou ago", "sep", "oct okt", "nov", "dec déc dez dic",
	}
)

// Date returns a cell as a calendar day.
func (t *Table) Date(column int, order *DateOrder) events.Date {
	written := t.Text(column)
	text := clock.ReplaceAllString(written, "")
	date, _ := events.ParseDate(text) // zero where it does not fit
	if date == 0 {
		date = t.serialDate(text)
	}
	if date == 0 {
		date = namedMonthDate(text)
	}
	if date == 0 {
		date = t.orderedDate(column, text, order)
	}
	if date == 0 {
		t.Fail(column, "%s is not a date such as 2027-01-04", Quote(written))
	}
	return date
}

// serialDate reads the day count that spreadsheets store, for the years 2000 to 2099.
func (t *Table) serialDate(text string) events.Date {
	const serial1970, serial2000, serial2100 = 25569, 36526, 73051
	serial, err := strconv.ParseFloat(text, 64)
	if serial += float64(t.epochShift); err != nil || !(serial >= serial2000 && serial < serial2100) {
		return 0
	}
	return events.Date(serial - serial1970)
}

func namedMonthDate(text string) events.Date {
	parts := wordyDate.FindStringSubmatch(text)
	if parts == nil {
		return 0
	}
	name := strings.ToLower(parts[2] + parts[3])
	for month, stems := range monthStems {
		for stem := range strings.FieldsSeq(stems) {
			if strings.HasPrefix(name, stem) {
				return dateOf(parts[5], strconv.Itoa(month+1), parts[1]+parts[4])
			}
		}
	}
	return 0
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
	case parts[2] != "." && order.Doubt == nil: // nobody puts the month first between dots
		order.Doubt = t.errorAt(column, "%s is ambiguous, as it may be %s or %s: pass --dates dmy or --dates mdy",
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
