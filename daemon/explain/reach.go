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
		if step := farthestStep(in, c); step < len(failedSteps) {
			faults = append(faults, Fault{Unreachable, customer.Code, "", failedSteps[step]})
		}
	}
	return faults
}

// failedSteps words what a direct trip can fail at, in the order of stepsPassed.
var failedSteps = []string{
	"no lane that a truck can drive within the horizon leads to it from a depot",
	"every depot is closed on the days on which a direct truck could reach it within the horizon",
	"it is closed on every day on which a direct truck from an open depot would arrive",
	"every direct trip to it takes more days than the vehicle types that it takes may be on the road",
}

// farthestStep returns the most steps that any direct trip to a customer passes.
func farthestStep(in *planner.Instance, customer int) (farthest int) {
	for d := range in.Depots {
		for day := 0; day < in.Days && farthest < len(failedSteps); day++ {
			farthest = max(farthest, stepsPassed(in, planner.Route{Depot: d, Day: day, Stops: []planner.Stop{{Customer: customer}}}))
		}
	}
	return farthest
}

func stepsPassed(in *planner.Instance, route planner.Route) int {
	switch delivery := in.ArrivalDays(route)[0]; {
	case delivery-in.NightsWaited(route)[0] >= in.Days:
		return 0
	case in.Depots[route.Depot].ClosedOn(route.Day):
		return 1
	case delivery >= in.Days || in.Customers[route.Stops[0].Customer].ClosedOn(delivery):
		return 2
	case outlastsEveryType(in, route):
		return 3
	}
	return len(failedSteps)
}

// outlastsEveryType is false if the customer takes no type at all, which is a fault of its own.
func outlastsEveryType(in *planner.Instance, route planner.Route) (outlasted bool) {
	for route.Vehicle = range in.Vehicles {
		if !in.Customers[route.Stops[0].Customer].Takes(route.Vehicle) {
			continue
		}
		if !outlasts(in, route) {
			return false
		}
		outlasted = true
	}
	return outlasted
}
