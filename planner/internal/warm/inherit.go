package warm

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// InheritIDs gives each route that has no ID the ID of the previous route that it resembles most,
// if that one has no successor yet.
func InheritIDs(routes, previous []model.Route) {
	taken := make(map[string]bool, len(routes))
	for _, route := range routes {
		taken[route.ID] = true
	}
	byDepot := map[int][]model.Route{}
	for _, route := range previous {
		byDepot[route.Depot] = append(byDepot[route.Depot], route)
	}
	for _, resembles := range []func(a, b model.Route) bool{identical, model.SamePath, overlapWithin(0), overlapWithin(2)} {
		for i := range routes {
			route := &routes[i]
			if route.ID != "" {
				continue
			}
			for _, before := range byDepot[route.Depot] {
				if resembles(before, *route) && !taken[before.ID] {
					route.ID, taken[before.ID] = before.ID, true
					break
				}
			}
		}
	}
}

func identical(a, b model.Route) bool { return model.CompareRoutes(a, b) == 0 }

func overlapWithin(days int) func(a, b model.Route) bool {
	return func(a, b model.Route) bool {
		return max(a.Day-b.Day, b.Day-a.Day) <= days && slices.ContainsFunc(a.Stops, func(x model.Stop) bool {
			return slices.ContainsFunc(b.Stops, func(y model.Stop) bool { return x.Customer == y.Customer })
		})
	}
}
