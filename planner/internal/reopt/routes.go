package reopt

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// passages returns the passage to each of a route's stops.
func passages(in *model.Instance, route model.Route) []passage {
	list := make([]passage, len(route.Stops))
	for i, arrival := range in.ArrivalDays(route) {
		list[i] = passage{route.Depot, route.Day, route.Stops[i].Customer, arrival}
	}
	return list
}

// onTime reports whether every stop is reached within the horizon, on a day when it is open.
func onTime(in *model.Instance, route model.Route, arrivals []int) bool {
	for i, day := range arrivals {
		if day >= in.Days || in.Customers[route.Stops[i].Customer].ClosedOn(day) {
			return false
		}
	}
	return true
}

func quantityOf(load []model.Item, commodity int) int64 {
	var quantity int64
	for _, item := range load {
		if item.Commodity == commodity {
			quantity += item.Quantity
		}
	}
	return quantity
}

func withoutStop(route model.Route, position int) model.Route {
	route.Stops = slices.Delete(slices.Clone(route.Stops), position, position+1)
	return route
}

func withStop(route model.Route, position int, stop model.Stop) model.Route {
	route.Stops = slices.Insert(slices.Clone(route.Stops), position, stop)
	return route
}

// withoutIdleStops drops the stops with no load, where that is cheaper and changes no other stop's day.
func withoutIdleStops(in *model.Instance, route model.Route) model.Route {
	for i := len(route.Stops) - 1; i >= 0; i-- {
		if len(route.Stops[i].Load) > 0 {
			continue
		}
		shorter := withoutStop(route, i)
		sameDays := slices.Equal(in.ArrivalDays(shorter), slices.Delete(in.ArrivalDays(route), i, i+1))
		if sameDays && in.RouteCost(shorter) <= in.RouteCost(route) {
			route = shorter
		}
	}
	return route
}

// usedBy lists the commodities that a truck can bring to a customer.
func usedBy(in *model.Instance, customer int) []int {
	var commodities []int
	for m := range in.Commodities {
		if in.Carries(customer, m) {
			commodities = append(commodities, m)
		}
	}
	return commodities
}
