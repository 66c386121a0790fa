package moves

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
)

// anyRoute returns one of the region's trucks with a copy of its path.
func (c *Context) anyRoute() (solution.Slot, network.Path) {
	for c.focus == solution.NoSlot || c.view.Route(c.focus).Size == 0 {
		if c.focus != solution.NoSlot {
			c.region.Routes = slices.DeleteFunc(c.region.Routes, func(slot solution.Slot) bool { return slot == c.focus })
			// A move may restore the closed route, and the focus must always be one of the region's routes.
			c.focus = solution.NoSlot
		}
		if len(c.region.Routes) == 0 {
			return solution.NoSlot, network.Path{}
		}
		c.focus, c.next = c.region.Routes[c.next%len(c.region.Routes)], c.next%len(c.region.Routes)+1
	}
	return c.focus, c.view.Route(c.focus).Path
}

func (c *Context) anyCustomer() network.Vertex {
	return c.view.Customers()[c.random.Below(len(c.view.Customers()))]
}

func (c *Context) anyStop(of *network.Path) int { return c.random.Below(int(of.Size)) }

// near returns a customer close to a site, or NoVertex.
func (c *Context) near(v network.Vertex) network.Vertex {
	neighbours := c.net.Sites[v].Neighbours
	for attempt := 0; attempt < 3 && len(neighbours) > 0; attempt++ {
		if customer := neighbours[c.random.Low(len(neighbours))]; !c.view.Locked(customer) {
			return customer
		}
	}
	return network.NoVertex
}

// companion returns a customer that could join a path, or NoVertex.
func (c *Context) companion(of *network.Path, around network.Vertex) network.Vertex {
	if c.seeksNeed {
		return c.neediestCompanion(of, around)
	}
	return c.anyCompanion(of, around)
}

func (c *Context) anyCompanion(of *network.Path, around network.Vertex) network.Vertex {
	for range 3 {
		customer := c.near(around)
		if c.random.OneIn(12) {
			customer = c.onTheWay(of)
		}
		if customer != network.NoVertex && c.net.Serves(of.Depot, customer) && of.IndexOf(customer) < 0 {
			return customer
		}
	}
	return network.NoVertex
}

// onTheWay returns the smallest detour among a few customers from anywhere.
func (c *Context) onTheWay(of *network.Path) network.Vertex {
	best, least := network.NoVertex, int32(0)
	const candidates = 6
	for range candidates {
		customer := c.anyCustomer()
		if _, detour := c.net.CheapestPosition(of, customer); best == network.NoVertex || detour < least {
			best, least = customer, detour
		}
	}
	c.effort += 2 * candidates
	return best
}

// nearbyRoute returns another truck that stops near a customer around a day, and that stop.
func (c *Context) nearbyRoute(customer network.Vertex, day int8, except solution.Slot) (solution.Slot, int) {
	for range 3 {
		neighbour := c.near(customer)
		if neighbour == network.NoVertex || c.random.OneIn(8) {
			neighbour = customer
		}
		best, least := solution.NoSlot, 1<<30
		for _, v := range c.view.Visits(neighbour) {
			// The noise is worth two and a half days.
			distance := int(max(v.Arrival-day, day-v.Arrival))*16 + c.random.Below(40)
			if distance < least && v.Route != except && c.net.Serves(v.Depot, customer) {
				best, least = v.Route, distance
			}
		}
		c.effort += int64(len(c.view.Visits(neighbour)) / 2)
		if best != solution.NoSlot {
			return best, c.view.Route(best).IndexOf(neighbour)
		}
	}
	return solution.NoSlot, 0
}

// departure returns a path with no stops yet, and a customer of the region for its first.
func (c *Context) departure() (network.Path, network.Vertex) {
	if c.seeksNeed {
		return c.neediestDeparture()
	}
	return c.anyDeparture()
}

func (c *Context) anyDeparture() (network.Path, network.Vertex) {
	customer := c.region.Customers[c.random.Below(len(c.region.Customers))]
	return network.Path{Day: int16(c.random.Below(c.net.Days)), Depot: c.anySource(customer)}, customer
}

func (c *Context) anySource(customer network.Vertex) network.Vertex {
	sources := c.net.Sites[customer].Sources
	if len(sources) == 0 {
		return network.Vertex(c.random.Below(c.net.Depots))
	}
	return sources[c.random.Below(len(sources))]
}

// dayShift is never zero, and mostly one day either way.
func (c *Context) dayShift() int16 {
	shift := int16(1 + c.random.Low(c.net.Days))
	if c.random.OneIn(2) {
		return -shift
	}
	return shift
}

// add puts a customer on a path, mostly where it adds the least distance; elsewhere may suit the days
// better. It reports whether the customer is on the path afterwards.
func (c *Context) add(to *network.Path, customer network.Vertex) bool {
	if customer == network.NoVertex {
		return false
	}
	if to.IndexOf(customer) >= 0 {
		return true
	}
	if int(to.Size) == c.net.MaxStops {
		return false
	}
	position, _ := c.net.CheapestPosition(to, customer)
	if c.net.Instance.Hours != nil && c.random.OneIn(8) {
		position = c.random.Below(int(to.Size) + 1)
	}
	to.Insert(position, customer)
	return true
}

// moveToDepot gives a path another depot, and keeps about the same day of arrival.
func (c *Context) moveToDepot(changed *network.Path, depot network.Vertex) {
	old := *changed
	changed.Day += c.net.DirectDays(old.Depot, old.Stops[0]) - c.net.DirectDays(depot, old.Stops[0])
	changed.Day = max(0, changed.Day)
	changed.Depot, changed.Size = depot, 0
	for _, customer := range old.Customers() {
		if c.net.Serves(depot, customer) {
			c.add(changed, customer)
		}
	}
}
