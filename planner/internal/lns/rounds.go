package lns

import (
	"context"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/model"
)

const (
	roundsPerPass = 400
	// A stint is the work between two updates of the prices.
	stintsPerPass    = 1000
	longestStintWork = 3
	// With fewer customers each, workers mostly undo one another's moves.
	fewestCustomersPerWorker = 16
)

// anneal runs a pass in rounds. Only between rounds is the clock read.
func (s *search) anneal(ctx context.Context, p pass) error {
	begin, checkpoint := s.budget.used, 0.2
	if p.afresh && s.budget.used < p.until {
		s.state = anneal.NewState(s.network, model.Plan{}, s.job.Previous, s.job.Stability)
	}
	for s.budget.read(p.until) {
		progress := (s.budget.used - begin) / (p.until - begin)
		c := p.at(progress)
		if p.checkpoints && progress >= checkpoint {
			if err := s.checkpoint(); err != nil {
				return err
			}
			checkpoint = progress + 0.15
		}
		if c.band == 0 {
			s.state.MakeStrict()
		}
		if err := s.round(ctx, c, p.until-begin, p.until-s.budget.used); err != nil {
			return err
		}
		if p.afresh {
			s.offer(s.state.Plan())
		}
	}
	s.state.MakeStrict()
	s.offer(s.state.Plan())
	return nil
}

// round works for a while in a pass that is length long and has left to go, both in shares of the run.
func (s *search) round(ctx context.Context, c climate, length, left float64) error {
	if helpers := s.availableHelpers(c, left); helpers > 0 {
		return s.sharedStint(ctx, c, helpers)
	}
	size, passWork := s.network.Size(), s.budget.work(length)
	stintWork := min(max(passWork/stintsPerPass, size), longestStintWork*size+200)
	roundWork := min(passWork/roundsPerPass, s.budget.workIn(longestRound))
	stintWork = max(1, min(stintWork, s.budget.work(left), s.budget.workIn(longestRound)))
	for range max(1, min(roundWork, s.budget.work(left))/stintWork) {
		if c.band > 0 {
			s.prices.Update(s.state, c.band, priceShare(passWork/stintWork))
		}
		if err := s.stint(s.state, stintWork, c.temperature); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) stint(state *anneal.State, work int64, temperature float64) error {
	s.budget.spend(work)
	return state.Search(anneal.Stint{Workers: s.workers(), Threads: s.job.Threads, Work: work, Temperature: temperature}, s.menu, &s.random)
}

func (s *search) workers() int {
	return max(1, min(s.job.Workers, len(s.job.Instance.Customers)/fewestCustomersPerWorker))
}

// checkpoint offers a feasible copy of the state, after a short descent.
func (s *search) checkpoint() error {
	twin := s.state.Clone()
	twin.MakeStrict()
	const stints = 4
	for range stints {
		work := min(s.budget.work(0.002), s.budget.workIn(longestRound)) / stints
		if err := s.stint(twin, work, 0); err != nil {
			return err
		}
	}
	s.offer(twin.Plan())
	return nil
}
