package flow

import (
	"cmp"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// maxTrucks keeps a quantity given in the wrong unit from filling the memory with trucks.
const maxTrucks = 1_000_000

// AppendTrucks packs a load into one-stop trucks, first fit by decreasing length. Each commodity must
// fit in a truck. What would take the list beyond maxTrucks stays at the depot.
func AppendTrucks(routes []model.Route, in *model.Instance, day, depot, customer int, load []model.Item) []model.Route {
	load = model.TidyLoad(load)
	slices.SortStableFunc(load, func(a, b model.Item) int {
		return cmp.Compare(in.Commodities[b.Commodity].Length, in.Commodities[a.Commodity].Length)
	})
	first := len(routes)
	var free []int64
	for _, item := range load {
		length := in.Commodities[item.Commodity].Length
		for truck := 0; item.Quantity > 0 && first+truck < maxTrucks; truck++ {
			if truck == len(free) {
				free = append(free, in.Truck().Length)
				routes = append(routes, model.Route{Day: day, Depot: depot, Stops: []model.Stop{{Customer: customer}}})
			}
			if quantity := min(item.Quantity, free[truck]/length); quantity > 0 {
				stop := &routes[first+truck].Stops[0]
				stop.Load = append(stop.Load, model.Item{Commodity: item.Commodity, Quantity: quantity})
				free[truck] -= quantity * length
				item.Quantity -= quantity
			}
		}
	}
	for _, route := range routes[first:] {
		slices.SortFunc(route.Stops[0].Load, func(a, b model.Item) int { return a.Commodity - b.Commodity })
	}
	return routes
}
