// Package prune takes out of a plan the trucks, stops and waits that are not needed.
package prune

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Plan returns a feasible plan without each truck that costs more than it saves, and without each stop
// whose delivery saves nothing. A new route also loses each wait that costs more than it saves.
// It does not change the given plan.
func Plan(in *model.Instance, plan model.Plan) model.Plan {
	p := pruner{in, model.NewEdit(in, model.Project(in, plan))}
	routes := slices.Clone(plan.Routes)
	// Taking one delivery away can make another needless, for example by easing a depot's storage.
	for changed := true; changed; {
		changed = false
		for i := range slices.Backward(routes) {
			shorter, shortened := p.shorten(routes[i])
			routes[i], changed = shorter, changed || shortened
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

// shorten takes a route away, or one of its stops or waits, or nothing.
func (p *pruner) shorten(route model.Route) (_ model.Route, shortened bool) {
	if route.PathPinned {
		return route, false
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
		return model.Route{}, true
	}
	p.stock.Undo()
	for _, stop := range needless {
		shorter := route
		shorter.Stops = slices.Delete(slices.Clone(route.Stops), stop, stop+1)
		if p.replace(route, shorter, slices.Delete(p.in.ArrivalDays(route), stop, stop+1), rounding) {
			return shorter, true
		}
	}
	for stop := range route.Stops {
		if route.ID == "" && route.Stops[stop].Wait > 0 {
			sooner := route.Clone()
			sooner.Stops[stop].Wait = 0
			saving := float64(p.in.RouteCost(route) - p.in.RouteCost(sooner))
			if p.replace(route, sooner, p.in.ArrivalDays(route), saving-rounding) {
				return sooner, true
			}
		}
	}
	return route, false
}

// replace puts another route in the place of one, if it is no dearer and the stock's cost rises by no more than
// allowed. The days are those on which its stops were reached before. A stop that
// limits its trucks or its stock must keep its day.
func (p *pruner) replace(route, other model.Route, days []int, allowed float64) (replaced bool) {
	for i, day := range p.in.ArrivalDays(other) {
		site := &p.in.Customers[other.Stops[i].Customer]
		limited := site.MaxTrucks != nil || slices.ContainsFunc(site.Stocks, func(s model.Stock) bool { return s.Capacity != nil })
		if limited && day != days[i] {
			return false
		}
	}
	if p.in.RouteCost(other) > p.in.RouteCost(route) || len(model.CheckRoute(p.in, other)) > 0 {
		return false
	}
	p.stock.AddRoute(route, -1)
	p.stock.AddRoute(other, 1)
	if p.stock.Cost > allowed || p.stock.Overflow > 0 {
		p.stock.Undo()
		return false
	}
	p.stock.Keep()
	return true
}
