// Package warm carries a previous plan over to today's instance: it repairs the plan, takes the
// routes that must not change out of the problem, and passes route IDs on.
package warm

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Damage is what repair did to one route.
type Damage struct {
	Index   int
	Dropped bool
	Reason  string
}

// Repair returns the feasible part of the routes. Where stock is short, the routes for which
// holds is true are served first, then earlier ones.
func Repair(in *model.Instance, routes []model.Route, holds func(model.Route) bool) ([]model.Route, []Damage) {
	order := make([]int, len(routes))
	for i := range order {
		order[i] = i
	}
	rank := func(i int) int {
		if holds(routes[i]) {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(rank(a)-rank(b), cmp.Compare(routes[a].Day, routes[b].Day))
	})

	stock := model.Project(in, model.Plan{}).Depots
	var kept []model.Route
	var damages []Damage
	for _, i := range order {
		route := routes[i].Clone()
		reason := mend(in, &route, stock)
		if len(route.Stops) > 0 {
			kept = append(kept, route)
		}
		if reason != "" {
			damages = append(damages, Damage{Index: i, Dropped: len(route.Stops) == 0, Reason: reason})
		}
	}
	slices.SortFunc(damages, func(a, b Damage) int { return a.Index - b.Index })
	return kept, damages
}

// mend cuts a route down to what is allowed, takes its load from stock, and returns the first reason for a cut.
func mend(in *model.Instance, route *model.Route, stock [][]model.Timeline) string {
	var reason string
	if broken := model.CheckRoute(in, *route); len(broken) > 0 {
		reason = broken[0].Detail
		if broken[0].Rule == model.RuleUnknownIndex {
			route.Stops = nil
			return reason
		}
		keepReachableStops(in, route)
	}
	free := in.Truck().Length
	for i := range route.Stops {
		stop := &route.Stops[i]
		for j := range stop.Load {
			item := &stop.Load[j]
			if !in.Customers[stop.Customer].Stocks[item.Commodity].Used {
				item.Quantity = 0
			}
			commodity := in.Commodities[item.Commodity]
			wanted := max(0, min(item.Quantity, free/commodity.Length))
			item.Quantity = withdraw(stock[route.Depot][item.Commodity].Evening, route.Day, wanted)
			free -= item.Quantity * commodity.Length
			if item.Quantity < wanted && reason == "" {
				reason = fmt.Sprintf("depot %s lacks %d of commodity %s", in.Depots[route.Depot].Code, wanted-item.Quantity, commodity.Code)
			}
		}
		stop.Load = model.TidyLoad(stop.Load)
	}
	if reason != "" {
		dropEmptyStops(in, route)
	}
	return reason
}

func keepReachableStops(in *model.Instance, route *model.Route) {
	stops := route.Stops
	route.Stops = nil
	for _, stop := range stops {
		route.Stops = append(route.Stops, model.Stop{Customer: stop.Customer})
		if len(model.CheckRoute(in, *route)) > 0 {
			route.Stops = route.Stops[:len(route.Stops)-1]
		}
	}
	for i := range route.Stops {
		first := slices.IndexFunc(stops, func(stop model.Stop) bool { return stop.Customer == route.Stops[i].Customer })
		route.Stops[i].Load = stops[first].Load
	}
}

// dropEmptyStops keeps an empty stop only if skipping it would bring the truck to a closed door.
func dropEmptyStops(in *model.Instance, route *model.Route) {
	shorter := *route
	shorter.Stops = slices.DeleteFunc(slices.Clone(route.Stops), func(stop model.Stop) bool { return len(stop.Load) == 0 })
	if len(shorter.Stops) == 0 || len(model.CheckRoute(in, shorter)) == 0 {
		*route = shorter
	}
}

func withdraw(evening model.Series, day int, wanted int64) int64 {
	if evening == nil {
		return 0
	}
	taken := min(wanted, slices.Min(evening[day:]))
	for t := day; t < len(evening); t++ {
		evening[t] -= taken
	}
	return taken
}
