package horizon

import (
	"fmt"
	"maps"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// addLimits gives each site its capacities, its dock and its fleet, less the trucks that have left.
func (c *cutter) addLimits(journeys []state.Journey) {
	in := c.Instance
	for vertex := range len(in.Depots) + len(in.Customers) {
		site := in.SiteAt(vertex)
		c.addCapacities(site)
		c.addDock(site)
		if vertex < len(in.Depots) {
			c.addFleet(site)
		} else if c.hasFleet(site.Code) {
			c.warn(WarnUnusedTransport, events.Warning{Site: site.Code}, "no truck leaves from a customer, so its fleet is ignored")
		}
	}
	c.takeSlots(journeys)
}

// quotaByDays takes for each day the most specific statement that has a limit. It is nil if no day has one.
func quotaByDays[T any](c *cutter, statements state.ByDays[T], limitOf func(T) events.Optional[int64]) planner.Quota {
	if len(statements) == 0 {
		return nil
	}
	quota := slices.Repeat(planner.Quota{planner.NoLimit}, c.Instance.Days)
	for day := range quota {
		for _, statement := range statements.On(c.Date + events.Date(day)) {
			quota[day] = limitOf(statement).Or(quota[day])
		}
	}
	if slices.Max(quota) == planner.NoLimit {
		return nil
	}
	return quota
}

func (c *cutter) addCapacities(site *planner.Site) {
	for m, commodity := range c.Instance.Commodities {
		if known := c.state.Stocks[site.Code][commodity.Code]; known != nil && known.Usage.Value.Capacity.Given {
			site.Stocks[m].Capacity = slices.Repeat(planner.Quota{known.Usage.Value.Capacity.Value}, c.Instance.Days)
		}
	}
}

func (c *cutter) addDock(site *planner.Site) {
	dock := c.state.Docks[site.Code]
	site.MaxTrucks = quotaByDays(c, dock, func(d events.Dock) events.Optional[int64] { return d.MaxTrucks })
	taken := dock[""].Value.Vehicles
	for _, code := range taken {
		if !c.state.Vehicles[code].Known() {
			c.warn(WarnUnknownVehicle, events.Warning{Site: site.Code}, "its dock takes the vehicle type %s, which is not defined", code)
		}
	}
	if len(taken) == 0 || !hasTypes(c.Instance) {
		return
	}
	for _, v := range c.Instance.Vehicles {
		site.Refuses = append(site.Refuses, !slices.Contains(taken, v.Code))
	}
}

func (c *cutter) addFleet(depot *planner.Site) {
	var fleet []planner.Quota
	for _, v := range c.Instance.Vehicles {
		fleet = append(fleet, quotaByDays(c, c.state.Fleets[depot.Code][v.Code], func(f events.Fleet) events.Optional[int64] { return f.Trucks }))
	}
	if slices.ContainsFunc(fleet, func(quota planner.Quota) bool { return quota != nil }) {
		depot.Fleet = fleet
	}
}

func (c *cutter) hasFleet(site string) bool {
	for _, fleet := range c.state.Fleets[site] {
		if slices.ContainsFunc(slices.Collect(maps.Values(fleet)), func(fact state.Fact[events.Fleet]) bool { return fact.Value.Trucks.Given }) {
			return true
		}
	}
	return false
}

// takeSlots counts the trucks that have left against the limits of the days that are still to come.
func (c *cutter) takeSlots(journeys []state.Journey) {
	in, index := c.Instance, NewIndex(c.Instance, c.Date)
	for _, journey := range journeys {
		if d, open := index.depots[journey.Depot]; open {
			depot := &in.Depots[d]
			c.takeSlot(depot.MaxTrucks, journey.Date, WarnDockExceeded, depot.Code, "the site can take")
			if v, known := index.vehicles[journey.Vehicle]; known && depot.Fleet != nil {
				c.takeSlot(depot.Fleet[v], journey.Date, WarnFleetExceeded, depot.Code, "the depot has of type "+journey.Vehicle)
			} else if journey.Vehicle != "" && !c.state.Vehicles[journey.Vehicle].Known() && journey.Date >= c.Date {
				c.warn(WarnUnknownVehicle, events.Warning{Route: journey.Route, Site: depot.Code},
					"left as the vehicle type %s, which is not defined, so it counts against no fleet", journey.Vehicle)
			}
		}
		for _, call := range journey.Calls {
			if customer, open := index.customers[call.Site]; open {
				c.takeSlot(in.Customers[customer].MaxTrucks, call.Date, WarnDockExceeded, call.Site, "the site can take")
			}
		}
	}
}

func (c *cutter) takeSlot(quota planner.Quota, date events.Date, kind, site, limit string) {
	switch day := int(date - c.Date); {
	case day < 0 || day >= len(quota) || quota[day] == planner.NoLimit:
	case quota[day] == 0:
		warning := events.Warning{Kind: kind, Site: site, Detail: fmt.Sprintf("the trucks that have left are more on %s than %s", date, limit)}
		if !slices.Contains(c.Warnings, warning) {
			c.Warnings = append(c.Warnings, warning)
		}
	default:
		quota[day]--
	}
}
