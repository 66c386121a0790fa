package warm

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// InheritIDs gives each route the ID of the previous route that it resembles most. The same path has
// the first claim to an ID, then the same stops in another type of truck, then the route that came with
// it, then routes that share a stop.
func InheritIDs(routes, previous []model.Route) {
	byDepot, byID := map[int][]model.Route{}, make(map[string]model.Route, len(previous))
	for _, route := range previous {
		byDepot[route.Depot], byID[route.ID] = append(byDepot[route.Depot], route), route
	}
	taken, strayed := make(map[string]bool, len(routes)), make([]string, len(routes))
	for i := range routes {
		route := &routes[i]
		if before, known := byID[route.ID]; known && !model.SamePath(before, *route) {
			strayed[i], route.ID = route.ID, ""
		}
		taken[route.ID] = true
	}
	claim := func(resembles func(a, b model.Route) bool) {
		for i := range routes {
			route := &routes[i]
			for _, before := range byDepot[route.Depot] {
				if route.ID != "" {
					break
				}
				if resembles(before, *route) && !taken[before.ID] {
					route.ID, taken[before.ID] = before.ID, true
				}
			}
		}
	}
	claim(identical)
	claim(model.SamePath)
	claim(sameStops)
	for i, id := range strayed {
		if routes[i].ID == "" && !taken[id] {
			routes[i].ID, taken[id] = id, true
		}
	}
	claim(overlapWithin(0))
	claim(overlapWithin(2))
}

func identical(a, b model.Route) bool { return model.CompareRoutes(a, b) == 0 }

func sameStops(a, b model.Route) bool {
	return a.Day == b.Day && slices.EqualFunc(a.Stops, b.Stops, func(x, y model.Stop) bool { return x.Customer == y.Customer })
}

func overlapWithin(days int) func(a, b model.Route) bool {
	return func(a, b model.Route) bool {
		return max(a.Day-b.Day, b.Day-a.Day) <= days && slices.ContainsFunc(a.Stops, func(x model.Stop) bool {
			return slices.ContainsFunc(b.Stops, func(y model.Stop) bool { return x.Customer == y.Customer })
		})
	}
}
