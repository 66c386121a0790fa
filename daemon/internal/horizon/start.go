package horizon

import (
	"maps"
	"math"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// addStart shifts the published routes that have not left into the new horizon.
func (c *cutter) addStart() {
	latest := c.state.Latest()
	c.Predecessor = latest.ID
	index := NewIndex(c.Instance, c.Date)
	for _, id := range slices.Sorted(maps.Keys(c.state.Trucks)) {
		truck, report := c.state.Trucks[id], c.state.Reports[id]
		if c.state.HasLeft(id, c.Date, c.rules.Execution) || !c.stands(truck, report) {
			continue
		}
		c.Previous = append(c.Previous, truck.Route)
		switch {
		case report.Cancelled():
		case truck.Route.Date < c.Date:
			c.warn(WarnNotDispatched, events.Warning{Route: id, Site: truck.Route.Depot},
				"was to leave on %s but was not reported; its load is planned again", truck.Route.Date)
		default:
			c.inherit(index, truck.Route, report.Pinned())
		}
	}
	c.replaceLostTypes(index)
	c.Warm = len(c.Start.Routes) > 0
	if c.Warm && (latest.Date <= c.Date || c.rules.Version >= 2 && c.Date >= c.rules.Today) {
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

// stands reports whether a route is still published. A pin that the withdrawing plan had not seen
// brings it back.
func (c *cutter) stands(truck state.Truck, report *state.Report) bool {
	revived := report.Pinned() && report.Pin.Position > truck.Seen && !report.Cancelled() && truck.Route.Date >= c.Date
	return truck.Route.Change != events.RouteWithdrawn || revived
}

func (c *cutter) inherit(index Index, published events.Route, pinned bool) {
	route, loss := index.Route(published)
	route.Pinned = pinned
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
	return int64(min(total/float64(len(c.Previous)), planner.MaxPrice))
}
