package solution

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// changePrices is model.Stability in the search's units.
type changePrices struct {
	given model.Stability
	// change and reload are the prices by day of departure.
	change, reload []int64
	// reserved lists the slots that have a previous route.
	reserved []Slot
}

// Previous is a route of the previous plan that costs something to change. Its slot is kept for it
// even while it is withdrawn, so that a move can bring it back.
type Previous struct {
	// Given is the route as the previous plan has it.
	Given model.Route
	// A truck without stops stands for a route that today's instance rules out.
	network.Truck
	// LoadLost says that the path can still be driven, but not with this load.
	LoadLost bool
	// change is the price of a change on the given day, which may lie outside the horizon.
	change int64
}

func (s *Solution) linkPrevious(plan model.Plan, previous []model.Route, stability model.Stability) {
	n := s.net
	s.prices = changePrices{given: stability, change: make([]int64, n.Days), reload: make([]int64, n.Days)}
	for day := range n.Days {
		change, reload := model.PricesOn(stability, day)
		s.prices.change[day], s.prices.reload[day] = n.Scaled(change), n.Scaled(reload)
	}
	slots := make(map[string]int, len(plan.Routes))
	for i, given := range plan.Routes {
		slots[given.ID] = i
	}
	for _, before := range previous {
		change, reload := model.PricesOn(stability, before.Day)
		if before.PathPinned {
			change = model.PinnedPathPrice
		}
		if change == 0 && reload == 0 {
			continue
		}
		slot, present := slots[before.ID]
		if !present {
			slot = len(s.routes)
			s.grow(1)
		}
		s.routes[slot].Previous, s.taken[slot] = newPrevious(n, before, n.Scaled(change)), true
		s.prices.reserved = append(s.prices.reserved, Slot(slot))
	}
	for i := range s.routes {
		s.routes[i].ChangeCost = s.changeCost(&s.routes[i].Truck, s.routes[i].Previous)
	}
}

func newPrevious(n *network.Network, before model.Route, change int64) *Previous {
	p := &Previous{Given: before, Truck: n.NewTruck(), change: change}
	if len(model.CheckRoute(n.Instance, before)) > 0 {
		before, p.LoadLost = before.Clone(), true
		for i := range before.Stops {
			before.Stops[i].Load = nil
		}
		if len(model.CheckRoute(n.Instance, before)) > 0 {
			return p
		}
	}
	supplied := n.Decode(before, &p.Truck)
	p.LoadLost = p.LoadLost || !supplied
	return p
}

// changeCost is the incremental twin of model.Stability.ChangeCost.
func (s *Solution) changeCost(t *network.Truck, p *Previous) int64 {
	var change int64
	if t.Size > 0 {
		change = s.prices.change[t.Day]
	}
	switch {
	case p == nil:
		return change
	case t.Size == 0 || !t.Equals(&p.Path):
		return max(change, p.change)
	case p.Given.PathPinned:
	case p.LoadLost || !s.net.SameTruck(t, &p.Truck):
		return s.prices.reload[t.Day]
	}
	return 0
}

// Stability returns the change prices as they were given.
func (s *Solution) Stability() model.Stability { return s.prices.given }

// LeastChangePrice returns the least that any change to a route would add to its change cost.
func (s *Solution) LeastChangePrice(slot Slot) int64 {
	r := &s.routes[slot]
	if r.Previous == nil || r.ChangeCost > 0 || r.Previous.Given.PathPinned {
		return 0
	}
	return min(s.prices.change[r.Day], s.prices.reload[r.Day])
}

// LoadHasPrice reports whether another load would raise a route's change cost.
func (s *Solution) LoadHasPrice(slot Slot) bool {
	r := &s.routes[slot]
	return r.Previous != nil && !r.Previous.Given.PathPinned && r.ChangeCost < s.prices.reload[r.Day] && r.Equals(&r.Previous.Path)
}
