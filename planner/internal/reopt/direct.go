package reopt

import (
	"cmp"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// option is a way to serve a customer that has a price: new direct trucks, or a stop added to a route.
type option struct {
	passage
	// route is an index into the fixed routes, or direct.
	route, position int
	cost, room      int64
	worth           float64
	// startTrucks and startLoad are the old plan's use of the option.
	startTrucks int64
	startLoad   []model.Item

	trucks    int
	shipments []shipment
}

const direct = -1

// directOptions returns a customer's direct trucks from each depot on each day.
func (f *formulation) directOptions(customer int, commodities []int) []option {
	in := f.in
	var options []option
	for d := range in.Depots {
		truck := model.Route{Depot: d, Stops: []model.Stop{{Customer: customer}}}
		cost, nights := in.RouteCost(truck), in.ArrivalDays(truck)[0]
		for day := range in.Days - nights {
			if !in.Depots[d].ClosedOn(day) && !in.Customers[customer].ClosedOn(day+nights) {
				p := passage{d, day, customer, day + nights}
				worth := f.worth(p, commodities, in.Truck().Length)
				options = append(options, option{passage: p, route: direct, cost: cost, room: in.Truck().Length, worth: worth})
			}
		}
	}
	return options
}

// shortlist keeps the options that the start uses and, of those that can pay, for each arrival day the
// count cheapest and the count that can earn most.
func shortlist(options []option, count, days int) []option {
	options = slices.DeleteFunc(options, func(o option) bool { return o.startTrucks == 0 && o.worth <= float64(o.cost) })
	var kept []option
	for _, rank := range []func(option) float64{
		func(o option) float64 { return float64(o.cost) - o.worth },
		func(o option) float64 { return float64(o.cost) },
	} {
		slices.SortStableFunc(options, func(a, b option) int { return cmp.Compare(rank(a), rank(b)) })
		taken, rest := make([]int, days), options[:0]
		for _, o := range options {
			taken[o.arrival]++
			if taken[o.arrival] <= count || o.startTrucks > 0 {
				kept = append(kept, o)
			} else {
				rest = append(rest, o)
			}
		}
		options = rest
	}
	return kept
}

// addDirect treats an option's trucks as one large bin.
func (f *formulation) addDirect(o *option, commodities []int) {
	limits := make([]int64, len(commodities))
	var most int64
	for i, m := range commodities {
		fit := o.room / f.in.Commodities[m].Length
		limits[i] = max(f.useful(shipment{passage: o.passage, commodity: m}, model.MaxQuantity), quantityOf(o.startLoad, m))
		most += (limits[i] + fit - 1) / fit
	}
	o.trucks = f.addTrucks(o.cost, max(most, o.startTrucks), o.startTrucks)
	for i, m := range commodities {
		s, fit := shipment{passage: o.passage, commodity: m}, o.room/f.in.Commodities[m].Length
		o.shipments = f.addShipment(o.shipments, s, o.trucks, fit, limits[i], quantityOf(o.startLoad, m))
	}
	f.limitLength(o.shipments, o.trucks, o.room)
}

// appendDirect packs an option's load into trucks.
func (s solution) appendDirect(routes []model.Route, in *model.Instance, o option) []model.Route {
	return flow.AppendTrucks(routes, in, o.day, o.depot, o.customer, s.load(o.shipments, o.customer))
}
