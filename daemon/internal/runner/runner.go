// Package runner turns a cut into a plan by a deadline, whatever the search does. It stores and
// publishes nothing: the caller decides what becomes of the plan.
package runner

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

const (
	// A run that has been restarted this often may be what kills the process.
	maxAttempts = 5
	// shortestSearch lets a run that is out of time still repair and verify what it has.
	shortestSearch = 50 * time.Millisecond
	// A search that is told to stop gets at least shortestGrace to do so, and firstPlanGrace more if
	// it has no plan yet.
	shortestGrace  = 3 * time.Second
	firstPlanGrace = time.Minute
)

var (
	// ErrAbandoned is the cause with which to end a context when no plan is wanted any more.
	ErrAbandoned = errors.New("the run was abandoned")
	errHung      = errors.New("it did not stop when told to")
)

// Runner says how to search. It holds no state, so it can serve several runs at once.
type Runner struct {
	Algorithm string
	Seed      uint64
	Work      int64
	Threads   int
	// Solver and Remote may be nil.
	Solver    planner.MILPSolver
	Remote    planner.Remote
	SkipBound bool
	Solve     func(context.Context, *planner.Instance, planner.Options) (planner.Result, error)
	Now       func() time.Time
	Log       *slog.Logger
}

// job is one call of Plan.
type job struct {
	*Runner
	run     record.Run
	cut     *horizon.Cut
	tracker *Tracker
}

// Plan searches until the run's deadline or the end of ctx, and returns a verified plan.
func (r *Runner) Plan(ctx context.Context, run record.Run, cut *horizon.Cut, tracker *Tracker) (*record.Result, error) {
	j := &job{r, run, cut, tracker}
	bounding, stopBound := context.WithCancel(context.WithoutCancel(ctx))
	defer stopBound()
	var bound atomic.Int64
	if !r.SkipBound {
		go j.raiseBound(bounding, &bound, r.boundTime(run))
	}
	found, search, err := j.searchWithFallbacks(ctx)
	if err != nil {
		return nil, err
	}
	if found.CutShort {
		j.run.Warnings = append(j.run.Warnings, events.Warning{
			Kind: horizon.WarnCutShort, Detail: "the search ended before it had finished one pass, so the plan may be poor; plan again with more time",
		})
	}
	plan, err := Compose(j.run, cut, found)
	if err != nil {
		return nil, err
	}
	AddBound(plan, units.WholeBound(cut.Instance.Scale, bound.Load()))
	return &record.Result{Plan: *plan, Search: search}, nil
}

// AddBound gives a plan a lower bound in the user's money, unless that is zero.
func AddBound(plan *record.Plan, bound int64) {
	if bound > 0 {
		plan.Bound, plan.Gap = bound, plan.ExactCost.Or(plan.Cost).Float()/float64(bound)-1
	}
}

func abandoned(ctx context.Context) bool { return errors.Is(context.Cause(ctx), ErrAbandoned) }

// searchWithFallbacks tries the configured search, then the native one alone, and then takes the best
// plan that either had reported. That last plan has no search to repeat.
func (j *job) searchWithFallbacks(ctx context.Context) (found planner.Result, search *record.Search, err error) {
	if j.run.Attempt > maxAttempts && j.tracker.Best() != nil {
		err = errors.New("the daemon kept stopping during it")
	} else {
		found, search, err = j.search(ctx, j.Algorithm, j.Solver, j.Remote)
		if err != nil && !errors.Is(err, errHung) && !abandoned(ctx) {
			j.warnOfFallback("the search failed, and the native one took over: " + err.Error())
			found, search, err = j.search(ctx, "lns", nil, nil)
		}
	}
	switch best := j.tracker.Best(); {
	case abandoned(ctx):
		return found, nil, ErrAbandoned
	case err != nil && best != nil:
		j.warnOfFallback("the search was given up, and this is the best plan it had reported: " + err.Error())
		return planner.Result{Plan: *best}, nil, nil
	}
	return found, search, err
}

func (j *job) warnOfFallback(detail string) {
	j.Log.Error(detail, "date", j.run.Date)
	j.run.Warnings = append(j.run.Warnings, events.Warning{Kind: horizon.WarnFallback, Detail: detail})
}

// raiseBound stores each better bound, so that the plan never waits for one.
func (j *job) raiseBound(ctx context.Context, best *atomic.Int64, limit time.Duration) {
	var err error
	defer Recover(j.Log, &err)
	store := func(bound float64) { best.Store(int64(math.Floor(bound))) }
	_, err = planner.ImproveBound(ctx, j.cut.Instance, planner.BoundOptions{Time: limit, Threads: 1, Progress: store})
	if err != nil {
		j.Log.Error("the lower bound failed", "error", err)
	}
}

// boundTime is how long the bound may improve: all the time if the search leaves a core free, else a twentieth.
func (r *Runner) boundTime(run record.Run) time.Duration {
	limit, _ := searchTime(run, r.Now())
	if r.Threads > 0 && r.Threads < runtime.GOMAXPROCS(0) {
		return limit
	}
	return limit / 20
}

// searchTime keeps the end of a scheduled run's window for verifying, storing and publishing.
func searchTime(run record.Run, now time.Time) (limit, grace time.Duration) {
	var reserve time.Duration
	if run.Scheduled {
		window := run.Deadline.Sub(run.Started)
		reserve = min(max(window/20, time.Second), window/2, time.Minute)
	}
	return max(run.Deadline.Sub(now)-reserve, shortestSearch), max(reserve/2, shortestGrace)
}

func (j *job) search(ctx context.Context, algorithm string, solver planner.MILPSolver, remote planner.Remote) (planner.Result, *record.Search, error) {
	limit, grace := searchTime(j.run, j.Now())
	search := &record.Search{Algorithm: algorithm, Seed: j.Seed, Work: j.Work, MILP: solver != nil, Resume: j.tracker.Best()}
	j.tracker.Resume(search.Resume)
	if search.Work == 0 {
		search.Time = limit
	}
	options := search.Options(j.cut)
	options.Threads, options.Solver, options.Remote = j.Threads, solver, remote
	options.Progress = func(progress planner.Progress) { j.tracker.improved(progress, j.cut.Instance.Scale, j.Now()) }
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	result, err := j.solveOrGiveUp(ctx, options, grace)
	search.Workers, search.Trace = result.Workers, result.Trace
	return result, search, err
}

// solveOrGiveUp stops waiting for a search that outlives its context by more than the grace.
func (j *job) solveOrGiveUp(ctx context.Context, options planner.Options, grace time.Duration) (planner.Result, error) {
	var result planner.Result
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer Recover(j.Log, &err)
		result, err = j.Solve(ctx, j.cut.Instance, options)
	}()
	endsWithin := func(patience time.Duration) bool {
		select {
		case <-done:
			return true
		case <-time.After(patience):
			return false
		}
	}
	select {
	case <-done:
	case <-ctx.Done():
		ended := endsWithin(grace)
		if !ended && j.tracker.Best() == nil && !abandoned(ctx) {
			ended = endsWithin(firstPlanGrace)
		}
		if !ended {
			return planner.Result{}, errHung
		}
	}
	return result, err
}

// Recover logs a panic and turns it into an error. It must be deferred.
func Recover(log *slog.Logger, err *error) {
	if cause := recover(); cause != nil {
		log.Error("panic in a run", "cause", cause, "stack", string(debug.Stack()))
		*err = fmt.Errorf("panic: %v", cause)
	}
}
