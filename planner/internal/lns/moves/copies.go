package moves

import "github.com/backhaul/backhaul/planner/internal/lns/solution"

// The plan's own paths have survived the search so far, and releases and demands change little from day to
// day. So one of them on another day is far more often good than a random path.

// repeatRoute opens a route with an existing one's path, on any day.
func repeatRoute(c *Context) bool {
	slot, opened := c.anyRoute()
	opened.Day = int16(c.random.Below(c.net.Days))
	return slot != solution.NoSlot && len(c.region.Spare) > 0 && c.propose(solution.NoSlot, &opened)
}

// copyPath gives a truck the path of another that visits one of its customers, and mostly keeps that arrival's day.
func copyPath(c *Context) bool {
	slot, old := c.anyRoute()
	if slot == solution.NoSlot {
		return false
	}
	stop := c.anyStop(&old)
	visits := c.view.Visits(old.Stops[stop])
	visit := visits[c.random.Below(len(visits))]
	changed := c.view.Route(visit.Route).Path
	changed.Day += int16(c.view.Route(slot).Arrivals[stop] - visit.Arrival)
	if c.random.OneIn(3) {
		changed.Day += c.dayShift()
	}
	return !changed.SameSites(&old) && c.propose(slot, &changed)
}
