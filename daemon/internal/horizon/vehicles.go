package horizon

import (
	"cmp"
	"maps"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// addVehicles lists the declared types. If there are none, the tariff's truck becomes a type without a
// code where it needs more than the paper's model has.
func (c *cutter) addVehicles() {
	tariff := c.state.Tariff.Value
	c.vehicles = byPosition(c.state.Vehicles, func(v events.Vehicle) (int, string) { return v.Position, v.Code })
	c.vehicles = slices.DeleteFunc(c.vehicles, func(v events.Vehicle) bool { return v.Discontinued })
	if len(c.vehicles) > planner.MaxVehicles {
		c.warn(WarnUnusedTransport, events.Warning{}, "a plan can have %d vehicle types, so those from %s on are left out; discontinue some",
			planner.MaxVehicles, c.vehicles[planner.MaxVehicles].Code)
		c.vehicles = c.vehicles[:planner.MaxVehicles]
	}
	if len(c.vehicles) == 0 && (tariff.WaitCost.Given || cmp.Or(tariff.Payload, tariff.CO2PerKm) != events.Decimal{}) {
		c.vehicles = []events.Vehicle{{Length: tariff.ExactTruckLength.Or(tariff.TruckLength)}}
	}
	for _, v := range c.vehicles {
		c.Instance.Vehicles = append(c.Instance.Vehicles, planner.Vehicle{
			Code: v.Code, MaxStops: v.MaxStops, MaxDays: v.MaxDays, Returns: v.Returns, WaitsByChoice: v.WaitCost.Given || tariff.WaitCost.Given,
		})
	}
}

// addVehicleAmounts takes from the tariff what a type leaves out.
func (c *cutter) addVehicleAmounts(amounts *units.Amounts) {
	tariff := c.state.Tariff.Value
	for i, given := range c.vehicles {
		v := &c.Instance.Vehicles[i]
		amounts.Length(&v.Length, given.Length)
		amounts.Weight(&v.Payload, given.Payload.Or(tariff.Payload))
		amounts.Price(&v.TruckCost, given.TruckCost.Or(tariff.ExactTruckCost.Or(tariff.TruckCost)))
		amounts.Price(&v.StopCost, given.StopCost.Or(tariff.ExactStopCost.Or(tariff.StopCost)))
		amounts.PricePerKm(&v.KmCost, given.KmCost.Or(tariff.ExactKmCost.Or(tariff.KmCost)))
		amounts.Price(&v.WaitCost, given.WaitCost.Or(tariff.WaitCost.Value))
		amounts.CO2(v, given.CO2PerKm.Or(tariff.CO2PerKm), tariff.CO2Price)
		if stackings := c.state.Stackings[v.Code]; len(stackings) > 0 {
			v.Lengths = make([]int64, len(c.Instance.Commodities))
			for m, commodity := range c.Instance.Commodities {
				amounts.Length(&v.Lengths[m], stackings[commodity.Code].Value.Length)
			}
		}
	}
}

// addStandstills says when trucks stand. Waiting is set only where it can happen, so that it changes no
// other network's hash.
func (c *cutter) addStandstills() {
	in := c.Instance
	in.Bans = c.markedDays(c.state.Bans.Value.On)
	in.WaitsForClosed = c.rules.WaitsForClosed && slices.ContainsFunc(in.Customers, func(site planner.Site) bool { return site.Closed != nil })
}

// hasTypes reports whether the instance has declared types, rather than the tariff's truck.
func hasTypes(in *planner.Instance) bool { return len(in.Vehicles) > 0 && in.Vehicles[0].Code != "" }

// warnOfAwaitedVehicles names the undefined types, since a fleet with a mistyped one leaves the real one unlimited.
func (c *cutter) warnOfAwaitedVehicles(waiting map[uint64]state.Names) {
	awaited := map[string]int{}
	for _, names := range waiting {
		awaited[names.Vehicle]++
	}
	delete(awaited, "")
	for _, code := range slices.Sorted(maps.Keys(awaited)) {
		c.warn(WarnUnknownVehicle, events.Warning{}, "the vehicle type %s is not defined, which leaves %s on fleets or stacking without effect", code, counted(awaited[code], "event"))
	}
}

// replaceLostTypes gives another type to each start route whose own is gone, or which was published
// before the network had types. Dropping such routes would take pinned and frozen trucks from the plan.
func (c *cutter) replaceLostTypes(index Index, trucks map[string]state.Truck) {
	type departure struct{ depot, day, vehicle int }
	in, taken := c.Instance, map[departure]int64{}
	var lost []*planner.Route
	for i := range c.Start.Routes {
		route := &c.Start.Routes[i]
		if _, known := index.vehicles[trucks[route.ID].Route.Vehicle]; known {
			taken[departure{route.Depot, route.Day, route.Vehicle}]++
		} else {
			lost = append(lost, route)
		}
	}
	for _, route := range lost {
		var candidates []planner.Route
		for v := range in.VehicleTypes() {
			candidates = append(candidates, *route)
			candidates[v].Vehicle = v
		}
		usable := func(r planner.Route) bool {
			fleet := in.Depots[r.Depot].Fleet
			return len(planner.CheckRoute(in, r)) == 0 && (fleet == nil || taken[departure{r.Depot, r.Day, r.Vehicle}] < fleet[r.Vehicle].At(r.Day))
		}
		// If no type can take the route as it is, the roomiest loses the least of its load.
		*route = slices.MinFunc(candidates, func(a, b planner.Route) int { return cmp.Compare(in.RouteFill(a), in.RouteFill(b)) })
		candidates = slices.DeleteFunc(candidates, func(r planner.Route) bool { return !usable(r) })
		if len(candidates) > 0 {
			*route = slices.MinFunc(candidates, func(a, b planner.Route) int { return cmp.Compare(in.RouteCost(a), in.RouteCost(b)) })
		}
		taken[departure{route.Depot, route.Day, route.Vehicle}]++
	}
}
