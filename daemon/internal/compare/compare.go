// Package compare prices two plans over the days that they share. It is pure.
package compare

import (
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// Side is one of the two plans, with the cut that it is for. Its routes have ids.
type Side struct {
	*horizon.Cut
	Plan planner.Plan
}

// Routes describes the plan's routes.
func (s Side) Routes() []events.Route {
	index, routes := horizon.NewIndex(s.Instance, s.Date), make([]events.Route, len(s.Plan.Routes))
	for i, route := range s.Plan.Routes {
		routes[i] = index.Event(route)
	}
	return routes
}

// Comparison sets two plans side by side over the days that both cover.
type Comparison struct {
	From   events.Date `json:"from"`
	Days   int         `json:"days"`
	Before Figures     `json:"before"`
	After  Figures     `json:"after"`
	// CostChange is After's cost less Before's.
	CostChange Costs `json:"cost_change"`
	// Shortages are those that differ, the largest change in cost first.
	Shortages []ShortageChange `json:"shortages"`
}

// Figures is what one plan comes to over the shared days.
type Figures struct {
	Cost     Costs  `json:"cost"`
	Currency string `json:"currency,omitempty"`
	// Trucks counts those that are paid for. OnRoad of them had left when the plan was made.
	Trucks int `json:"trucks"`
	OnRoad int `json:"on_road"`
	// Demanded and Short are in units.
	Demanded int64 `json:"demanded"`
	Short    int64 `json:"short"`
}

// Costs is a cost by component, with its total.
type Costs struct {
	Total events.Decimal `json:"total"`
	events.ExactCosts
}

// Plus adds components, and totals them.
func (c Costs) Plus(more events.ExactCosts) Costs {
	return withTotal(units.CombineCosts(c.ExactCosts, more, events.Decimal.Add))
}

func withTotal(c events.ExactCosts) Costs { return Costs{units.TotalCost(c), c} }

// Plans returns nil if two plans share no day.
func Plans(before, after Side) *Comparison {
	from := max(before.Date, after.Date)
	end := min(before.Date+events.Date(before.Instance.Days), after.Date+events.Date(after.Instance.Days))
	if end <= from {
		return nil
	}
	c := &Comparison{From: from, Days: int(end - from)}
	shortBefore, shortAfter := c.addStocks(&c.Before, before), c.addStocks(&c.After, after)
	c.Shortages = shortageChanges(shortBefore, shortAfter)
	c.addTrucks(trucksOf(before), trucksOf(after))
	c.CostChange = withTotal(units.CostChanges(c.Before.Cost.ExactCosts, c.After.Cost.ExactCosts))
	return c
}

// Covers reports whether a day is one of those compared.
func (c *Comparison) Covers(date events.Date) bool {
	return date >= c.From && date < c.From+events.Date(c.Days)
}

type truck struct {
	route  events.Route
	cost   events.ExactCosts
	onRoad bool
}

func trucksOf(side Side) map[string]*truck {
	in, index, trucks := side.Instance, horizon.NewIndex(side.Instance, side.Date), map[string]*truck{}
	for _, route := range side.Plan.Routes {
		trucks[route.ID] = &truck{index.Event(route), units.Costs(in.Scale, in.RouteCosts(route)), false}
	}
	for _, route := range side.OnRoad {
		trucks[route.ID] = &truck{route, units.Costs(in.Scale, in.RouteCosts(index.Departed(route))), true}
	}
	return trucks
}

// addTrucks pays for a truck on both sides if it leaves on a shared day on either. So neither a departure
// nor a move across the first or the last day looks like a saving.
func (c *Comparison) addTrucks(before, after map[string]*truck) {
	leaves := func(t *truck) bool { return t != nil && c.Covers(t.route.Date) }
	for id, a := range before {
		b := after[id]
		switch {
		case b == nil || !sameTrip(a.route, b.route):
		case b.onRoad:
			// A truck that has left is not affected by later prices.
			b.cost = a.cost
		case a.onRoad:
			a.cost = b.cost
		}
		if leaves(a) || leaves(b) {
			c.Before.addTruck(a)
		}
	}
	for id, b := range after {
		if leaves(b) || leaves(before[id]) {
			c.After.addTruck(b)
		}
	}
}

// sameTrip is record.SamePath whatever the day.
func sameTrip(a, b events.Route) bool {
	b.Date = a.Date
	return record.SamePath(a, b)
}

func (f *Figures) addTruck(t *truck) {
	f.Cost = f.Cost.Plus(t.cost)
	f.Trucks++
	if t.onRoad {
		f.OnRoad++
	}
}
