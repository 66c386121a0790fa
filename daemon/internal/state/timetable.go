package state

import (
	"slices"

	"github.com/backhaul/backhaul/events"
)

// longestStand bounds how long a truck is expected to stand. A site that is closed for longer is
// taken to unload all the same, and the plan warns of it.
const longestStand = 28

// timetable finds the days on which a truck that has left will deliver.
type timetable struct {
	state *State
	rules Execution
	route events.Route
	left  events.Date
}

// stops returns the route's stops with the dates that follow from its departure. Each leg takes as many
// days of driving as planned, and the truck stands wherever it now meets a ban or a closed site.
func (t timetable) stops() []events.Stop {
	stops := slices.Clone(t.route.Stops)
	plannedBans := t.route.NightsStood
	for _, stop := range stops {
		plannedBans -= stop.WaitNights
	}
	planned, day := t.route.Date, t.left
	for i, stop := range stops {
		for ; planned < stop.Date-events.Date(stop.WaitNights); planned++ {
			if plannedBans > 0 && t.state.Bans.Value.On(planned) {
				plannedBans--
			} else {
				day = firstWithout(t.banned, day) + 1
			}
		}
		day = firstWithout(t.banned, day)
		if stop.ChosenWaitNights > 0 || t.left == t.route.Date {
			day = max(day, stop.Date)
		}
		day = firstWithout(func(day events.Date) bool { return t.closed(stop.Site, day) }, day)
		planned, stops[i].Date = stop.Date, day
	}
	return stops
}

func firstWithout(obstacle func(events.Date) bool, from events.Date) events.Date {
	for day := from; day <= from+longestStand; day++ {
		if !obstacle(day) {
			return day
		}
	}
	return from
}

func (t timetable) banned(day events.Date) bool {
	return t.state.Bans.Value.On(day) && t.heeds(t.state.Bans.Stamp, day)
}

func (t timetable) closed(site string, day events.Date) bool {
	closes := func(calendar Fact[events.Calendar]) bool {
		return calendar.Value.ClosedOn(day) && t.heeds(calendar.Stamp, day)
	}
	return t.rules.WaitsForClosed && (closes(t.state.Calendars[site]) || closes(t.state.Calendars[""]))
}

// heeds keeps a new calendar, such as one that closes Fridays from now on, from moving past deliveries.
// A truck that left on another day than planned has no published dates to go by, so it heeds all.
func (t timetable) heeds(statement Stamp, day events.Date) bool {
	return t.left != t.route.Date || events.DateOf(statement.Time()) <= day
}
