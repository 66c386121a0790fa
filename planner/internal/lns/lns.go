// Package lns is the default algorithm. It starts from the flow relaxation, anneals in a few passes of
// growing length, and polishes the best plan with small MILPs.
//
// A pass cools once, from hot to cold. It has rounds, between which the clock is read. A round has
// sweeps, between which the depots' prices are updated.
package lns

import (
	"context"
	"time"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
	"github.com/backhaul/backhaul/planner/internal/warm"
)

// The parts that can be switched off, besides the MILP neighbourhoods.
const (
	flowPart   = "flow"
	pricesPart = "prices"
)

// Parts returns the names of what can be switched off.
func Parts() []string {
	parts := []string{flowPart, pricesPart, reshipPart}
	for _, n := range neighbourhoods() {
		parts = append(parts, n.name)
	}
	return parts
}

// search is one run.
type search struct {
	job     *run.Job
	budget  *budget
	network *network.Network
	pacing  pacing
	// replica is the first of the replicas. Remote workers and the polishing use it alone.
	*replica
	replicas []*replica
	threads  run.Threads
	// reshipped is the commodity that had the last flow.
	reshipped int

	best      model.Plan
	bestScore model.Score
}

// Run is a run.Algorithm.
func Run(ctx context.Context, job *run.Job) (model.Plan, error) {
	s := &search{job: job, budget: newBudget(job), pacing: newPacing()}
	if job.Start != nil {
		s.best = *job.Start
	}
	s.bestScore = s.score(s.best)
	if err := s.prepare(ctx); err != nil {
		return model.Plan{}, err
	}
	polisher, err := newPolisher(s)
	if err != nil {
		return model.Plan{}, err
	}
	for _, p := range s.passes(1 - polisher.share()) {
		if err := s.anneal(ctx, p); err != nil {
			return model.Plan{}, err
		}
	}
	for _, operator := range s.weights.Operators(s.network) {
		job.Stats.Add(operator)
	}
	err = polisher.run(ctx)
	return s.best, err
}

func (s *search) prepare(ctx context.Context) (err error) {
	if s.network, err = network.New(s.job.Instance, network.Measure(s.job.Instance), s.job.Threads); err != nil {
		return err
	}
	start, began := s.best, time.Now()
	relaxed, savings := s.relax(ctx)
	if before := s.bestScore.Objective; s.job.Start == nil && savings != nil {
		start = s.admissible(relaxed)
		s.offer(start)
		s.job.Stats.Add(run.Operator{Name: flowPart, Calls: 1, Time: time.Since(began), Gain: before - s.bestScore.Objective})
	}
	s.addReplicas(start, savings)
	return nil
}

// relax solves the flow relaxation, unless that takes too much of the time allowed.
func (s *search) relax(ctx context.Context) (plan model.Plan, savings flow.Savings) {
	if s.job.Without[flowPart] {
		return plan, nil
	}
	// Trucks that are not full, and make more than one stop, cost more per unit than the bound assumes.
	simple := model.Simplify(s.job.Instance, s.network.Usual)
	fill := func(int, int) float64 { return 0.75 * float64(simple.Truck().Length) }
	// A node of the relaxation takes about as long as eight moves. It may have a tenth of the run.
	const workPerNode, fewestNodes = 8, 60_000
	nodes := int(max(fewestNodes, s.budget.work(0.1)/workPerNode))
	solve := func(ctx context.Context) (solved int64) {
		var err error
		if plan, savings, err = flow.PlanAndSavings(ctx, simple, s.job.Threads, fill, nodes); err != nil {
			savings = nil
			return 0
		}
		return 1
	}
	solved := s.job.Clock.Observe(func() int64 {
		if s.job.Clock.Limit() == 0 {
			return solve(ctx)
		}
		limited, cancel := context.WithTimeout(ctx, s.job.Clock.Limit()/2)
		defer cancel()
		return solve(limited)
	})
	if s.job.Clock.Replaying() && solved == 1 {
		solve(ctx)
	}
	return plan, savings
}

// admissible cuts the relaxation's plan down to the rules that the relaxation does not know.
func (s *search) admissible(relaxed model.Plan) model.Plan {
	if len(s.job.Instance.Extensions()) == 0 {
		return relaxed
	}
	for i := range relaxed.Routes {
		relaxed.Routes[i].Vehicle = s.network.Usual
	}
	routes, _ := warm.Repair(s.job.Instance, relaxed.Routes, func(model.Route) bool { return false })
	return model.Plan{Routes: routes}
}

func (s *search) score(plan model.Plan) model.Score {
	return model.ScoreOf(model.Evaluate(s.job.Instance, plan), s.job.Stability.ChangeCost(s.job.Previous, plan))
}

// offer keeps a feasible plan if it is the best so far.
func (s *search) offer(plan model.Plan) {
	if score := s.score(plan); score.Beats(s.bestScore) {
		s.best, s.bestScore = plan, score
		s.job.Improved(plan)
	}
}
