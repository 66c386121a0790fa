package explain

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// oversized finds the commodities of which no truck can carry one unit.
func oversized(in *planner.Instance) (faults []Fault) {
	for m, commodity := range in.Commodities {
		if reason, detail := misfit(in, m, in.VehicleTypes(), "a truck"); reason != "" {
			faults = append(faults, Fault{reason, "", commodity.Code, detail + "; give both in the same unit"})
		}
	}
	return faults
}

// misfit says why none of some types can carry one unit of a commodity. The reason is empty if one can.
func misfit(in *planner.Instance, commodity int, types []planner.Vehicle, truck string) (Reason, string) {
	slack := func(v planner.Vehicle) int64 { return v.Length - in.UnitLength(&v, commodity) }
	longest := slices.MaxFunc(types, func(a, b planner.Vehicle) int { return cmp.Compare(slack(a), slack(b)) })
	if slack(longest) < 0 {
		return DoesNotFit, fmt.Sprintf("one unit has the length %s and %s only %s, so none can be carried",
			units.Length(in.Scale, in.UnitLength(&longest, commodity)), truck, units.Length(in.Scale, longest.Length))
	}
	weight, payload := in.Commodities[commodity].Weight, int64(0)
	for _, v := range types {
		if slack(v) < 0 {
			continue
		}
		if v.Fits(0, weight) {
			return "", ""
		}
		payload = max(payload, v.Payload)
	}
	return TooHeavy, fmt.Sprintf("one unit weighs %s and %s carries only %s, so none can be carried",
		units.Weight(in.Scale, weight), truck, units.Weight(in.Scale, payload))
}

// unserved finds the sites whose docks rule out every truck that they need.
func unserved(in *planner.Instance) (faults []Fault) {
	for _, depot := range in.Depots {
		if depot.Refuses != nil && !slices.Contains(depot.Refuses, false) {
			faults = append(faults, Fault{NoVehicle, depot.Code, "", "its dock takes none of the vehicle types, so nothing can leave it"})
		}
	}
	for c, customer := range in.Customers {
		if len(in.Vehicles) > 0 && slices.ContainsFunc(customer.Stocks, inDemand) {
			faults = append(faults, unservedCustomer(in, c)...)
		}
	}
	return faults
}

func unservedCustomer(in *planner.Instance, c int) (faults []Fault) {
	customer := &in.Customers[c]
	var types []planner.Vehicle
	for v, vehicle := range in.Vehicles {
		if customer.Takes(v) && slices.ContainsFunc(in.Depots, func(depot planner.Site) bool { return depot.Takes(v) }) {
			types = append(types, vehicle)
		}
	}
	if len(types) == 0 {
		return []Fault{{NoVehicle, customer.Code, "", "its dock takes no vehicle type that a depot can load"}}
	}
	for m, stock := range customer.Stocks {
		if anywhere, _ := misfit(in, m, in.Vehicles, ""); !inDemand(stock) || anywhere != "" {
			continue
		}
		if reason, detail := misfit(in, m, types, "a truck that can come here"); reason != "" {
			faults = append(faults, Fault{reason, customer.Code, in.Commodities[m].Code, detail})
		}
	}
	return faults
}
