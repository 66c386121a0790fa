package paper

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/reopt"
	"github.com/backhaul/backhaul/planner/internal/routing"
	"github.com/backhaul/backhaul/planner/internal/run"
)

// paperWindow is the run that the paper's time limits were chosen for.
const paperWindow = 90 * time.Minute

type priced struct {
	plan model.Plan
	cost int64
}

// search is the current and the best plan of a run. Plans are never changed in place.
type search struct {
	job           *run.Job
	random        *rand.Rand
	current, best priced
	// work counts the calls of all operators.
	work int
}

func newSearch(job *run.Job) *search {
	s := &search{job: job, random: rand.New(rand.NewPCG(job.Seed, 0))}
	if job.Start != nil {
		s.current.plan = *job.Start
	}
	s.current = s.price(s.current.plan)
	s.best = s.current
	return s
}

func (s *search) price(plan model.Plan) priced {
	return priced{plan, model.Evaluate(s.job.Instance, plan).Cost.Total()}
}

// adopt makes an operator's plan the current one.
func (s *search) adopt(operator string, began time.Time, next priced) {
	s.work++
	s.job.Stats.Add(run.Operator{Name: operator, Calls: 1, Time: time.Since(began), Gain: s.current.cost - next.cost})
	s.current = next
	if next.cost < s.best.cost {
		s.best = next
		s.job.Improved(next.plan)
	}
}

func (s *search) skips(part string) bool { return s.job.Without[part] || s.job.Clock.Expired() }

func (s *search) route(iterations int) {
	if s.skips(partRouting) {
		return
	}
	began := time.Now()
	plan, gain := routing.Improve(s.job.Instance, s.current.plan, routing.Options{
		Iterations: iterations, Without: s.job.Without, Random: s.random, Expired: s.job.Clock.Expired,
	})
	s.adopt(partRouting, began, priced{plan, s.current.cost - gain})
}

// reoptimise adopts a MILP neighbourhood's plan unless its cost rises by more than allowed. A failed
// solve costs that neighbourhood only, and is counted as an operator of its own.
func (s *search) reoptimise(part string, allowed int64, neighbourhood func() (reopt.Outcome, error)) {
	if s.skips(part) {
		return
	}
	began := time.Now()
	outcome, err := neighbourhood()
	if err != nil && !s.job.Clock.Expired() {
		part += " (failed)"
	}
	if err != nil || outcome.Cost-s.current.cost > allowed {
		s.adopt(part, began, s.current)
		return
	}
	s.adopt(part, began, priced{outcome.Plan, outcome.Cost})
}

// scaled shrinks one of the paper's time limits for a shorter run, which one solve could otherwise use up.
func (s *search) scaled(limit time.Duration) time.Duration {
	return time.Duration(float64(limit) * math.Sqrt(min(1, float64(s.job.Clock.Limit())/float64(paperWindow))))
}

// limits leaves out the time limit in a run that must not depend on the clock.
func (s *search) limits(gap float64, nodes int, limit time.Duration) milp.Limits {
	if s.job.Clock.Limit() == 0 {
		return milp.Limits{Gap: gap, Nodes: nodes}
	}
	return milp.Limits{Gap: gap, Nodes: nodes, Time: max(time.Millisecond, limit)}
}
