package moves

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
)

// propose adds a path to the proposal, in a vehicle that can drive it, and reports whether it is allowed.
// Now and then it draws the vehicle anew. A larger one may then carry more, and the loader changes
// back to a cheaper one if that will do.
func (c *Context) propose(slot solution.Slot, path *network.Path) bool {
	if len(c.net.Vehicles) > 1 && path.Size > 0 {
		if slot == solution.NoSlot || c.random.OneIn(6) {
			path.Vehicle = int8(c.random.Below(len(c.net.Vehicles)))
		}
		c.findVehicle(slot, path)
	}
	if path.Size > 1 && c.net.Shortens() && (slot == solution.NoSlot || !path.SameSites(&c.view.Route(slot).Path)) {
		const lookupsPerEffort = 12
		c.effort += int64(c.net.Shorten(path) / lookupsPerEffort)
	}
	if path.Size > 0 && c.net.Vehicles[path.Vehicle].WaitsByChoice && c.random.OneIn(16) {
		c.drawWait(path)
	}
	return c.proposal.Add(slot, path)
}

// findVehicle goes on from a path's type to the first that suits it and that its depot has.
func (c *Context) findVehicle(slot solution.Slot, path *network.Path) {
	for range c.net.Vehicles {
		if c.net.Suits(path, path.Vehicle) && c.view.HasTruck(slot, path) {
			return
		}
		path.Vehicle = (path.Vehicle + 1) % int8(len(c.net.Vehicles))
	}
}

// drawWait changes the wait before one stop. Half the time the truck leaves so much earlier or later
// that it still arrives there on the same day.
func (c *Context) drawWait(path *network.Path) {
	stop, wait := c.anyStop(path), int8(c.random.Low(c.net.Days))
	if path.Waits[stop] == wait {
		wait++
	}
	if c.random.OneIn(2) {
		path.Day -= int16(wait - path.Waits[stop])
	}
	path.Waits[stop] = wait
}

func changeWait(c *Context) bool {
	slot, changed := c.anyRoute()
	if slot == solution.NoSlot || !c.net.Vehicles[changed.Vehicle].WaitsByChoice {
		return false
	}
	c.drawWait(&changed)
	return c.propose(slot, &changed)
}

func changeVehicle(c *Context) bool {
	slot, changed := c.anyRoute()
	types := len(c.net.Vehicles)
	if slot == solution.NoSlot || types == 1 {
		return false
	}
	changed.Vehicle = int8((int(changed.Vehicle) + 1 + c.random.Below(types-1)) % types)
	c.findVehicle(slot, &changed)
	return c.proposal.Add(slot, &changed)
}
