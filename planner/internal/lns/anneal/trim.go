package anneal

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

// MakeStrict takes overdrawn stock back from the deliveries that miss it least, and from then on
// charges true costs.
func (s *State) MakeStrict() {
	if s.strict {
		return
	}
	s.priceStrictly()
	drawers := make([][]drawer, len(s.supplies))
	for index := range s.routes {
		r := &s.routes[index]
		for stop, customer := range r.customers() {
			for i, quantity := range s.stopLoad(&r.truck, stop) {
				if demand := s.sites[customer].firstDemand + int32(i); quantity > 0 {
					supply := s.sites[r.depot].supplyOf[s.demands[demand].commodity]
					drawers[supply] = append(drawers[supply], drawer{r, &s.stopLoad(&r.truck, stop)[i], demand, r.arrivals[stop]})
				}
			}
		}
	}
	outlook := make(timeline.Outlook, timeline.OutlookRows*s.stride)
	for supply := range s.supplies {
		depot := s.depot(int32(supply))
		for day := range s.days {
			for depot[day] < 0 {
				// Large debts are settled in a few dozen steps rather than unit by unit.
				s.trimCheapest(drawers[supply], depot, day, 1-depot[day]/16, outlook)
			}
		}
	}
	s.costStock()
	s.dropCopies()
}

// drawer is one delivery of a depot's commodity.
type drawer struct {
	route    *route
	quantity *int32
	demand   int32
	arrival  int8
}

func (s *State) trimCheapest(drawers []drawer, depot timeline.Depot, day int, units int32, outlook timeline.Outlook) {
	eligible := func(d drawer) bool { return int(d.route.day) <= day && *d.quantity > 0 }
	chosen, least := slices.IndexFunc(drawers, eligible), int64(0)
	for i := chosen; i < len(drawers); i++ {
		if d := drawers[i]; eligible(d) {
			if loss := s.lossOfOneUnit(d, depot, outlook); i == chosen || loss < least {
				chosen, least = i, loss
			}
		}
	}
	d := drawers[chosen]
	units = min(units, *d.quantity)
	s.takeBack(d, depot, units)
	d.route.penalty = s.penaltyOf(&d.route.truck, d.route.anchor)
}

func (s *State) lossOfOneUnit(d drawer, depot timeline.Depot, outlook timeline.Outlook) int64 {
	cost := func() int64 {
		return s.demandCost(d.demand, outlook) +
			timeline.DepotCost(depot) + s.penaltyOf(&d.route.truck, d.route.anchor)
	}
	before := cost()
	s.takeBack(d, depot, 1)
	after := cost()
	s.takeBack(d, depot, -1)
	return after - before
}

func (s *State) takeBack(d drawer, depot timeline.Depot, units int32) {
	*d.quantity -= units
	d.route.free += units * s.demands[d.demand].length
	timeline.Deliver(s.customer(d.demand), s.windows[d.arrival], s.windows[d.arrival+1], -units)
	timeline.Withdraw(depot, s.windows[d.route.day], -units)
}
