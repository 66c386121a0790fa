package state

import (
	"cmp"
	"maps"
	"slices"

	"github.com/backhaul/backhaul/events"
)

// Truck is a route as it was last published before it left.
type Truck struct {
	Route events.Route
	// Seen is the journal position that the plan behind Route had seen.
	Seen uint64
}

// Report is what producers have said about one route.
type Report struct {
	Dispatch Fact[events.Dispatched]
	Cancel   Fact[events.Cancelled]
	Pin      Fact[events.Pinned]
	// Deliveries are by site.
	Deliveries map[string]Fact[Delivery]
	Edit       Fact[events.Edited] `json:",omitzero"`
}

// Delivery is one reported stop.
type Delivery struct {
	Date events.Date
	// Itemised says that Load, even if empty, replaces what was loaded.
	Itemised bool
	Load     []events.Item `json:",omitempty"`
}

func (s *State) applyReport(stamp Stamp, data events.Payload) {
	switch data := data.(type) {
	case events.Dispatched:
		data.Stops = asRestored(data.Stops)
		s.report(data.Route).Dispatch.offer(stamp, data)
	case events.Cancelled:
		s.report(data.Route).Cancel.offer(stamp, data)
	case events.Pinned:
		s.report(data.Route).Pin.offer(stamp, data)
	case events.Edited:
		data.Stops = asRestored(data.Stops)
		s.report(data.Route).Edit.offer(stamp, data)
	case events.Delivered:
		offerTo(&s.report(data.Route).Deliveries, data.Site, stamp, Delivery{data.Date, data.Load != nil, data.Load})
	}
}

// asRestored turns each empty load into nil, as a snapshot does, so that a restart cannot change the state's hash.
func asRestored(stops []events.Stop) []events.Stop {
	stops = slices.Clone(stops)
	for i := range stops {
		stops[i].Load = append([]events.Item(nil), stops[i].Load...)
	}
	return stops
}

func (s *State) report(route string) *Report {
	if s.Reports[route] == nil {
		put(&s.Reports, route, &Report{})
	}
	return s.Reports[route]
}

// Left reports whether the truck is known to have left. A delivery proves it; between a dispatch
// and a cancellation, the newer holds.
func (r *Report) Left() bool {
	return r != nil && (len(r.Deliveries) > 0 || r.Dispatch.compare(r.Cancel.Stamp) > 0)
}

// Cancelled reports whether the route has been called off.
func (r *Report) Cancelled() bool { return r != nil && r.Cancel.Known() && !r.Left() }

// PinInForce returns the newer of a route's pin and its edit, which pins it too, and whether that holds the route.
func (r *Report) PinInForce() (pin Fact[events.Pinned], holds bool) {
	if r == nil {
		return pin, false
	}
	pin = r.Pin
	pin.offer(r.Edit.Stamp, events.Pinned{PathOnly: r.Edit.Value.PathOnly})
	return pin, pin.Known() && !pin.Value.Unpin
}

// EditedAfter reports whether the route's edit came after a position in the journal.
func (r *Report) EditedAfter(position uint64) bool { return r != nil && r.Edit.Position > position }

// statesTruck reports whether the route is known from its reports alone.
func (r *Report) statesTruck() bool {
	return r != nil && (r.Edit.Known() || len(r.Dispatch.Value.Stops) > 0)
}

func (r *Report) stamps() []Stamp {
	stamps := []Stamp{r.Dispatch.Stamp, r.Cancel.Stamp, r.Pin.Stamp, r.Edit.Stamp}
	for _, delivery := range r.Deliveries {
		stamps = append(stamps, delivery.Stamp)
	}
	return stamps
}

// Execution is the part of a run's rules that says which trucks have left and arrived.
type Execution struct {
	// Version is that of all the run's rules, not only of these.
	Version Version `json:"version,omitempty"`
	// AssumeDeparted counts a route with no report as having left and arrived as planned.
	AssumeDeparted bool `json:"assume_departed"`
	// OverdueDays is how long a truck that was reported to have left is awaited past its day.
	OverdueDays int `json:"overdue_days"`
	// Today is the date on which the run began, and LeadDays how much later a scheduled plan begins.
	Today    events.Date `json:"today,omitempty"`
	LeadDays int         `json:"lead_days,omitempty"`
	// WaitsForClosed lets a truck wait at a closed customer until it opens.
	WaitsForClosed bool `json:"waits_for_closed,omitempty"`
}

// UsualDate is the date that a scheduled run would plan.
func (e Execution) UsualDate() events.Date { return e.Today + events.Date(e.LeadDays) }

// Journey is a truck that has left.
type Journey struct {
	Route string
	Depot string
	// Vehicle is the code of its type, if it has one.
	Vehicle string
	Date    events.Date
	Calls   []Call
}

// Call is one stop of a journey.
type Call struct {
	Site string
	// Due is when the truck was expected, and Date when it arrived or is expected now.
	Due, Date        events.Date
	Loaded, Received []events.Item
	// DaysOverdue counts the days since Due for a delivery that should have been reported by now.
	DaysOverdue int
	// Report is the event that confirmed the delivery, if any.
	Report Stamp
}

// Journeys lists the trucks that have left by the morning of a day, in order of route.
func (s *State) Journeys(today events.Date, rules Execution) []Journey {
	var journeys []Journey
	trucks := s.Trucks
	if rules.Version >= 2 {
		trucks = s.withUnplanned()
	}
	for _, id := range slices.Sorted(maps.Keys(trucks)) {
		route, report := trucks[id].Route, s.Reports[id]
		switch {
		case report.Left():
			journeys = append(journeys, s.reportedJourney(route, report, today, rules))
		case s.HasLeft(id, today, rules):
			calls := loadedCalls(timetable{s, rules, route, route.Date}.stops(), nil, route.Date)
			journeys = append(journeys, Journey{Route: id, Depot: route.Depot, Vehicle: route.Vehicle, Date: route.Date, Calls: calls})
		}
	}
	return journeys
}

// withUnplanned adds the trucks that were reported to have left although no plan had published them.
func (s *State) withUnplanned() map[string]Truck {
	trucks := maps.Clone(s.Trucks)
	for id, report := range s.Reports {
		if _, published := trucks[id]; published || !report.Left() {
			continue
		}
		if proposed, found := s.Proposal.route(id); found {
			put(&trucks, id, Truck{Route: proposed})
		} else if dispatch := report.Dispatch.Value; len(dispatch.Stops) > 0 && (dispatch.Depot == "" || s.Sites[dispatch.Depot].Known()) {
			put(&trucks, id, Truck{Route: events.Route{ID: id, Date: cmp.Or(dispatch.Date, events.DateOf(report.Dispatch.Time())), Depot: dispatch.Depot}})
		}
	}
	return trucks
}

// HasLeft reports whether a published route is a fact by the morning of a day.
func (s *State) HasLeft(id string, today events.Date, rules Execution) bool {
	route, report := s.Trucks[id].Route, s.Reports[id]
	assumed := rules.AssumeDeparted && route.Date < today && route.Change != events.RouteWithdrawn
	return report.Left() || assumed && !report.Cancelled()
}

func plannedCall(stop events.Stop, due events.Date) Call {
	return Call{Site: stop.Site, Due: due, Date: due, Loaded: stop.Load, Received: stop.Load}
}

func (s *State) reportedJourney(route events.Route, report *Report, today events.Date, rules Execution) Journey {
	dispatch := report.Dispatch.Value
	journey := Journey{Route: route.ID, Depot: route.Depot, Vehicle: cmp.Or(dispatch.Vehicle, route.Vehicle), Date: route.Date}
	if dispatch.Date != 0 {
		journey.Date = dispatch.Date
	}
	for _, delivery := range report.Deliveries {
		journey.Date = min(journey.Date, delivery.Value.Date)
	}
	journey.Calls = loadedCalls(timetable{s, rules, route, journey.Date}.stops(), dispatch.Stops, journey.Date)
	for _, site := range slices.Sorted(maps.Keys(report.Deliveries)) {
		journey.deliver(site, report.Deliveries[site])
	}
	for i := range journey.Calls {
		journey.Calls[i].markOverdue(today, rules)
	}
	return journey
}

// markOverdue leaves an overdue delivery on its day. Version 1 expected it today, day after day, which
// put off the next truck.
func (c *Call) markOverdue(today events.Date, rules Execution) {
	switch late := int(today - c.Due); {
	case c.Report.Known() || late <= 0:
	case rules.Version < 2 && late <= rules.OverdueDays:
		c.DaysOverdue, c.Date = late, today
	case rules.Version >= 2 && rules.OverdueDays > 0 && len(c.Loaded) > 0:
		c.DaysOverdue = late
	}
}

// loadedCalls takes the actual stops if there are any. One that was not expected is due with the last one that was.
func loadedCalls(expected, actual []events.Stop, left events.Date) []Call {
	var calls []Call
	if len(actual) == 0 {
		for _, stop := range expected {
			calls = append(calls, plannedCall(stop, stop.Date))
		}
	}
	for _, stop := range actual {
		due := stop.Date
		for _, planned := range expected {
			if stop.Date == 0 {
				due = planned.Date
			}
			if planned.Site == stop.Site {
				break
			}
		}
		calls = append(calls, plannedCall(stop, max(due, left)))
	}
	return calls
}

func (j *Journey) deliver(site string, report Fact[Delivery]) {
	i := slices.IndexFunc(j.Calls, func(call Call) bool { return call.Site == site })
	if i < 0 {
		i, j.Calls = len(j.Calls), append(j.Calls, Call{Site: site, Due: report.Value.Date})
	}
	call := &j.Calls[i]
	call.Date, call.Report = report.Value.Date, report.Stamp
	if report.Value.Itemised {
		call.Received = report.Value.Load
	}
}

// End is the day of the journey's last stop.
func (j Journey) End() events.Date {
	end := j.Date
	for _, call := range j.Calls {
		end = max(end, call.Date)
	}
	return end
}
