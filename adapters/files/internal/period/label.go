// Package period works out which days the dates, weeks and months of a table stand for.
package period

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// Unit is the length of a period. The empty unit means that it is not known.
type Unit string

// The units, spelled as --period takes them.
const (
	Day   Unit = "day"
	Week  Unit = "week"
	Month Unit = "month"
)

// Label is what a column's title, or a cell, says about when a quantity falls.
type Label struct {
	Text string
	Unit Unit
	// Date is set if the label is a date. Otherwise it is a week or a month with a Number.
	Date   events.Date
	Number int
	// Year is 0 if the label has none.
	Year int
	// mayBeDay marks a label such as Jan-27, which is January 2027 or the 27th of January.
	mayBeDay bool
}

const weekWord = `(?:kw|cw|wk|w|week|woche|kalenderwoche|s|sem|semaine|semana)\.?`

// spellings are the ways to write a week or a month.
var spellings = []struct {
	unit    Unit
	pattern *regexp.Regexp
}{
	{Week, regexp.MustCompile(`^(?P<year>20\d\d)[-/._ ]*` + weekWord + `[- ]*(?P<number>\d\d?)$`)},
	{Week, regexp.MustCompile(`^` + weekWord + `[-_ ]*(?P<number>\d\d?)(?:[-/.,' ]+(?P<year>(?:20)?\d\d))?$`)},
	{Week, regexp.MustCompile(`^(?P<number>\d\d?)\. ?` + weekWord + `(?:[/ ]+(?P<year>20\d\d))?$`)},
	{Month, regexp.MustCompile(`^(?P<year>20\d\d)[-/._ ]*m(?P<number>\d\d?)$`)},
	{Month, regexp.MustCompile(`^m ?(?P<number>\d\d?)[-/. ]+(?P<year>20\d\d)$`)},
	{Month, regexp.MustCompile(`^(?P<name>\pL+)\.?(?:[-/,' ]*(?:de )?(?P<year>(?:20)?\d\d))?$`)},
	{Month, regexp.MustCompile(`^(?P<year>20\d\d)[-/ ]+(?P<name>\pL+)\.?$`)},
	// SAP writes both the second week and February as 02.2027.
	{"", regexp.MustCompile(`^(?P<number>\d\d?)[-/. ](?P<year>20\d\d)$`)},
	{"", regexp.MustCompile(`^(?P<year>20\d\d)[-/.]?(?P<number>\d\d)$`)},
}

// Parse reads the name of a week or a month. If the caller knows the unit, a bare number is enough.
func Parse(text string, known Unit) (Label, bool) {
	plain := strings.ToLower(strings.Join(strings.Fields(text), " "))
	if number, err := strconv.Atoi(plain); err == nil && known != "" && len(plain) <= 2 {
		return Label{Text: text, Unit: known, Number: number}, number > 0
	}
	for _, spelling := range spellings {
		parts := spelling.pattern.FindStringSubmatch(plain)
		if parts == nil {
			continue
		}
		part := func(name string) string {
			if i := spelling.pattern.SubexpIndex(name); i >= 0 {
				return parts[i]
			}
			return ""
		}
		label := Label{Text: text, Unit: spelling.unit}
		if label.Unit == "" {
			label.Unit = known
		}
		label.Number, _ = strconv.Atoi(part("number")) // 0 if there is none
		label.Year, _ = strconv.Atoi(part("year"))
		if part("name") != "" {
			label.Number, label.mayBeDay = int(sheet.Month(part("name"))), len(part("year")) == 2 && known == ""
		}
		if len(part("year")) == 2 {
			label.Year += 2000
		}
		if label.Number > 0 {
			return label, true
		}
	}
	return Label{}, false
}
