package intake

import (
	"slices"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// bans collects the days of driving bans as a calendar does its closed days. A row that says "none" ends all bans.
type bans struct {
	*section
	days  events.Calendar
	place sheet.Place
}

func newBans(s *section) collector { return &bans{section: s} }

func (b *bans) read(r *rows) {
	for r.next() && b.count(1) {
		if b.place.Row == 0 {
			b.place = r.Place(-1)
		}
		if banned := r.cell("banned"); !slices.Contains(noneWords, sheet.Key(banned.text())) {
			addDay(&b.days, banned)
		}
	}
}

func (b *bans) finish() {
	if b.place.Row == 0 || slices.Contains(b.days.ClosedDates, 0) {
		return
	}
	var before events.Calendar
	for _, inForce := range current[events.Bans](b.upload) {
		before = events.Calendar{ClosedWeekdays: inForce.Weekdays, ClosedDates: inForce.Dates}
	}
	after := b.mergeDays(before, b.days)
	b.add(b.place, events.Bans{Weekdays: after.ClosedWeekdays, Dates: after.ClosedDates})
	if removed := b.compareDays(Change{Row: b.place.Row, Subject: "driving", Field: "banned"}, before, after); removed != "" {
		b.note(b.place, "driving will no longer be banned on %s, since the rows replace all bans; to add days and keep the others, pass --add", removed)
	}
}
