package solution

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/network"
)

// Change is what a slot would hold after a move.
type Change struct {
	network.Truck
	// Slot is NoSlot for a new route that has none yet.
	Slot Slot
	// changeCost is set by Solution.Price.
	changeCost int64
}

// Price returns what a change adds to the transport costs and change prices.
func (s *Solution) Price(c *Change) (delta int64) {
	var previous *Previous
	if c.Slot != NoSlot {
		old := &s.routes[c.Slot]
		previous, delta = old.Previous, -old.Transport-old.ChangeCost
	}
	c.changeCost = s.changeCost(&c.Truck, previous)
	return delta + c.Transport + c.changeCost
}

// Apply writes priced changes to their slots. The stock must have their loads already.
func (s *Solution) Apply(changes []Change) {
	for i := range changes {
		c := &changes[i]
		r := &s.routes[c.Slot]
		if !r.Equals(&c.Path) {
			s.removeVisits(c.Slot)
			s.Quotas.Exchange(&r.Trip, &c.Trip)
			r.Trip = c.Trip
			s.addVisits(c.Slot)
		}
		r.Free, r.ChangeCost = c.Free, c.changeCost
		copy(r.Load, c.Load[:int(c.Size)*s.net.Width])
	}
}

// Replace puts loaded trucks in the place of whatever their slots hold now, unless that costs more than
// the tolerance or breaks a limit.
func (s *Solution) Replace(changes []Change, tolerance int64) (kept bool) {
	_, kept = s.replace(changes, tolerance)
	return kept
}

// Reload makes changes that are no searcher's move, if they gain, and returns the gain.
func (s *Solution) Reload(changes []Change) int64 {
	delta, kept := s.replace(changes, -1)
	if !kept {
		return 0
	}
	s.revision++
	return -delta
}

func (s *Solution) replace(changes []Change, tolerance int64) (delta int64, kept bool) {
	delta = s.exchangeLoads(changes)
	for i := range changes {
		delta += s.Price(&changes[i])
	}
	allowed := s.withinQuotas(changes) && !s.Stock.Overdraws()
	if delta > tolerance || !allowed {
		s.Stock.Undo()
		return delta, false
	}
	s.Stock.Keep()
	s.Apply(changes)
	return delta, true
}

func (s *Solution) withinQuotas(changes []Change) bool {
	for i := range changes {
		s.Quotas.Exchange(&s.routes[changes[i].Slot].Trip, &changes[i].Trip)
	}
	hold := s.Quotas.Hold()
	for i := range changes {
		s.Quotas.Exchange(&changes[i].Trip, &s.routes[changes[i].Slot].Trip)
	}
	return hold
}

// CatchUp makes a copy equal to its original, given the routes that have changed in either. The original
// may be under search meanwhile, since CatchUp reads nothing that a move writes.
func (s *Solution) CatchUp(original *Solution, changed []Change, newPrices bool) {
	s.grow(len(original.routes) - len(s.routes))
	if newPrices {
		s.Stock.CopyPrices(original.Stock)
	}
	s.exchangeLoads(changed)
	s.Stock.Keep()
	s.Apply(changed)
}

// exchangeLoads edits the stock for some changes, and returns what that adds to its cost.
func (s *Solution) exchangeLoads(changes []Change) int64 {
	for i := range changes {
		s.Stock.Exchange(&s.routes[changes[i].Slot].Truck, &changes[i].Truck)
	}
	return s.Stock.Delta()
}

// Changes is a list of copies, whose memory is used again after it is cut short.
type Changes []Change

// Add appends a copy of a change.
func (l *Changes) Add(n *network.Network, c *Change) {
	*l = slices.Grow(*l, 1)[:len(*l)+1]
	added := &(*l)[len(*l)-1]
	if added.Load == nil {
		added.Truck = n.NewTruck()
	}
	added.Slot, added.changeCost = c.Slot, c.changeCost
	n.CopyTruck(&added.Truck, &c.Truck)
}

// AddRoute appends a copy of what a slot holds now.
func (l *Changes) AddRoute(s *Solution, slot Slot) {
	r := &s.routes[slot]
	l.Add(s.net, &Change{r.Truck, slot, r.ChangeCost})
}
