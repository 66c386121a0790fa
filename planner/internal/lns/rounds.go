package lns

import (
	"context"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	roundsPerPass = 400
	// A step is the work between two splits, and between two updates of the prices.
	stepsPerPass    = 1000
	longestStepWork = 3
	// A part with fewer customers has little room to move in; one with more outgrows a core's cache.
	fewestCustomersPerPart = 16
	mostCustomersPerPart   = 700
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
		return s.sharedStep(ctx, c, helpers)
	}
	size, passWork := s.network.Size(), s.budget.work(length)
	stepWork := min(max(passWork/stepsPerPass, size), longestStepWork*size+200)
	roundWork := min(passWork/roundsPerPass, s.budget.workIn(longestRound))
	stepWork = max(1, min(stepWork, s.budget.work(left), s.budget.workIn(longestRound)))
	for range max(1, min(roundWork, s.budget.work(left))/stepWork) {
		if c.band > 0 {
			s.prices.Update(s.state, c.band, priceShare(passWork/stepWork))
		}
		if err := s.step(s.state, stepWork, c.temperature); err != nil {
			return err
		}
	}
	return nil
}

func (s *search) step(state *anneal.State, work int64, temperature float64) error {
	parts := state.Split(s.localParts(), &s.random)
	err := run.Parallel(len(parts), s.job.Threads, func(i int) {
		parts[i].Search(max(1, work/int64(len(parts))), temperature, s.menu)
	})
	state.Merge(parts)
	s.menu.Learn(parts)
	s.budget.spend(work)
	return err
}

// localParts gives every worker the same number of parts.
func (s *search) localParts() int {
	customers := len(s.job.Instance.Customers)
	workers := max(1, min(s.job.Workers, customers/fewestCustomersPerPart))
	return workers * (1 + customers/(workers*mostCustomersPerPart))
}

// checkpoint offers a feasible copy of the state, after a short descent.
func (s *search) checkpoint() error {
	twin := s.state.Clone()
	twin.MakeStrict()
	const steps = 4
	for range steps {
		work := min(s.budget.work(0.002), s.budget.workIn(longestRound)) / steps
		if err := s.step(twin, work, 0); err != nil {
			return err
		}
	}
	s.offer(twin.Plan())
	return nil
}
