package horizon

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/geography"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

const (
	// Roads are this much longer than the great circle, and trucks this fast.
	detour    = 1.3
	kmPerHour = 65
	noLane    = -1
	// impassable, in hours, is beyond every horizon.
	impassable = 1_000_000
)

// addLanes takes for each pair of sites the lane given, else the lane back, else an estimate from
// coordinates. With none of those, no truck can go. Distances are in metres until addAmounts scales them.
func (c *cutter) addLanes() {
	in := c.Instance
	sites := slices.Concat(in.Depots, in.Customers)
	in.Km, in.Hours = matrix[int32](len(sites), noLane), matrix[float64](len(sites), 0)
	c.addGivenLanes(sites)
	blocked, farthest := false, int32(0)
	for from := range sites {
		for to := range sites {
			farthest = max(farthest, in.Km[from][to])
			if in.Km[from][to] == noLane && in.Km[to][from] != noLane {
				in.Km[from][to], in.Hours[from][to] = in.Km[to][from], in.Hours[to][from]
			}
		}
	}
	for from := range sites {
		blocked = c.fillLanes(sites, from, farthest) || blocked
	}
	switch {
	case in.HoursPerDay == 0 && blocked:
		in.HoursPerDay = 24
	case in.HoursPerDay == 0:
		in.Hours = nil
	}
}

func matrix[T any](size int, value T) [][]T {
	rows := make([][]T, size)
	for i := range rows {
		rows[i] = slices.Repeat([]T{value}, size)
	}
	return rows
}

func (c *cutter) addGivenLanes(sites []planner.Site) {
	vertices := indexSites(sites)
	for from := range sites {
		for _, fact := range c.state.Lanes[sites[from].Code] {
			lanes := fact.Value
			for i, code := range lanes.To {
				to, open := vertices[code]
				if !open {
					continue
				}
				c.setLane(from, to, lanes.Distance(i))
				if len(lanes.Hours) > 0 && c.Instance.HoursPerDay > 0 {
					c.Instance.Hours[from][to] = lanes.Hours[i]
				}
			}
		}
	}
}

func (c *cutter) setLane(from, to int, km events.Decimal) {
	c.Instance.Km[from][to] = units.Metres(km)
	if c.Instance.HoursPerDay > 0 {
		c.Instance.Hours[from][to] = km.Float() / kmPerHour
	}
}

// fillLanes blocks a lane by its hours alone, since an absurd distance would skew the search's scales.
func (c *cutter) fillLanes(sites []planner.Site, from int, farthest int32) (blocked bool) {
	in := c.Instance
	var estimated, missing int
	for to := range sites {
		switch {
		case in.Km[from][to] != noLane:
		case from == to:
			c.setLane(from, to, events.Decimal{})
		case geography.Of(&sites[from]).Known() && geography.Of(&sites[to]).Known():
			c.setLane(from, to, events.NewDecimal(int64(math.Round(detour*geography.Of(&sites[from]).Km(geography.Of(&sites[to])))), 0))
			if to >= len(in.Depots) {
				estimated++
			}
		default:
			in.Km[from][to] = farthest
			if to >= len(in.Depots) {
				in.Hours[from][to] = impassable
				missing++
			}
		}
	}
	site := events.Warning{Site: sites[from].Code}
	if estimated > 0 {
		c.warn(WarnEstimatedLanes, site, "the lanes to %d of the customers are estimated from coordinates", estimated)
	}
	if missing > 0 {
		c.warn(WarnMissingLanes, site, "no lane and no coordinates lead to %d of the customers", missing)
	}
	return missing > 0
}
