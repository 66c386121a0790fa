// Package prune takes out of a plan the trucks and stops that are not needed.
package prune

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Plan returns a feasible plan without each truck that costs more than it saves, and without each stop
// whose delivery saves nothing. It does not change the given plan.
func Plan(in *model.Instance, plan model.Plan) model.Plan {
	p := pruner{in, model.NewEdit(in, model.Project(in, plan))}
	routes := slices.Clone(plan.Routes)
	// Taking one delivery away can make another needless, for example by easing a depot's storage.
	for changed := true; changed; {
		changed = false
		for i := range slices.Backward(routes) {
			shorter := p.shorten(routes[i])
			changed = changed || len(shorter.Stops) < len(routes[i].Stops)
			routes[i] = shorter
		}
		routes = slices.DeleteFunc(routes, func(route model.Route) bool { return len(route.Stops) == 0 })
	}
	return model.Plan{Routes: routes}
}

type pruner struct {
	in *model.Instance
	// stock follows the routes as they are cut.
	stock *model.Edit
}

// rounding is what sums of target prices can be off by.
const rounding = 1e-6

// shorten takes a route away, or one of its stops, or nothing.
func (p *pruner) shorten(route model.Route) model.Route {
	if route.PathPinned {
		return route
	}
	var needless []int
	for stop, day := range slices.Backward(p.in.ArrivalDays(route)) {
		before := p.stock.Cost
		p.stock.AddStop(route, stop, day, -1)
		if p.stock.Cost <= before+rounding {
			needless = append(needless, stop)
		}
	}
	if p.stock.Cost < float64(p.in.RouteCost(route)) && p.stock.Overflow <= 0 {
		p.stock.Keep()
		return model.Route{}
	}
	p.stock.Undo()
	for _, stop := range needless {
		shorter := route
		shorter.Stops = slices.Delete(slices.Clone(route.Stops), stop, stop+1)
		if p.in.RouteCost(shorter) > p.in.RouteCost(route) || !p.allows(route, shorter, stop) {
			continue
		}
		p.stock.AddRoute(route, -1)
		p.stock.AddRoute(shorter, 1)
		if p.stock.Cost <= rounding && p.stock.Overflow <= 0 {
			p.stock.Keep()
			return shorter
		}
		p.stock.Undo()
	}
	return route
}

// allows reports whether a route may skip a stop. A later stop that limits its trucks or its stock must keep its day.
func (p *pruner) allows(route, shorter model.Route, skipped int) bool {
	before := slices.Delete(p.in.ArrivalDays(route), skipped, skipped+1)
	for i, day := range p.in.ArrivalDays(shorter) {
		site := &p.in.Customers[shorter.Stops[i].Customer]
		limited := site.MaxTrucks != nil || slices.ContainsFunc(site.Stocks, func(s model.Stock) bool { return s.Capacity != nil })
		if limited && day != before[i] {
			return false
		}
	}
	return len(model.CheckRoute(p.in, shorter)) == 0
}
