package horizon

import (
	"maps"
	"math"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// addStart shifts the trucks that have not left into the new horizon.
func (c *cutter) addStart() {
	latest := c.state.Latest()
	c.Predecessor = latest.ID
	c.addPrevious()
	index, trucks := NewIndex(c.Instance, c.Date), c.intendedTrucks()
	for _, id := range slices.Sorted(maps.Keys(trucks)) {
		truck, report := trucks[id], c.state.Reports[id]
		if !c.hasLeft(id) && c.stands(truck, report) && !report.Cancelled() && truck.Route.Date >= c.Date {
			c.inherit(index, truck.Route, report)
		}
	}
	c.replaceLostTypes(index, trucks)
	c.Warm = len(c.Start.Routes) > 0
	if c.Warm && latest.ID != "" && (latest.Date <= c.Date || c.rules.Version >= 2 && c.Date >= c.rules.Today) {
		// Days that the predecessor never planned have nothing to hold on to.
		covered := max(0, int(latest.Date-c.Date)+latest.Days)
		c.Stability = planner.Stability{FrozenDays: min(c.rules.FrozenDays, covered), Days: min(c.rules.StableDays, covered)}
		price := c.meanRouteCost()
		c.Stability.ChangePrice = min(price*int64(c.rules.ChangePercent)/100, planner.MaxPrice)
		c.Stability.ReloadPrice = min(price*int64(c.rules.ReloadPercent)/100, planner.MaxPrice)
		if c.Stability.Days > 0 {
			c.Stability.SoftDays, c.Stability.SoftPercent = min(c.rules.SoftDays, covered-c.Stability.Days), c.rules.SoftPercent
		}
	}
	c.Stability.WithdrawUnneeded = c.rules.Version >= 2
}

func (c *cutter) hasLeft(id string) bool {
	_, published := c.state.Trucks[id]
	return c.state.Reports[id].Left() || published && c.state.HasLeft(id, c.Date, c.rules.Execution)
}

func (c *cutter) addPrevious() {
	for _, id := range slices.Sorted(maps.Keys(c.state.Trucks)) {
		truck, report := c.state.Trucks[id], c.state.Reports[id]
		if c.hasLeft(id) || !c.stands(truck, report) {
			continue
		}
		c.Previous = append(c.Previous, truck.Route)
		if truck.Route.Date < c.Date && !report.Cancelled() && !report.EditedAfter(truck.Seen) {
			c.warn(WarnNotDispatched, events.Warning{Route: id, Site: truck.Route.Depot},
				"was to leave on %s but was not reported; its load is planned again", truck.Route.Date)
		}
	}
}

// intendedTrucks returns the trucks with the edits that their plans had not seen.
func (c *cutter) intendedTrucks() map[string]state.Truck {
	trucks, seen := map[string]state.Truck{}, c.state.Latest().Seen
	if c.rules.FromProposal {
		maps.Copy(trucks, c.state.CurrentTrucks())
		seen = c.state.Current().Seen
	} else {
		maps.Copy(trucks, c.state.Trucks)
	}
	for _, id := range slices.Sorted(maps.Keys(c.state.Reports)) {
		report := c.state.Reports[id]
		switch edit := report.Edit.Value; {
		case !report.EditedAfter(trucks[id].Seen):
		case !c.hasLeft(id) && !report.Cancelled() && edit.Date >= c.Date:
			trucks[id] = state.Truck{Route: EditedRoute(edit)}
		case report.EditedAfter(seen):
			c.warn(WarnEditIgnored, events.Warning{Route: id, Site: edit.Depot},
				"%s has no effect: the truck has left or is cancelled, or the edit's day is before %s", report.Edit.Label(), c.Date)
		}
	}
	return trucks
}

// EditedRoute returns the route that an edit states.
func EditedRoute(edit events.Edited) events.Route {
	return events.Route{
		ID: edit.Route, Date: edit.Date, Depot: edit.Depot, Vehicle: edit.Vehicle, Stops: edit.Stops,
		Pinned: !edit.PathOnly, PathPinned: edit.PathOnly,
	}
}

// stands reports whether a route is still published. A pin that the withdrawing plan had not seen
// brings it back.
func (c *cutter) stands(truck state.Truck, report *state.Report) bool {
	pin, holds := report.PinInForce()
	revived := holds && pin.Position > truck.Seen && !report.Cancelled() && truck.Route.Date >= c.Date
	return truck.Route.Change != events.RouteWithdrawn || revived
}

func (c *cutter) inherit(index Index, published events.Route, report *state.Report) {
	route, loss := index.Route(published)
	pin, pinned := report.PinInForce()
	route.Pinned, route.PathPinned = pinned && !pin.Value.PathOnly, pinned && pin.Value.PathOnly
	if loss != "" {
		c.Repairs = append(c.Repairs, Repair{Route: route.ID, Pinned: pinned, Dropped: len(route.Stops) == 0, Reason: loss})
	}
	if len(route.Stops) > 0 {
		c.Start.Routes = append(c.Start.Routes, route)
	}
}

// meanRouteCost scales the price of change to the network and its currency. Published costs are in
// the user's money, so it does not matter what scale their instance had.
func (c *cutter) meanRouteCost() int64 {
	var total float64
	for _, route := range c.Previous {
		total += math.Round(route.ExactCost.Or(route.Cost).Float() * math.Pow10(c.Instance.Scale.Money))
	}
	return int64(min(total/float64(max(1, len(c.Previous))), planner.MaxPrice))
}
