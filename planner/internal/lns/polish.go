package lns

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	polishShare = 0.02
	// workPerSolve is what a MILP counts for where work is the limit.
	workPerSolve = 20_000
	longestSolve = 2 * time.Second
)

// polisher spends the end of a run on MILP neighbourhoods, each by what it has lately earned.
type polisher struct {
	*search
	scores []score
}

// score is what a neighbourhood has lately gained and cost.
type score struct {
	neighbourhood
	// gain and spent fade with every batch. Spending is in shares of the run.
	gain, spent float64
}

func newPolisher(s *search) (*polisher, error) {
	p := &polisher{search: s}
	// The MILPs know the paper's model alone.
	if len(s.job.Instance.Extensions()) > 0 || hasTargets(s.job.Instance) {
		return p, nil
	}
	hadSolver := s.job.Clock.Observe(func() int64 {
		if s.job.Solver == nil {
			return 0
		}
		return 1
	}) == 1
	for _, n := range neighbourhoods() {
		if hadSolver && !s.job.Without[n.name] {
			p.scores = append(p.scores, score{neighbourhood: n})
		}
	}
	if len(p.scores) > 0 && s.job.Solver == nil {
		return nil, errors.New("the run used a MILP solver, so its replay needs one")
	}
	return p, nil
}

func hasTargets(in *model.Instance) bool {
	return slices.ContainsFunc(slices.Concat(in.Depots, in.Customers), func(site model.Site) bool {
		return slices.ContainsFunc(site.Stocks, func(stock model.Stock) bool { return stock.Targets != nil })
	})
}

// share is how much of the run the polisher gets.
func (p *polisher) share() float64 {
	if len(p.scores) == 0 {
		return 0
	}
	return polishShare
}

func (p *polisher) run(ctx context.Context) error {
	for running := len(p.scores) > 0 && p.budget.read(1); running && len(p.best.Routes) > 0; {
		a, before, cost, began := p.choose(), p.budget.used, p.bestScore.Objective, time.Now()
		if err := p.batch(ctx, a.neighbourhood); err != nil {
			return err
		}
		p.budget.spend(workPerSolve * int64(p.job.Searchers))
		running = p.budget.read(1)
		for i := range p.scores {
			const fading = 0.95
			p.scores[i].gain *= fading
			p.scores[i].spent *= fading
		}
		a.gain, a.spent = a.gain+float64(cost-p.bestScore.Objective), a.spent+p.budget.used-before
		p.job.Stats.Add(run.Operator{Name: "milp-" + a.name, Calls: int64(p.job.Searchers), Time: time.Since(began), Gain: cost - p.bestScore.Objective})
	}
	return nil
}

// choose credits each neighbourhood with a tenth of all gains, so that one that has not run for long is tried again.
func (p *polisher) choose() *score {
	credit := 1.0
	for _, a := range p.scores {
		credit += a.gain / 10
	}
	best := &p.scores[0]
	for i := range p.scores {
		if a := &p.scores[i]; (a.gain+credit)*best.spent > (best.gain+credit)*a.spent {
			best = a
		}
	}
	return best
}

// batch solves one subproblem for each searcher, and applies the answers one by one while they still fit.
func (p *polisher) batch(ctx context.Context, n neighbourhood) error {
	limits := milp.Limits{Gap: 0.002, Nodes: 1}
	if limit := p.job.Clock.Limit(); limit > 0 {
		limits.Time = max(time.Millisecond, min(longestSolve, (limit-p.budget.elapsed)/2))
	}
	draw := &picker{p.job.Instance, p.best.Routes, &p.random}
	subproblems, answers := make([]subproblem, p.job.Searchers), make([][]model.Route, p.job.Searchers)
	for i := range subproblems {
		subproblems[i] = n.pick(draw)
	}
	base := p.best.Routes
	err := run.Parallel(len(subproblems), p.job.Threads, func(i int) {
		answers[i] = subproblems[i].solve(ctx, p.job, limits, base)
	})

	var added []model.Route
	replaced := make([]bool, len(base))
	for i, answer := range answers {
		if answer == nil || slices.ContainsFunc(subproblems[i].routes, func(r int) bool { return replaced[r] }) {
			continue
		}
		without := slices.Clone(replaced)
		for _, r := range subproblems[i].routes {
			without[r] = true
		}
		plan, cost := model.Plan{Routes: slices.Concat(except(base, without), added, answer)}, p.bestScore.Objective
		if model.Evaluate(p.job.Instance, plan).Err() == nil {
			p.offer(plan)
		}
		if p.bestScore.Objective < cost {
			replaced, added = without, append(added, answer...)
		}
	}
	return err
}

func except(routes []model.Route, excluded []bool) []model.Route {
	var rest []model.Route
	for i, route := range routes {
		if !excluded[i] {
			rest = append(rest, route)
		}
	}
	return rest
}
