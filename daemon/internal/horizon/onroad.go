package horizon

import (
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// addOnRoad lists the trucks that have left and still matter to the horizon, as they were reported.
func (c *cutter) addOnRoad(journeys []state.Journey) {
	index := NewIndex(c.Instance, c.Date)
	for _, journey := range journeys {
		published := c.state.Trucks[journey.Route].Route
		if !c.inTransit(journey) && published.Date < c.Date {
			continue
		}
		facts := AsReported(journey, published)
		truck := index.Event(index.Departed(facts))
		truck.Depot, truck.Vehicle, truck.Stops = facts.Depot, facts.Vehicle, facts.Stops
		c.OnRoad = append(c.OnRoad, truck)
	}
}

// AsReported returns a journey as a route, with the waits of the published one.
func AsReported(journey state.Journey, published events.Route) events.Route {
	facts := events.Route{ID: journey.Route, Date: journey.Date, Depot: journey.Depot, Vehicle: journey.Vehicle}
	for _, call := range journey.Calls {
		stop := events.Stop{Site: call.Site, Date: call.Date, Load: append([]events.Item{}, call.Received...)}
		if i := slices.IndexFunc(published.Stops, func(planned events.Stop) bool { return planned.Site == call.Site }); i >= 0 {
			stop.WaitNights, stop.ChosenWaitNights = published.Stops[i].WaitNights, published.Stops[i].ChosenWaitNights
		}
		facts.Stops = append(facts.Stops, stop)
	}
	return facts
}

func (c *cutter) inTransit(journey state.Journey) bool {
	return journey.End() >= c.Date || slices.ContainsFunc(journey.Calls, c.awaited)
}

// Departed is Route for a truck that has left. Its day may lie outside the horizon, so the result can
// be priced but is no part of a plan.
func (x Index) Departed(truck events.Route) planner.Route {
	day := int(truck.Date - x.date)
	truck.Date = x.date
	route, _ := x.Route(truck)
	route.Day = day
	return route
}
