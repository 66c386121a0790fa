package reopt

import (
	"context"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// commodityShortlist bounds the new direct trucks on offer to a customer for each day.
const commodityShortlist = 1

// carrier is a route without the commodity.
type carrier struct {
	route, before model.Route
	// kept is always, unless the route carried nothing else.
	kept      int
	shipments []shipment
}

// PerturbCommodity is the paper's commodity reinsertion (section 6.3). It gives up the routes that carry
// nothing else, and offers only direct trucks in their place, so the plan can become dearer.
func PerturbCommodity(ctx context.Context, solver milp.Solver, limits milp.Limits, in *model.Instance, plan model.Plan, commodity int) (Outcome, error) {
	var start model.Plan
	for _, route := range plan.Routes {
		if len(route.Stops) == 1 || in.RouteLength(withoutCommodity(route, commodity)) > 0 {
			start.Routes = append(start.Routes, route)
			continue
		}
		for _, stop := range route.Stops {
			truck := model.Route{Day: route.Day, Depot: route.Depot, Stops: []model.Stop{stop}}
			if onTime(in, truck, in.ArrivalDays(truck)) {
				start.Routes = append(start.Routes, truck)
			}
		}
	}
	return ReinsertCommodity(ctx, solver, limits, in, start, commodity)
}

// ReinsertCommodity takes a commodity off all trucks and ships it anew, in the room that they have and
// in new direct trucks. All routes stay on offer, so it never loses. The MILP is exact.
func ReinsertCommodity(ctx context.Context, solver milp.Solver, limits milp.Limits, in *model.Instance, plan model.Plan, commodity int) (Outcome, error) {
	carriers := make([]carrier, len(plan.Routes))
	var fixed []model.Route
	for r, route := range plan.Routes {
		carriers[r] = carrier{route: withoutCommodity(route, commodity), before: route, kept: always}
		if in.RouteLength(carriers[r].route) > 0 {
			fixed = append(fixed, carriers[r].route)
		}
	}
	f, only := newFormulation(in, fixed), []int{commodity}
	var stake int64
	for r := range carriers {
		stake += f.addCarrier(&carriers[r], commodity)
	}
	var options []option
	for c := range in.Customers {
		if in.Carries(c, commodity) {
			options = append(options, shortlist(f.directOptions(c, only), commodityShortlist, in.Days)...)
		}
	}
	for i := range options {
		f.addDirect(&options[i], only)
	}
	solved, err := f.solve(ctx, solver, limits, stake+customerCost(model.Project(in, plan), commodity))
	if err != nil {
		return Outcome{}, err
	}
	var routes []model.Route
	for _, c := range carriers {
		if c.kept == always || solved.count(c.kept) > 0 {
			routes = append(routes, c.loaded(solved))
		}
	}
	for _, o := range options {
		routes = solved.appendDirect(routes, in, o)
	}
	return solved.outcome(in, routes)
}

// addCarrier returns the commodity's share of the route's cost.
func (f *formulation) addCarrier(c *carrier, commodity int) int64 {
	in := f.in
	others, cost := in.RouteLength(c.route), in.RouteCost(c.route)
	if others == 0 {
		c.kept = f.addTrucks(cost, 1, 1)
	}
	length := in.Commodities[commodity].Length
	room := (in.Truck().Length - others) / length * length
	for i, p := range passages(in, c.route) {
		c.shipments = f.addStop(c.shipments, p, []int{commodity}, c.kept, room, c.before.Stops[i].Load)
	}
	f.limitLength(c.shipments, c.kept, room)
	return cost - int64(float64(cost)*float64(others)/float64(max(1, in.RouteLength(c.before))))
}

func (c carrier) loaded(solved solution) model.Route {
	for i := range c.route.Stops {
		stop := &c.route.Stops[i]
		if load := solved.load(c.shipments, stop.Customer); load != nil {
			stop.Load = model.TidyLoad(append(load, stop.Load...))
		}
	}
	return c.route
}

func withoutCommodity(route model.Route, commodity int) model.Route {
	route = route.Clone()
	for i := range route.Stops {
		stop := &route.Stops[i]
		stop.Load = slices.DeleteFunc(stop.Load, func(item model.Item) bool { return item.Commodity == commodity })
	}
	return route
}

// customerCost adds up the customers' stock costs for one commodity.
func customerCost(projection model.Projection, commodity int) int64 {
	var cost int64
	for _, timelines := range projection.Customers {
		cost += timelines[commodity].ExcessCost + timelines[commodity].ShortageCost
	}
	return cost
}
