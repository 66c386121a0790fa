package intake

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// calendars collects a weekday or a date from each row. A row with neither opens the site on all days.
type calendars struct {
	*section
	sites groups[string, events.Calendar]
}

func newCalendars(s *section) collector { return &calendars{section: s} }

func (c *calendars) read(r *rows) {
	var afterSite rowList
	for previous := ""; r.next() && c.count(1); {
		site := ""
		if named := r.cell("site"); named.text() != "" {
			site, previous = named.read(), named.text()
		} else if previous != "" {
			afterSite.add(r.Row)
		}
		calendar := c.sites.of(site, r.Place(-1))
		if closed := r.cell("closed"); strings.ContainsFunc(closed.text(), unicode.IsDigit) {
			calendar.ClosedDates = append(calendar.ClosedDates, closed.date())
		} else {
			calendar.ClosedWeekdays = append(calendar.ClosedWeekdays, readWeekdays(closed)...)
		}
	}
	// A workbook that is saved as CSV has a merged site in the first of its rows only.
	if afterSite.any() {
		r.noteTable("the site is empty in %s, which closes every site; if the site above is meant, repeat its code", afterSite)
	}
}

// readWeekdays takes one name or a list, as in "Sat, Sun".
func readWeekdays(c cell) (names []string) {
	for name := range strings.FieldsFuncSeq(c.text(), func(r rune) bool { return strings.ContainsRune(",;/+& ", r) }) {
		switch days := sheet.Weekdays(name); {
		case len(days) == 1 && strings.EqualFold(name, days[0].String()[:3]):
			names = append(names, strings.ToLower(name))
		case len(days) == 1:
			names = append(names, strings.ToLower(days[0].String()))
		case len(days) > 1:
			c.fail("%s may be %s or %s: write the name in full", sheet.Quote(name), days[0], days[1])
		default:
			c.fail("%s is neither a date nor a weekday such as sunday", sheet.Quote(c.text()))
		}
	}
	return names
}

func (c *calendars) finish() {
	inForce := calendarsBySite(c.upload)
	var reopened firstAndCount
	for _, g := range c.sites.list {
		before, after := inForce[g.key], g.value
		if c.Add {
			after.ClosedWeekdays, after.ClosedDates = slices.Concat(before.ClosedWeekdays, after.ClosedWeekdays), slices.Concat(before.ClosedDates, after.ClosedDates)
		}
		after = events.Calendar{
			Site: g.key, ClosedWeekdays: distinct(after.ClosedWeekdays, fullWeekday), ClosedDates: distinct(after.ClosedDates, events.Date.String),
		}
		if !slices.Contains(after.ClosedDates, 0) {
			c.add(g.place, after)
		}
		if removed := c.compare(g.place, before, after); removed != nil {
			const mostListed = 10
			if len(removed) > mostListed {
				removed = append(removed[:mostListed], "more")
			}
			reopened.add(g.place, "%s will no longer be closed on %s", siteOrAll(g.key), strings.Join(removed, ", "))
		}
	}
	if reopened.count > 0 {
		c.note(reopened.place, "%s, since a site's rows replace its calendar; to add days and keep the others, pass --add", reopened)
	}
}

func calendarsBySite(u *upload) map[string]events.Calendar {
	bySite := map[string]events.Calendar{}
	for _, calendar := range current[events.Calendar](u) {
		bySite[calendar.Site] = calendar
	}
	return bySite
}

func siteOrAll(site string) string { return cmp.Or(site, "all sites") }

// fullWeekday takes a valid name, such as "sun".
func fullWeekday(name string) string { return strings.ToLower(sheet.Weekdays(name)[0].String()) }

func distinct[T any](values []T, name func(T) string) (kept []T) {
	seen := map[string]bool{}
	for _, value := range values {
		if !seen[name(value)] {
			seen[name(value)], kept = true, append(kept, value)
		}
	}
	return kept
}

// closedDays names the weekdays, then the dates.
func closedDays(calendar events.Calendar) (names []string, has map[string]bool) {
	for _, weekday := range calendar.ClosedWeekdays {
		names = append(names, fullWeekday(weekday))
	}
	for _, date := range calendar.ClosedDates {
		names = append(names, date.String())
	}
	has = map[string]bool{}
	for _, name := range names {
		has[name] = true
	}
	return names, has
}

// compare returns the days that open again, other than those that are past.
func (c *calendars) compare(place sheet.Place, before, after events.Calendar) (reopened []string) {
	site := after.Site
	record := func(status, before, after string) {
		c.changes.add(status, largestChange, func() Change {
			return Change{Status: status, Row: place.Row, Subject: siteOrAll(site), Field: "closed", Before: before, After: after}
		})
	}
	oldDays, wasClosed := closedDays(before)
	newDays, isClosed := closedDays(after)
	for _, name := range oldDays {
		if isClosed[name] {
			continue
		}
		record(Removed, name, "")
		if date, err := events.ParseDate(name); err != nil || date >= c.Today {
			reopened = append(reopened, name)
		}
	}
	for _, name := range newDays {
		if wasClosed[name] {
			record(Unchanged, name, name)
		} else {
			record(New, "", name)
		}
	}
	return reopened
}

// openDays tells on which days a site is open, by the calendars in force and those of the file.
type openDays struct {
	calendars map[string]events.Calendar
	sites     map[string]events.Site
}

func newOpenDays(u *upload) openDays {
	o := openDays{calendarsBySite(u), map[string]events.Site{}}
	for _, site := range current[events.Site](u) {
		o.sites[site.Code] = site
	}
	return o
}

func (o openDays) isOpen(code string, date events.Date) bool {
	site := o.sites[code]
	return date >= site.Opens && (site.Closes == 0 || date < site.Closes) && !o.calendars[code].ClosedOn(date) && !o.calendars[""].ClosedOn(date)
}
