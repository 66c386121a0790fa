package explain

import (
	"slices"

	"github.com/backhaul/backhaul/planner"
)

// unreachable finds the customers with demand to which no direct truck can go on any day of the horizon.
// A route by way of other customers may still reach them, but the search cannot be relied on to find it.
func unreachable(in *planner.Instance) (faults []Fault) {
	for c, customer := range in.Customers {
		if !slices.ContainsFunc(customer.Stocks, inDemand) {
			continue
		}
		switch hasLane, hasDay := directWays(in, c); {
		case !hasLane:
			faults = append(faults, Fault{Unreachable, customer.Code, "", "no lane that a truck can drive within the horizon leads to it from a depot"})
		case !hasDay:
			faults = append(faults, Fault{Unreachable, customer.Code, "", "it is closed on every day on which a direct truck from an open depot would arrive"})
		}
	}
	return faults
}

func directWays(in *planner.Instance, customer int) (hasLane, hasDay bool) {
	for d := range in.Depots {
		travel := in.TravelDays(in.TravelHours(d, in.Vertex(customer)))
		for day := 0; day+travel < in.Days; day++ {
			hasLane = true
			if !in.Depots[d].ClosedOn(day) && !in.Customers[customer].ClosedOn(day+travel) {
				return true, true
			}
		}
	}
	return hasLane, false
}
