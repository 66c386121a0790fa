// Package paper holds the three algorithms of Bouvier, Dalle, Parmentier and Vidal, "Solving a
// Continent-Scale Inventory Routing Problem at Renault" (section 3.1).
package paper

import (
	"cmp"
	"context"
	"time"

	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/reopt"
	"github.com/backhaul/backhaul/planner/internal/routing"
	"github.com/backhaul/backhaul/planner/internal/run"
)

// The parts that can be switched off, which are also the operators in the statistics.
const (
	partFlow      = "flow"
	partRepricing = "repricing"
	partRouting   = "routing"
	partReload    = "reload"
	partCustomer  = "customer"
	partCommodity = "commodity"
	// partPerturbation is no operator. Without it, a commodity's reinsertion never makes the plan dearer.
	partPerturbation = "perturbation"
)

// The settings of the paper and of its authors' code.
const (
	reloadGap               = 0.05
	reloadTime              = 120 * time.Second
	reinsertionGap          = 0.005
	reinsertionTime         = 20 * time.Second
	commoditiesPerIteration = 10
	// A reinsertion may raise the cost by one part in so many.
	customerTolerance  = 100
	commodityTolerance = 20
	matheuristicGap    = 0.005
)

// HiGHS finds nearly all of a neighbourhood's gain at the root, and would spend the rest of the time
// limit on the proof.
const (
	lnsNodes          = 1
	matheuristicNodes = 200
)

// InitParts returns the parts of Init.
func InitParts() []string {
	return append([]string{partFlow, partRepricing, partRouting}, routing.Neighbourhoods()...)
}

// MatheuristicParts returns the parts of Matheuristic.
func MatheuristicParts() []string { return append([]string{partReload}, InitParts()...) }

// LNSParts returns the parts of LNS.
func LNSParts() []string {
	return append([]string{partCustomer, partCommodity, partPerturbation}, MatheuristicParts()...)
}

// Init is the initialisation and local search (algorithm 1).
func Init(ctx context.Context, job *run.Job) (model.Plan, error) {
	s := newSearch(job)
	err := s.initialise(ctx)
	return s.best.plan, err
}

// Matheuristic is the route-based matheuristic (algorithm 2): Init, then a close reload of each depot.
func Matheuristic(ctx context.Context, job *run.Job) (model.Plan, error) {
	s := newSearch(job)
	if err := s.initialise(ctx); err != nil {
		return model.Plan{}, err
	}
	depots := len(job.Instance.Depots)
	for d := range depots {
		elapsed, _ := job.Clock.Read()
		// Most depots need less than their share of the time, so one may take twice its share.
		share := 2 * (job.Clock.Limit() - elapsed) / time.Duration(depots-d+1)
		s.reload(ctx, d, s.limits(matheuristicGap, matheuristicNodes, share))
	}
	return s.best.plan, nil
}

// LNS is the large neighbourhood search (algorithm 3). Its unit of work is the outer iteration.
func LNS(ctx context.Context, job *run.Job) (model.Plan, error) {
	s := newSearch(job)
	if err := s.initialise(ctx); err != nil {
		return model.Plan{}, err
	}
	for iteration := int64(0); (job.Clock.Work() == 0 || iteration < job.Clock.Work()) && !job.Clock.Expired(); iteration++ {
		before := s.work
		s.iterate(ctx)
		if s.work == before {
			break
		}
	}
	return s.best.plan, nil
}

func (s *search) iterate(ctx context.Context) {
	in := s.job.Instance
	s.route(1)
	for _, d := range s.random.Perm(len(in.Depots)) {
		s.reload(ctx, d, s.limits(reloadGap, lnsNodes, s.scaled(reloadTime)))
	}
	limits := s.limits(reinsertionGap, lnsNodes, s.scaled(reinsertionTime))
	for _, c := range s.sample(len(in.Customers), cmp.Or(s.job.Reinsertions.Customers, len(in.Customers))) {
		s.reoptimise(partCustomer, s.current.cost/customerTolerance, func() (reopt.Outcome, error) {
			return reopt.ReinsertCustomer(ctx, s.job.Solver, limits, in, s.current.plan, c)
		})
	}
	reinsert := reopt.PerturbCommodity
	if s.job.Without[partPerturbation] {
		reinsert = reopt.ReinsertCommodity
	}
	for _, m := range s.sample(len(in.Commodities), cmp.Or(s.job.Reinsertions.Commodities, commoditiesPerIteration)) {
		if s.skips(partCommodity) {
			return
		}
		s.reoptimise(partCommodity, s.current.cost/commodityTolerance, func() (reopt.Outcome, error) {
			return reinsert(ctx, s.job.Solver, limits, in, s.current.plan, m)
		})
		s.route(1)
	}
}

// sample returns up to count different numbers below size, in random order.
func (s *search) sample(size, count int) []int { return s.random.Perm(size)[:min(size, count)] }

func (s *search) reload(ctx context.Context, depot int, limits milp.Limits) {
	var routes []int
	for r, route := range s.current.plan.Routes {
		if route.Depot == depot {
			routes = append(routes, r)
		}
	}
	if len(routes) > 0 {
		s.reoptimise(partReload, 0, func() (reopt.Outcome, error) {
			return reopt.Reload(ctx, s.job.Solver, limits, s.job.Instance, s.current.plan, routes)
		})
	}
}
