package explain

import "github.com/backhaul/backhaul/planner"

// traffic counts a plan's trucks wherever their number can be limited.
type traffic struct {
	in *planner.Instance
	// departures are by depot, day and vehicle type, and visits by vertex and day.
	departures map[[3]int]int64
	visits     map[[2]int]int64
}

func countTraffic(in *planner.Instance, plan planner.Plan) traffic {
	t := traffic{in, map[[3]int]int64{}, map[[2]int]int64{}}
	for _, route := range plan.Routes {
		t.departures[[3]int{route.Depot, route.Day, route.Vehicle}]++
		t.visits[[2]int{route.Depot, route.Day}]++
		for i, day := range in.ArrivalDays(route) {
			t.visits[[2]int{in.Vertex(route.Stops[i].Customer), day}]++
		}
	}
	return t
}

func (t traffic) hasTruckLeft(depot, day, vehicle int) bool {
	fleet := t.in.Depots[depot].Fleet
	return fleet == nil || t.departures[[3]int{depot, day, vehicle}] < fleet[vehicle].At(day)
}

func (t traffic) dockIsFull(vertex, day int) bool {
	limit := t.in.SiteAt(vertex).MaxTrucks
	return limit != nil && t.visits[[2]int{vertex, day}] >= limit.At(day)
}
