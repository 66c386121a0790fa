// Package run gives every algorithm the same surroundings: a problem, a clock and a solver whose
// unrepeatable answers are recorded, and somewhere to report.
package run

import (
	"context"
	"time"

	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Algorithm improves a job's plan until its clock expires or it has nothing left to try, and returns
// its best. It must be a function of the job and of the clock's readings alone: ctx is for passing to
// the solver, and for cutting short work whose result the next reading then discards.
type Algorithm func(ctx context.Context, job *Job) (model.Plan, error)

// Job is one run of an algorithm.
type Job struct {
	// Instance has pinned routes folded in, so a depot's flow may be negative on some days. Its stock
	// with no trucks at all never is.
	Instance *model.Instance
	// Start is feasible. It is nil for a cold start.
	Start     *model.Plan
	Stability model.Stability
	// Previous holds the routes that Stability prices changes against.
	Previous []model.Route
	Seed     uint64
	// Searchers is how many pieces work may be split into; Threads is how many run at once.
	// Only Searchers may influence the result.
	Searchers int
	Threads   int
	// Without holds the names of the parts that are switched off.
	Without      map[string]bool
	Reinsertions Reinsertions
	Clock        *Clock
	// Solver is nil when there is none.
	Solver milp.Solver
	// Remote is nil when the run has no other machines.
	Remote Remote
	// Improved takes each new best feasible plan, which must not be changed afterwards.
	Improved func(model.Plan)
	Stats    *Stats
	// Finished is set by the algorithm once it has made one whole pass.
	Finished bool
}

// Reinsertions is how many of each the paper's search makes in one iteration, or zero for the paper's choice.
type Reinsertions struct{ Customers, Commodities int }

// Remote searches subproblems on other machines.
type Remote interface {
	// Workers returns how many tasks can start right now.
	Workers() int
	// Search hands a task to a worker and returns its answer, or an error once ctx ends.
	Search(ctx context.Context, task []byte) ([]byte, error)
}

// Operator is what one part of an algorithm cost and earned.
type Operator struct {
	Name  string        `json:"name"`
	Calls int64         `json:"calls"`
	Time  time.Duration `json:"time_ns"`
	Gain  int64         `json:"gain"`
}

// Stats adds up operators in order of first use. It is for reports only, and not safe for concurrent use.
type Stats struct {
	Operators []Operator
}

// Add counts some calls of an operator.
func (s *Stats) Add(use Operator) {
	for i := range s.Operators {
		if total := &s.Operators[i]; total.Name == use.Name {
			total.Calls += use.Calls
			total.Time += use.Time
			total.Gain += use.Gain
			return
		}
	}
	s.Operators = append(s.Operators, use)
}
