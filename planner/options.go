package planner

import (
	"time"

	"github.com/backhaul/backhaul/planner/internal/run"
)

// Options steer Solve. At least one of Time and Work must be set.
type Options struct {
	// Algorithm is one of Algorithms. Empty means "lns".
	Algorithm string
	// Without names parts of the algorithm to switch off.
	Without []string
	// Reinsertions is for "paper-lns" alone.
	Reinsertions Reinsertions
	// Time limits the whole call.
	Time time.Duration
	// Work limits the run by count: moves for "lns", outer iterations for "paper-lns". With no Time,
	// the same options always give the same plan.
	Work int64
	Seed uint64
	// Threads is how many cores to use. Zero means all. It has no effect on a replay's plan.
	Threads int
	// Workers is how many searchers share the search. Unlike Threads, it affects the plan. Zero means Threads.
	Workers int

	// Start is a plan to begin from. Solve repairs whatever in it the instance no longer allows.
	Start     *Plan
	Stability Stability
	// Resume is a plan from the Progress of an interrupted run with the same Start. The search goes on
	// from it, while Start remains what pins, frozen days and change prices refer to.
	Resume *Plan

	// Solver is needed by "matheuristic" and "paper-lns"; "lns" uses it if present.
	Solver MILPSolver
	// Remote adds other machines to "lns".
	Remote Remote
	// Replay repeats the run that gave this trace. The instance and the other options must be the
	// same, with Workers as in that run's Result; Threads, Remote and Progress are free.
	Replay *Trace
	// Progress is told of the first feasible plan and of better ones as they are found. The search
	// waits for it.
	Progress func(Progress)
}

// Reinsertions has the fields Customers and Commodities, which say how many of each "paper-lns"
// reinserts in one iteration. Zero means the paper's choice: all customers, and 10 commodities.
type Reinsertions = run.Reinsertions

// Progress is the best plan so far. The receiver may keep it, but must not change it.
type Progress struct {
	Elapsed time.Duration
	Plan    Plan
	Cost    Cost
}

// Result is a verified plan.
type Result struct {
	Plan Plan
	Cost Cost
	// ChangeCost is the price of differing from the start plan. It is no part of Cost.
	ChangeCost int64
	// Repairs lists what had to be taken out of the start plan.
	Repairs []Repair
	// Breaches are the limits that facts exceed whatever the search does. See Evaluation.
	Breaches []Violation
	// CutShort says that the run ended before the algorithm had finished one pass, so the plan may be poor.
	CutShort  bool
	Workers   int
	Trace     Trace
	Operators []Operator
}

// Repair is a route of the start plan that was trimmed or dropped before the search.
type Repair struct {
	RouteID string `json:"route_id,omitempty"`
	// Index is the route's position in the start plan.
	Index   int    `json:"index"`
	Pinned  bool   `json:"pinned,omitempty"`
	Dropped bool   `json:"dropped,omitempty"`
	Reason  string `json:"reason"`
}
