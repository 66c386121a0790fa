package lns

import (
	"cmp"
	"context"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/reopt"
	"github.com/backhaul/backhaul/planner/internal/run"
	"github.com/backhaul/backhaul/planner/internal/warm"
)

// The number of routes that each neighbourhood frees: few enough for a solve of a tenth of a second or so.
const (
	reloadRoutes    = 16
	customerRoutes  = 24
	commodityRoutes = 30
)

// neighbourhood is one of the paper's MILPs, applied to a few routes that lie close together.
type neighbourhood struct {
	name string
	pick func(*picker) subproblem
}

func neighbourhoods() []neighbourhood {
	return []neighbourhood{
		{"reload", (*picker).reload},
		{"customer", (*picker).customer},
		{"commodity", (*picker).commodity},
	}
}

// reoptimiser is the shape that the three MILPs share. The subject is a customer or a commodity.
type reoptimiser func(ctx context.Context, solver milp.Solver, limits milp.Limits, in *model.Instance, plan model.Plan, subject int) (reopt.Outcome, error)

// subproblem is some routes of the plan, with all others taken as facts.
type subproblem struct {
	routes []int
	// customers begins with the one that the subproblem is built around.
	customers []int
	subject   int
	optimise  reoptimiser
}

// solve returns cheaper routes in place of the subproblem's, or nil. A failed solve costs only this.
func (sub subproblem) solve(ctx context.Context, job *run.Job, limits milp.Limits, routes []model.Route) []model.Route {
	var free model.Plan
	freed := make([]bool, len(routes))
	for _, r := range sub.routes {
		freed[r] = true
		free.Routes = append(free.Routes, routes[r].Renumbered(func(c int) int { return slices.Index(sub.customers, c) }))
	}
	in := warm.Freeze(job.Instance, except(routes, freed), 0).Subset(sub.customers)
	outcome, err := sub.optimise(ctx, job.Solver, limits, in, free, sub.subject)
	if err != nil || outcome.Cost >= model.Evaluate(in, free).Cost.Total() {
		return nil
	}
	better := make([]model.Route, len(outcome.Plan.Routes))
	for i, route := range outcome.Plan.Routes {
		better[i] = route.Renumbered(func(c int) int { return sub.customers[c] })
	}
	return better
}

// picker draws subproblems around random stops of a plan.
type picker struct {
	in     *model.Instance
	routes []model.Route
	random *random.Source
}

func (p *picker) anyStop() (model.Route, model.Stop) {
	route := p.routes[p.random.Below(len(p.routes))]
	return route, route.Stops[p.random.Below(len(route.Stops))]
}

func (p *picker) reload() subproblem {
	seed, stop := p.anyStop()
	anyDepot := len(p.routes) <= reloadRoutes || p.random.Below(2) == 0
	sub := p.around(stop.Customer, reloadRoutes, func(route model.Route) bool { return anyDepot || route.Depot == seed.Depot })
	sub.optimise = func(ctx context.Context, solver milp.Solver, limits milp.Limits, in *model.Instance, plan model.Plan, _ int) (reopt.Outcome, error) {
		all := make([]int, len(plan.Routes))
		for i := range all {
			all[i] = i
		}
		return reopt.Reload(ctx, solver, limits, in, plan, all)
	}
	return sub
}

func (p *picker) customer() subproblem {
	_, stop := p.anyStop()
	sub := p.around(stop.Customer, customerRoutes, func(model.Route) bool { return true })
	sub.optimise = reopt.ReinsertCustomer
	return sub
}

func (p *picker) commodity() subproblem {
	_, stop := p.anyStop()
	commodity := p.random.Below(len(p.in.Commodities))
	if len(stop.Load) > 0 {
		commodity = stop.Load[p.random.Below(len(stop.Load))].Commodity
	}
	sub := p.around(stop.Customer, commodityRoutes, func(route model.Route) bool {
		return slices.ContainsFunc(route.Stops, func(s model.Stop) bool { return p.in.Customers[s.Customer].Stocks[commodity].Used })
	})
	sub.subject, sub.optimise = commodity, reopt.ReinsertCommodity
	return sub
}

// around frees the eligible routes that come closest to a customer.
func (p *picker) around(customer, count int, eligible func(model.Route) bool) subproblem {
	sub := subproblem{customers: []int{customer}}
	distances := make([]int32, len(p.routes))
	for r, route := range p.routes {
		if eligible(route) {
			km := func(s model.Stop) int32 { return p.in.Km[p.in.Vertex(customer)][p.in.Vertex(s.Customer)] }
			distances[r] = km(slices.MinFunc(route.Stops, func(a, b model.Stop) int { return cmp.Compare(km(a), km(b)) }))
			sub.routes = append(sub.routes, r)
		}
	}
	slices.SortStableFunc(sub.routes, func(a, b int) int { return cmp.Compare(distances[a], distances[b]) })
	sub.routes = sub.routes[:min(count, len(sub.routes))]
	for _, r := range sub.routes {
		for _, stop := range p.routes[r].Stops {
			if !slices.Contains(sub.customers, stop.Customer) {
				sub.customers = append(sub.customers, stop.Customer)
			}
		}
	}
	return sub
}
