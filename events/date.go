package events

import (
	"fmt"
	"strings"
	"time"
)

const (
	firstYear     = 1971
	lastYear      = 2200
	secondsPerDay = 24 * 60 * 60
)

// Date is a calendar day, counted from 1970-01-01, so that adding n gives the day n days later.
// Zero stands for no date. In JSON it is written 2027-01-04.
type Date int32

// DateOf returns the day that a time falls on in its own zone.
func DateOf(t time.Time) Date {
	year, month, day := t.Date()
	return Date(time.Date(year, month, day, 0, 0, 0, 0, time.UTC).Unix() / secondsPerDay)
}

// ParseDate reads 2027-01-04, 2027/01/04, 2027.01.04 or 20270104, with or without a midnight after
// it. It refuses spellings in which day and month could be confused.
func ParseDate(s string) (Date, error) {
	day, clock, timed := strings.Cut(strings.Replace(strings.TrimSpace(s), " ", "T", 1), "T")
	if !timed || strings.HasPrefix(clock, "00:00") {
		for _, layout := range [...]string{time.DateOnly, "2006-1-2", "2006/1/2", "2006.1.2", "20060102"} {
			if t, err := time.Parse(layout, day); err == nil && t.Year() >= firstYear && t.Year() <= lastYear {
				return DateOf(t), nil
			}
		}
	}
	return 0, fmt.Errorf("%.40q is not a date such as 2027-01-04 (year first, %d to %d)", s, firstYear, lastYear)
}

// Time returns the day's midnight in UTC.
func (d Date) Time() time.Time { return time.Unix(int64(d)*secondsPerDay, 0).UTC() }

func (d Date) String() string {
	if d == 0 {
		return ""
	}
	return d.Time().Format(time.DateOnly)
}

// MarshalText writes 2027-01-04, or nothing for no date.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText is ParseDate, with the empty text for no date.
func (d *Date) UnmarshalText(text []byte) (err error) {
	*d = 0
	if len(text) > 0 {
		*d, err = ParseDate(string(text))
	}
	return err
}

// parseTime takes RFC 3339, and the ways in which Java and SQL write its zone.
func parseTime(s string) (t time.Time, err error) {
	s = strings.Replace(strings.ToUpper(strings.TrimSpace(s)), " ", "T", 1)
	for _, layout := range [...]string{time.RFC3339, "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07"} {
		t, err = time.Parse(layout, s)
		if err == nil {
			break
		}
	}
	return t, err
}
