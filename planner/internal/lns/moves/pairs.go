package moves

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
)

// pair is two trucks that stop near each other at about the same time, with copies of their paths.
type pair struct {
	slots [2]solution.Slot
	paths [2]network.Path
	stops [2]int
}

func (c *Context) pickPair(two *pair) bool {
	two.slots[0], two.paths[0] = c.anyRoute()
	if two.slots[0] == solution.NoSlot {
		return false
	}
	stop := c.anyStop(&two.paths[0])
	two.stops[0] = stop
	two.slots[1], two.stops[1] = c.nearbyRoute(two.paths[0].Stops[stop], c.view.Route(two.slots[0]).Arrivals[stop], two.slots[0])
	if two.slots[1] == solution.NoSlot {
		return false
	}
	two.paths[1] = c.view.Route(two.slots[1]).Path
	return true
}

func (c *Context) proposePair(two *pair) bool {
	if c.random.OneIn(4) {
		two.paths[c.random.Below(2)].Day += c.dayShift()
	}
	return c.propose(two.slots[0], &two.paths[0]) && c.propose(two.slots[1], &two.paths[1])
}

// moveStop hands a stop to another truck, which gives one up if it has too many.
func moveStop(c *Context) bool {
	var two pair
	found := c.pickPair(&two)
	if !found {
		return false
	}
	customer, taker := two.paths[0].Remove(two.stops[0]), &two.paths[1]
	if int(taker.Size) == c.net.MaxStops && taker.IndexOf(customer) < 0 {
		taker.Remove(c.anyStop(taker))
	}
	return c.add(taker, customer) && c.proposePair(&two)
}

func swapStops(c *Context) bool {
	var two pair
	found := c.pickPair(&two)
	if !found {
		return false
	}
	if c.random.OneIn(2) {
		two.stops[1] = c.anyStop(&two.paths[1])
	}
	first, second := two.paths[0].Remove(two.stops[0]), two.paths[1].Remove(two.stops[1])
	return first != second && c.net.Serves(two.paths[0].Depot, second) &&
		c.add(&two.paths[0], second) && c.add(&two.paths[1], first) && c.proposePair(&two)
}

func swapTails(c *Context) bool {
	var two pair
	found := c.pickPair(&two)
	if !found {
		return false
	}
	old := two.paths
	two.paths[0].Size, two.paths[1].Size = int16(two.stops[0]), int16(two.stops[1]+c.random.Below(2))
	cuts := [2]int16{two.paths[0].Size, two.paths[1].Size}
	for side := range 2 {
		for _, customer := range old[side].Customers()[cuts[side]:] {
			added := c.add(&two.paths[1-side], customer)
			if !added {
				return false
			}
		}
	}
	return c.proposePair(&two)
}

// tradeDepartures has two trucks exchange their days, their depots or both, which leaves the draw on
// the depots much as it was.
func tradeDepartures(c *Context) bool {
	var two pair
	found := c.pickPair(&two)
	if !found {
		return false
	}
	a, b := &two.paths[0], &two.paths[1]
	dayA, dayB, depotA, depotB := a.Day, b.Day, a.Depot, b.Depot
	if depotA != depotB && !c.random.OneIn(3) {
		c.moveToDepot(a, depotB)
		c.moveToDepot(b, depotA)
		if c.random.OneIn(2) {
			return c.proposePair(&two)
		}
	} else if dayA == dayB {
		return false
	}
	a.Day, b.Day = dayB, dayA
	return c.proposePair(&two)
}

// splitRoute gives a stop a truck of its own, which may take on neighbours.
func splitRoute(c *Context) bool {
	slot, changed := c.anyRoute()
	if changed.Size < 2 || len(c.region.Spare) == 0 {
		return false
	}
	stop := c.anyStop(&changed)
	customer := changed.Remove(stop)
	opened := network.Path{Depot: changed.Depot}
	if c.random.OneIn(2) {
		opened.Depot = c.anySource(customer)
	}
	opened.Day = int16(c.view.Route(slot).Arrivals[stop]) - c.net.DirectDays(opened.Depot, customer)
	if c.random.OneIn(2) {
		opened.Day += c.dayShift()
	}
	c.addWithCompanions(&opened, customer)
	return c.propose(slot, &changed) && c.propose(solution.NoSlot, &opened)
}

// dissolveRoute closes a route and offers each of its stops to a truck nearby.
func dissolveRoute(c *Context) bool {
	slot, closed := c.anyRoute()
	if slot == solution.NoSlot {
		return false
	}
	c.proposal.Add(slot, &network.Path{})
	for stop, customer := range closed.Customers() {
		taker, _ := c.nearbyRoute(customer, c.view.Route(slot).Arrivals[stop], slot)
		if taker == solution.NoSlot || c.proposal.Has(taker) {
			continue
		}
		changed := c.view.Route(taker).Path
		added := c.add(&changed, customer)
		allowed := !added || c.propose(taker, &changed)
		if !allowed {
			return false
		}
	}
	return len(c.proposal.Drafts()) > 1
}

// reloadPair lets two trucks of one depot divide its stock anew, on each other's days or their own.
func reloadPair(c *Context) bool {
	var two pair
	two.slots[0], two.paths[0] = c.anyRoute()
	if two.slots[0] == solution.NoSlot {
		return false
	}
	a, b := &two.paths[0], &two.paths[1]
	for range 24 {
		two.slots[1] = c.region.Routes[c.random.Below(len(c.region.Routes))]
		*b = c.view.Route(two.slots[1]).Path
		if two.slots[1] != two.slots[0] && b.Size > 0 && a.Depot == b.Depot && max(a.Day-b.Day, b.Day-a.Day) <= 4 {
			if c.random.OneIn(2) {
				a.Day, b.Day = b.Day, a.Day
			}
			return c.proposePair(&two)
		}
		c.effort++
	}
	return false
}
