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
		addDay(c.sites.of(site, r.Place(-1)), r.cell("closed"))
	}
	// A workbook that is saved as CSV has a merged site in the first of its rows only.
	if afterSite.any() {
		r.noteTable("the site is empty in %s, which closes every site; if the site above is meant, repeat its code", afterSite)
	}
}

// addDay adds a cell's date or weekdays.
func addDay(calendar *events.Calendar, c cell) {
	if strings.ContainsFunc(c.text(), unicode.IsDigit) {
		calendar.ClosedDates = append(calendar.ClosedDates, c.date())
	} else {
		calendar.ClosedWeekdays = append(calendar.ClosedWeekdays, readWeekdays(c)...)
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
		before := inForce[g.key]
		after := c.mergeDays(before, g.value)
		after.Site = g.key
		if !slices.Contains(after.ClosedDates, 0) {
			c.add(g.place, after)
		}
		if removed := c.compareDays(Change{Row: g.place.Row, Subject: siteOrAll(g.key), Field: "closed"}, before, after); removed != "" {
			reopened.add(g.place, "%s will no longer be closed on %s", siteOrAll(g.key), removed)
		}
	}
	if reopened.count > 0 {
		c.note(reopened.place, "%s, since a site's rows replace its calendar; to add days and keep the others, pass --add", reopened)
	}
}

// mergeDays returns the days that were read, each once, and under --add those in force too.
func (s *section) mergeDays(before, read events.Calendar) events.Calendar {
	if !s.Add {
		before = events.Calendar{}
	}
	return events.Calendar{
		ClosedWeekdays: distinct(slices.Concat(before.ClosedWeekdays, read.ClosedWeekdays), fullWeekday),
		ClosedDates:    distinct(slices.Concat(before.ClosedDates, read.ClosedDates), events.Date.String),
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

// compareDays records a change for each day, and lists the days that are removed, other than those that are past.
func (s *section) compareDays(change Change, before, after events.Calendar) string {
	record := func(status, before, after string) {
		change.Status, change.Before, change.After = status, before, after
		s.changes.add(status, largestChange, func() Change { return change })
	}
	var reopened []string
	oldDays, wasClosed := closedDays(before)
	newDays, isClosed := closedDays(after)
	for _, name := range oldDays {
		if isClosed[name] {
			continue
		}
		record(Removed, name, "")
		if date, err := events.ParseDate(name); err != nil || date >= s.Today {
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
	const mostListed = 10
	if len(reopened) > mostListed {
		reopened = append(reopened[:mostListed], "more")
	}
	return strings.Join(reopened, ", ")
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
