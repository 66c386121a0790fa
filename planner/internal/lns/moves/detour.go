package moves

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
)

// detour adds a stop out of the way, so that the later stops are reached some nights later or the truck
// can leave earlier. A load on the road pays for no storage, which can be worth far more than the distance.
func detour(c *Context) bool {
	slot, changed := c.anyRoute()
	if slot == solution.NoSlot || c.net.Instance.Hours == nil {
		return false
	}
	if int(changed.Size) == c.net.MaxStops || changed.Size > 1 && c.random.OneIn(3) {
		changed.Remove(c.anyStop(&changed))
	}
	if changed.Size == 0 {
		return false
	}
	position := c.anyStop(&changed)
	target, old := changed.Stops[position], c.view.Route(slot)
	arrival := int16(old.Arrivals[old.IndexOf(target)])
	nights := arrival - old.Day + int16(c.random.Low(5))
	if c.random.OneIn(2) {
		nights++
	}
	if c.random.OneIn(2) {
		changed.Day = arrival - nights
	}
	via := c.viaFor(&changed, position, nights)
	if via == network.NoVertex {
		return false
	}
	changed.Insert(position, via)
	return c.proposal.Add(slot, &changed)
}

// viaFor returns the best of some customers to visit before a stop, so that the stop is reached so many nights after the departure.
func (c *Context) viaFor(path *network.Path, position int, nights int16) network.Vertex {
	in, from, target := c.net.Instance, path.Depot, path.Stops[position]
	if position > 0 {
		from = path.Stops[position-1]
	}
	hours := c.hoursTo(path, position)
	best, most := network.NoVertex, int64(0)
	const candidates = 32
	for range candidates {
		via := c.anyCustomer()
		c.effort++
		if int16(in.TravelDays(hours+in.Hours[from][via]+in.Hours[via][target])) != nights || path.IndexOf(via) >= 0 {
			continue
		}
		gain := c.needOf(via, path.Depot, path.Day) - c.net.KmCost*int64(c.net.Km(from, via)+c.net.Km(via, target))
		if best == network.NoVertex || gain > most {
			best, most = via, gain
		}
	}
	return best
}

// hoursTo returns the driving time of a path's first stops.
func (c *Context) hoursTo(path *network.Path, stops int) (hours float64) {
	from := path.Depot
	for _, customer := range path.Customers()[:stops] {
		hours, from = hours+c.net.Instance.Hours[from][customer], customer
	}
	return hours
}
