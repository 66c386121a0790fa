package moves

import "github.com/backhaul/backhaul/planner/internal/lns/network"

// Weighing more candidates gains no more than it costs.
const (
	companionsWeighed = 16
	firstStopsWeighed = 20
	// candidateEffort is what drawing a candidate costs, and again what each of its commodities does.
	candidateEffort = 3
)

// byNeed makes a move choose its new stops by lost demand, and not blindly. The blind moves stay, since
// a stop can also pay by relieving another truck or a full depot.
func byNeed(propose func(*Context) bool) func(*Context) bool {
	return func(c *Context) bool {
		c.seeksNeed = true
		found := propose(c)
		c.seeksNeed = false
		return found
	}
}

// needOf guesses what a truck from a depot would gain by meeting the demand that a customer now loses.
// Every unit is charged the depot's price for the first.
func (c *Context) needOf(customer, depot network.Vertex, day int16) (gain int64) {
	arrival := int(day + c.net.DirectDays(depot, customer))
	if day < 0 || arrival >= c.net.Days {
		return 0
	}
	var length, weight int64
	truck := &c.net.Vehicles[c.net.Usual]
	for i := c.net.Sites[customer].FirstDemand; i < c.net.Sites[customer].EndDemand; i++ {
		need, supply := &c.net.Demands[i], c.net.SupplyFor(depot, i)
		if supply < 0 || !c.view.Short(i) {
			continue
		}
		c.effort += candidateEffort
		if worth := need.Shortage + c.view.DepotSaving(supply, day); worth > 0 {
			unmet := int64(c.view.LostAfter(i, int8(arrival), c.outlook))
			unit := truck.Units[need.Commodity]
			gain, length, weight = gain+unmet*worth, length+unmet*int64(unit.Length), weight+unmet*int64(unit.Weight)
		}
	}
	if !truck.Fits(length, weight) {
		return int64(float64(gain) / max(float64(length)/float64(truck.Length), float64(weight)/float64(max(1, truck.Payload))))
	}
	return gain
}

// neediestCompanion returns the best of several companions by need less detour, or NoVertex.
func (c *Context) neediestCompanion(of *network.Path, around network.Vertex) network.Vertex {
	best, most := network.NoVertex, int64(0)
	for range companionsWeighed {
		customer := c.anyCompanion(of, around)
		if customer == network.NoVertex {
			continue
		}
		c.effort += candidateEffort
		_, detour := c.net.CheapestPosition(of, customer)
		if gain := c.needOf(customer, of.Depot, of.Day) - c.net.KmCost*int64(detour); best == network.NoVertex || gain > most {
			best, most = customer, gain
		}
	}
	return best
}

// neediestDeparture returns the best of several departures. Later stops will share the way, so the
// first is charged only part of it.
func (c *Context) neediestDeparture() (best network.Path, first network.Vertex) {
	var most int64
	for i := range firstStopsWeighed {
		opened, customer := c.anyDeparture()
		c.effort += candidateEffort
		gain := c.needOf(customer, opened.Depot, opened.Day) - c.net.KmCost*int64(c.net.Km(opened.Depot, customer))*3/5
		if i == 0 || gain > most {
			best, first, most = opened, customer, gain
		}
	}
	return best, first
}
