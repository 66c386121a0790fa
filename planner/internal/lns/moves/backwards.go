package moves

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
)

// These moves build a path backwards from the day on which its last stop is to be reached.

// reachOnDay keeps one of a truck's arrivals, with other stops before it. The rest may stay on the old truck.
func reachOnDay(c *Context) bool {
	slot, old := c.anyRoute()
	if slot == solution.NoSlot || !c.travelsForDays() {
		return false
	}
	stop := c.anyStop(&old)
	arrival := int16(c.view.Route(slot).Arrivals[stop])
	if c.random.OneIn(3) {
		arrival += c.dayShift()
	}
	built := network.Path{Depot: old.Depot, Vehicle: old.Vehicle}
	if c.random.OneIn(3) {
		built.Depot = c.anySource(old.Stops[stop])
	}
	built.Insert(0, old.Stops[stop])
	c.leadTo(&built, arrival, &old)
	if len(c.region.Spare) > 0 && c.random.OneIn(4) {
		old.Remove(stop)
		return c.proposal.Add(slot, &old) && c.proposal.Add(solution.NoSlot, &built)
	}
	return c.proposal.Add(slot, &built)
}

// relieveDepot opens a route that takes stock from a depot where it is dear to keep, and is long on the road.
func relieveDepot(c *Context) bool {
	if len(c.region.Spare) == 0 || !c.travelsForDays() {
		return false
	}
	const customers, paths = 8, 6
	var direct network.Path
	most := c.net.Trucks(1)
	for range customers {
		customer := c.region.Customers[c.random.Below(len(c.region.Customers))]
		site, depot := &c.net.Sites[customer], network.Vertex(c.random.Below(c.net.Depots))
		demand := site.FirstDemand + int32(c.random.Below(int(site.EndDemand-site.FirstDemand)))
		c.effort++
		if supply := c.net.SupplyFor(depot, demand); supply >= 0 {
			truck := &c.net.Vehicles[c.net.Usual]
			units := truck.Empty.Fitting(truck.Units[c.net.Demands[demand].Commodity], truck.Empty.Length)
			c.effort += 2
			if saving := max(0, c.view.DepotSaving(supply, int16(c.random.Low(c.net.Days)))) * int64(units); saving > most {
				direct, most = network.Path{Depot: depot, Vehicle: int8(c.net.Usual)}, saving
				direct.Insert(0, customer)
			}
		}
	}
	if direct.Size == 0 {
		return false
	}
	var longest network.Path
	arrival := int16(c.net.Days - 1 - c.random.Low(c.net.Days))
	for range paths {
		built := direct
		if c.leadTo(&built, arrival, nil); built.Day >= 0 && (longest.Size == 0 || built.Day < longest.Day) {
			longest = built
		}
	}
	c.effort += paths
	return longest.Size > 0 && c.proposal.Add(solution.NoSlot, &longest)
}

func (c *Context) travelsForDays() bool { return c.net.Instance.Hours != nil && c.net.MaxStops > 1 }

// leadTo puts one or two stops from anywhere, or from an old path, before a path's only one. It sets the
// departure so that this one is reached on a day, unless the truck has to stand on the way.
func (c *Context) leadTo(path *network.Path, arrival int16, old *network.Path) {
	for range 1 + c.random.Below(min(2, c.net.MaxStops-1)) {
		via := c.anyCustomer()
		if old != nil && c.random.OneIn(3) {
			via = old.Stops[c.anyStop(old)]
		}
		if path.IndexOf(via) < 0 {
			path.Insert(0, via)
		}
	}
	path.Day = arrival - int16(min(c.net.Days, c.net.Instance.TravelDays(c.hoursTo(path, int(path.Size)))))
}
