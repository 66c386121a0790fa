package events

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

func weekday(name string) (time.Weekday, error) {
	for day := time.Sunday; day <= time.Saturday; day++ {
		if strings.EqualFold(name, day.String()) || strings.EqualFold(name, day.String()[:3]) {
			return day, nil
		}
	}
	return 0, fmt.Errorf("%.20q is not a weekday such as \"sunday\"", name)
}

// listsDay reports whether a date or its weekday is in the lists.
func listsDay(weekdays []string, dates []Date, date Date) bool {
	for _, name := range weekdays {
		if day, err := weekday(name); err == nil && day == date.Time().Weekday() {
			return true
		}
	}
	return slices.Contains(dates, date)
}

// dayKey gives all spellings of a weekday one form.
func dayKey(name string, date Date) string {
	if day, err := weekday(name); err == nil {
		return strings.ToLower(day.String())
	}
	return date.String()
}

func (c *checker) weekday(field, name string) {
	if _, err := weekday(name); err != nil {
		c.fail(field, "%v", err)
	}
}

func (c *checker) weekdays(field string, names []string) {
	c.count(field, len(names), 0, 7)
	c.each(field, len(names), func(i int) { c.weekday("", names[i]) })
}

func (c *checker) dates(field string, dates []Date) {
	c.count(field, len(dates), 0, maxClosedDates)
	c.each(field, len(dates), func(i int) { c.date("", dates[i]) })
}

func (c *checker) weekdayOrDate(name string, date Date) {
	if name == "" {
		return
	}
	c.weekday("data.weekday", name)
	if date != 0 {
		c.fail("data.date", "cannot come with a weekday: give one of the two")
	}
}
