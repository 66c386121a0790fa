package sheet

import (
	"slices"
	"strings"
	"time"
)

// The names of months and weekdays in English, French, German and Spanish, as Key reduces them.
var (
	monthNames = []string{
		"january janvier januar janner enero", "february fevrier februar febrero", "march mars marz maerz mrz marzo",
		"april avril abril", "may mai mayo", "june juin juni junio", "july juillet juli julio", "august aout agosto",
		"september septembre septiembre", "october octobre oktober octubre", "november novembre noviembre",
		"december decembre dezember diciembre",
	}
	weekdayNames = []string{
		"sundays dimanches sonntags domingos", "mondays lundis montags lunes", "tuesdays mardis dienstags martes",
		"wednesdays mercredis mittwochs miercoles", "thursdays jeudis donnerstags jueves",
		"fridays vendredis freitags viernes", "saturdays samedis samstags sabados",
	}
)

// Month returns the month that a name or its first three or more letters stand for, or 0.
func Month(name string) time.Month {
	if found := namesBeginning(monthNames, name, 3); len(found) == 1 {
		return time.Month(found[0] + 1)
	}
	return 0
}

// Weekdays returns the days that a name or its first two or more letters may stand for. There can be
// two: Di is a Tuesday in German and a Sunday in French.
func Weekdays(name string) []time.Weekday {
	var days []time.Weekday
	for _, day := range namesBeginning(weekdayNames, name, 2) {
		days = append(days, time.Weekday(day))
	}
	return days
}

func namesBeginning(names []string, start string, shortest int) (found []int) {
	start = Key(start)
	for i, spellings := range names {
		if len(start) >= shortest && slices.ContainsFunc(strings.Fields(spellings), func(name string) bool { return strings.HasPrefix(name, start) }) {
			found = append(found, i)
		}
	}
	return found
}
