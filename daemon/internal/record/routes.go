package record

import (
	"slices"

	"github.com/backhaul/backhaul/events"
)

// RoutesByID indexes routes.
func RoutesByID(routes []events.Route) map[string]events.Route {
	byID := make(map[string]events.Route, len(routes))
	for _, route := range routes {
		byID[route.ID] = route
	}
	return byID
}

// SamePath reports whether two routes have the same day, depot, vehicle type, sequence of stops and chosen waits.
func SamePath(a, b events.Route) bool {
	return a.Date == b.Date && a.Depot == b.Depot && a.Vehicle == b.Vehicle &&
		slices.EqualFunc(a.Stops, b.Stops, func(x, y events.Stop) bool { return x.Site == y.Site && x.ChosenWaitNights == y.ChosenWaitNights })
}
