package moves

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
)

func reloadRoute(c *Context) bool {
	slot, same := c.anyRoute()
	return slot != solution.NoSlot && c.propose(slot, &same)
}

func shiftDay(c *Context) bool {
	slot, changed := c.anyRoute()
	changed.Day += c.dayShift()
	return slot != solution.NoSlot && c.propose(slot, &changed)
}

func changeDepot(c *Context) bool {
	slot, changed := c.anyRoute()
	if slot == solution.NoSlot {
		return false
	}
	depot := c.anySource(changed.Stops[c.anyStop(&changed)])
	if depot == changed.Depot {
		return false
	}
	c.moveToDepot(&changed, depot)
	if c.random.OneIn(2) {
		changed.Day += c.dayShift()
	}
	return c.propose(slot, &changed)
}

func reorder(c *Context) bool {
	slot, changed := c.anyRoute()
	// Of paths that are shortened already, only a long one may have a better order.
	if changed.Size < 2 || c.net.Shortens() && (changed.Size < 6 || !c.random.OneIn(4)) {
		return false
	}
	customer := changed.Remove(c.anyStop(&changed))
	changed.Insert(c.random.Below(int(changed.Size)+1), customer)
	if c.random.OneIn(4) {
		changed.Day += c.dayShift()
	}
	return !changed.Equals(&c.view.Route(slot).Path) && c.propose(slot, &changed)
}

func addStop(c *Context) bool {
	slot, changed := c.anyRoute()
	return slot != solution.NoSlot && int(changed.Size) < c.net.MaxStops &&
		c.add(&changed, c.companion(&changed, changed.Stops[c.anyStop(&changed)])) && c.propose(slot, &changed)
}

func dropStop(c *Context) bool {
	slot, changed := c.anyRoute()
	if changed.Size < 2 {
		return false
	}
	changed.Remove(c.anyStop(&changed))
	return c.propose(slot, &changed)
}

func replaceStop(c *Context) bool {
	slot, changed := c.anyRoute()
	if slot == solution.NoSlot {
		return false
	}
	customer := c.companion(&changed, changed.Stops[c.anyStop(&changed)])
	changed.Remove(c.anyStop(&changed))
	return c.add(&changed, customer) && c.propose(slot, &changed)
}

func openRoute(c *Context) bool {
	opened, customer := c.departure()
	c.addWithCompanions(&opened, customer)
	return len(c.region.Spare) > 0 && c.propose(solution.NoSlot, &opened)
}

// addWithCompanions takes several neighbours at once, since few customers pay for a truck alone.
func (c *Context) addWithCompanions(to *network.Path, customer network.Vertex) {
	c.add(to, customer)
	for range c.random.Below(c.net.MaxStops) {
		c.add(to, c.companion(to, customer))
	}
}

// redirect sends a truck, and so its share of the depot's stock, to other customers altogether.
func redirect(c *Context) bool {
	slot, old := c.anyRoute()
	if slot == solution.NoSlot {
		return false
	}
	changed, customer := network.Path{Day: old.Day, Depot: old.Depot, Vehicle: old.Vehicle}, c.near(old.Stops[c.anyStop(&old)])
	if c.random.OneIn(2) {
		customer = c.anyCustomer()
	}
	if customer == network.NoVertex || !c.net.Serves(old.Depot, customer) {
		return false
	}
	c.addWithCompanions(&changed, customer)
	if c.random.OneIn(4) {
		changed.Day += c.dayShift()
	}
	return c.propose(slot, &changed)
}

func closeRoute(c *Context) bool {
	slot, _ := c.anyRoute()
	return slot != solution.NoSlot && c.proposal.Add(slot, &network.Path{})
}

// restore gives a route the path that it had in the previous plan, and mostly the load too.
func restore(c *Context) bool {
	if len(c.region.Reserved) == 0 {
		return false
	}
	slot := c.region.Reserved[c.random.Below(len(c.region.Reserved))]
	r := c.view.Route(slot)
	if r.ChangeCost == 0 {
		return false
	}
	allowed := c.proposal.Add(slot, &r.Previous.Path)
	if allowed && !r.Previous.LoadLost && !c.random.OneIn(4) {
		c.proposal.RestoreLoad()
	}
	return allowed
}
