package reopt

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// insertionOptions returns the stops at the customer that can be added to the routes: for each route and
// arrival day the cheapest position, and the position that the old plan had.
func (f *formulation) insertionOptions(r removal, commodities []int) []option {
	var options []option
	for index, route := range r.routes {
		room := f.in.Truck().Length - f.in.RouteLength(route)
		old, first := stopAt(r.before[index], r.customer), len(options)
		for _, position := range positions(f.in, route, r.customer) {
			cost, arrival, possible := f.insertionCost(route, r.customer, position)
			if !possible {
				continue
			}
			o := option{passage: passage{route.Depot, route.Day, r.customer, arrival}, route: index, position: position, cost: cost, room: room}
			if position == old {
				o.startTrucks, o.startLoad = 1, r.before[index].Stops[old].Load
			}
			if last := len(options) - 1; last >= first && options[last].arrival == arrival {
				if o.startTrucks == 0 && options[last].cost <= cost {
					continue
				}
				if options[last].startTrucks == 0 && cost <= options[last].cost {
					options = options[:last]
				}
			}
			o.worth = f.worth(o.passage, commodities, room)
			options = append(options, o)
		}
	}
	return options
}

func positions(in *model.Instance, route model.Route, customer int) []int {
	if empty := stopAt(route, customer); empty >= 0 {
		return []int{empty}
	}
	var all []int
	for position := 0; position <= len(route.Stops) && len(route.Stops) < in.MaxStops; position++ {
		all = append(all, position)
	}
	return all
}

// insertionCost prices an added stop exactly: the stop, the detour, and what the delay does to the stock
// of the customers after it (the paper's appendix B).
func (f *formulation) insertionCost(route model.Route, customer, position int) (cost int64, arrival int, possible bool) {
	in, longer := f.in, place(route, position, model.Stop{Customer: customer})
	before, after := in.ArrivalDays(route), in.ArrivalDays(longer)
	if !onTime(in, longer, after) {
		return 0, 0, false
	}
	cost, arrival = in.RouteCost(longer)-in.RouteCost(route), after[position]
	if len(after) > len(before) {
		after = slices.Delete(after, position, position+1)
	}
	for i, stop := range route.Stops {
		if before[i] != after[i] {
			cost += f.delayCost(stop, before[i], after[i])
		}
	}
	return cost, arrival, true
}

func (f *formulation) delayCost(stop model.Stop, from, to int) int64 {
	var cost int64
	var buffer [model.MaxDays]int64
	for _, item := range stop.Load {
		timeline := &f.baseline.Customers[stop.Customer][item.Commodity]
		moved := append(buffer[:0], timeline.Moved...)
		moved[from] -= item.Quantity
		moved[to] += item.Quantity
		cost += flow.CustomerCost(&f.in.Customers[stop.Customer].Stocks[item.Commodity], moved)
		cost -= timeline.ExcessCost + timeline.ShortageCost
	}
	return cost
}
