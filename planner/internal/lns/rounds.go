package lns

import (
	"context"

	"github.com/backhaul/backhaul/planner/internal/lns/pool"
	"github.com/backhaul/backhaul/planner/internal/model"
)

const (
	roundsPerPass    = 400
	sweepsPerPass    = 1000
	longestSweepWork = 3
	// With fewer customers each, searchers mostly undo one another's moves.
	fewestCustomersPerSearcher = 16
	// A pass counts as finished if its last round began this far in, and it had this many times the network's size in work.
	finishedShare, finishedWork = 0.8, 10
)

// anneal runs a pass in rounds. Only between rounds is the clock read.
func (s *search) anneal(ctx context.Context, p pass) error {
	begin, workBefore, progress, checkpoint := s.budget.used, s.budget.done, 0.0, 0.2
	if p.restart && s.budget.used < p.until {
		s.startFrom(model.Plan{})
	}
	for s.budget.read(p.until) {
		progress = (s.budget.used - begin) / (p.until - begin)
		c := p.at(progress)
		if p.checkpoints && progress >= checkpoint {
			if err := s.checkpoint(); err != nil {
				return err
			}
			checkpoint = progress + 0.15
		}
		if c.band == 0 {
			s.pool.Solution.MakeStrict()
		}
		if err := s.round(ctx, c, p.until-begin, p.until-s.budget.used); err != nil {
			return err
		}
		if p.restart {
			s.offer(s.pool.Solution.Plan())
		}
	}
	s.pool.Solution.MakeStrict()
	s.offer(s.pool.Solution.Plan())
	if p.temperature > 0 && progress >= finishedShare && s.budget.done-workBefore >= finishedWork*s.network.Size() {
		s.job.Finished = true
	}
	return nil
}

// round works for a while in a pass that is length long and has left to go, both in shares of the run.
func (s *search) round(ctx context.Context, c conditions, length, left float64) error {
	workers := s.availableWorkers(c, left)
	if workers > 0 {
		return s.sharedSweep(ctx, c, workers)
	}
	size, passWork := s.network.Size(), s.budget.work(length)
	sweepWork := min(max(passWork/sweepsPerPass, size), longestSweepWork*size+200)
	roundWork := min(passWork/roundsPerPass, s.budget.workIn(longestRound))
	sweepWork = max(1, min(sweepWork, s.budget.work(left), s.budget.workIn(longestRound)))
	for range max(1, min(roundWork, s.budget.work(left))/sweepWork) {
		if c.band > 0 {
			s.prices.Update(s.pool.Solution.Stock, c.band, priceShare(passWork/sweepWork))
		}
		if err := s.sweep(s.pool, sweepWork, c.temperature); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) sweep(searchers *pool.Pool, work int64, temperature float64) error {
	s.budget.spend(work)
	return searchers.Search(pool.Sweep{Searchers: s.searchers(), Threads: s.job.Threads, Work: work, Temperature: temperature}, s.weights, &s.random)
}

func (s *search) searchers() int {
	return max(1, min(s.job.Searchers, len(s.job.Instance.Customers)/fewestCustomersPerSearcher))
}

// checkpoint offers a feasible copy of the solution, after a short descent.
func (s *search) checkpoint() error {
	twin := pool.New(s.pool.Solution.Clone())
	twin.Solution.MakeStrict()
	const sweeps = 4
	for range sweeps {
		work := min(s.budget.work(0.002), s.budget.workIn(longestRound)) / sweeps
		if err := s.sweep(twin, work, 0); err != nil {
			return err
		}
	}
	s.offer(twin.Solution.Plan())
	return nil
}
