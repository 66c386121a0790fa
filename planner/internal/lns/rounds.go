package lns

import (
	"context"

	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/pool"
	"github.com/backhaul/backhaul/planner/internal/model"
)

const (
	roundsPerPass    = 400
	sweepsPerPass    = 1000
	longestSweepWork = 3
	// A pass counts as finished if its last round began this far in, and it had this many times the network's size in work.
	finishedShare, finishedWork = 0.8, 10
)

// anneal runs a pass in rounds. Only between rounds is the clock read.
func (s *search) anneal(ctx context.Context, p pass) error {
	begin, workBefore, progress, checkpoint := s.budget.used, s.budget.done, 0.0, 0.2
	var nextReship int64
	if p.restart && s.budget.used < p.until {
		for _, r := range s.replicas {
			r.pool = s.newPool(model.Plan{})
		}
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
		s.impose(c)
		var err error
		if p.temperature > 0 && progress >= pricedShare && progress < lastReship && s.budget.done >= nextReship && !s.job.Without[reshipPart] {
			nextReship, err = s.reshipAll(ctx, begin+lastReship*(p.until-begin))
		} else {
			err = s.round(ctx, c, p.until-begin, p.until-s.budget.used)
		}
		if err != nil {
			return err
		}
		if p.restart {
			s.offerReplicas()
		}
	}
	s.impose(p.at(1))
	s.offerReplicas()
	if p.temperature > 0 && progress >= finishedShare && s.budget.done-workBefore >= finishedWork*s.network.Size() {
		s.job.Finished = true
	}
	return nil
}

func (s *search) impose(c conditions) {
	for _, r := range s.replicas {
		r.pool.Solution.Stock.CapShortage(s.network.PerLoad(c.shortageCap))
		if c.band == 0 {
			r.pool.Solution.MakeStrict()
		}
	}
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
	sweeps := max(1, min(roundWork, s.budget.work(left))/sweepWork)
	s.budget.spend(sweeps * sweepWork)
	return s.eachReplica(func(r *replica) (err error) {
		for sweep := int64(0); sweep < sweeps && err == nil; sweep++ {
			if c.band > 0 {
				r.prices.Update(r.pool.Solution.Stock, c.band, priceShare(passWork/sweepWork))
			}
			err = s.sweep(r, r.pool, sweepWork, c.temperature)
		}
		return err
	})
}

// checkpoint offers a feasible copy of the solution, after a short descent.
func (s *search) checkpoint() error {
	twin := pool.New(s.pool.Solution.Clone())
	twin.Solution.Stock.CapShortage(network.MaxUnitPrice)
	twin.Solution.MakeStrict()
	const sweeps = 4
	for range sweeps {
		work := min(s.budget.work(0.002), s.budget.workIn(longestRound)) / sweeps
		s.budget.spend(work)
		if err := s.sweep(s.replica, twin, work, 0); err != nil {
			return err
		}
	}
	s.offer(twin.Solution.Plan())
	return nil
}
