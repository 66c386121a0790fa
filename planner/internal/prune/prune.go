// Package prune takes out of a plan the trucks and stops that are not needed.
package prune

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Plan returns a feasible plan without each truck that costs more than it saves, and without each stop
// whose delivery saves nothing. It does not change the given plan.
func Plan(in *model.Instance, plan model.Plan) model.Plan {
	p := pruner{in, model.Project(in, plan)}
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
	// projection follows the routes as they are cut.
	projection model.Projection
}

// shorten returns what is worth keeping of a route.
func (p *pruner) shorten(route model.Route) model.Route {
	saved := model.AddRoute(p.in, p.projection, route, -1)
	if saved < p.in.RouteCost(route) {
		return model.Route{}
	}
	for stop := len(route.Stops) - 1; stop >= 0 && len(route.Stops) > 1; stop-- {
		shorter := route
		shorter.Stops = slices.Delete(slices.Clone(route.Stops), stop, stop+1)
		stillSaved := -model.AddRoute(p.in, p.projection, shorter, 1)
		model.AddRoute(p.in, p.projection, shorter, -1)
		if stillSaved >= saved && p.in.RouteCost(shorter) <= p.in.RouteCost(route) && len(model.CheckRoute(p.in, shorter)) == 0 {
			route, saved = shorter, stillSaved
		}
	}
	model.AddRoute(p.in, p.projection, route, 1)
	return route
}
