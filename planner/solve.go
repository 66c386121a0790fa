package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
)

// maxWorkers is far beyond any useful split; it keeps a mistyped option from taking all memory.
const maxWorkers = 1024

// Solve returns the best plan that it finds within the options' limits. When ctx ends first, it
// returns the best plan so far and no error; only a replay fails then. The plan has passed Evaluate,
// and differs from the repaired start plan only if it is cheaper, change prices included, or
// as Stability.WithdrawUnneeded says.
func Solve(ctx context.Context, in *Instance, options Options) (Result, error) {
	began := time.Now()
	if err := errors.Join(options.validate(), in.Validate()); err != nil {
		return Result{}, err
	}
	algorithm, err := chooseAlgorithm(in, options)
	if err != nil {
		return Result{}, err
	}
	papers := slices.Index(Algorithms(), options.Algorithm) > 0
	inherited, err := inherit(in, options.Start, options.Stability, papers)
	if err != nil {
		return Result{}, err
	}
	best := incumbent{inherited: inherited, began: began, progress: options.Progress}
	best.offer(Plan{Routes: inherited.free})
	if best.err != nil {
		return Result{}, best.err
	}
	if options.Resume != nil {
		inherited.resume(*options.Resume)
		best.offer(Plan{Routes: inherited.free})
	}

	job := newJob(inherited, options)
	job.Improved = best.offer
	var trace Trace
	limit := searchTime(options.Time, time.Since(began))
	searchCtx := ctx
	if limit > 0 && options.Replay == nil {
		var cancel context.CancelFunc
		searchCtx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	job.Clock = run.NewClock(searchCtx, limit, options.Work, &trace, options.Replay)
	job.Solver = run.RecordSolves(options.Solver, &trace, options.Replay)

	plan, err := algorithm(searchCtx, job)
	if options.Replay != nil && ctx.Err() != nil {
		return Result{}, fmt.Errorf("replay interrupted: %w", ctx.Err())
	}
	if err != nil {
		return Result{}, err
	}
	best.offer(plan)
	if best.err != nil {
		return Result{}, best.err
	}
	result := *best.result
	result.Workers, result.Trace, result.Operators = job.Searchers, trace, job.Stats.Operators
	result.CutShort = !job.Finished
	return result, nil
}

// Mend returns a plan with no search. It is the start plan as Solve repairs it, and has passed Evaluate.
func Mend(in *Instance, start Plan, frozenDays int) (Result, error) {
	if err := in.Validate(); err != nil {
		return Result{}, err
	}
	inherited, err := inherit(in, &start, Stability{FrozenDays: max(0, frozenDays)}, false)
	if err != nil {
		return Result{}, err
	}
	result, _, err := inherited.complete(Plan{Routes: inherited.free})
	return result, err
}

func (o Options) validate() error {
	switch stability := o.Stability; {
	case o.Time < 0 || o.Work < 0:
		return errors.New("the time and work limits must not be negative")
	case o.Time == 0 && o.Work == 0 && o.Replay == nil:
		return errors.New("a time or work limit is needed")
	case min(o.Threads, o.Workers) < 0 || max(o.Threads, o.Workers) > maxWorkers:
		return fmt.Errorf("threads and workers must be between 0 and %d", maxWorkers)
	case min(o.Reinsertions.Customers, o.Reinsertions.Commodities) < 0:
		return errors.New("the numbers of reinsertions must not be negative")
	case o.Reinsertions != Reinsertions{} && o.Algorithm != "paper-lns":
		return errors.New("only paper-lns has numbers of reinsertions")
	case min(stability.Days, stability.SoftDays, stability.FrozenDays) < 0:
		return errors.New("frozen and priced days must not be negative")
	case min(stability.ChangePrice, stability.ReloadPrice) < 0 || max(stability.ChangePrice, stability.ReloadPrice) > MaxPrice:
		return fmt.Errorf("change prices must be between 0 and %d", MaxPrice)
	case stability.SoftPercent < 0 || stability.SoftPercent > 100:
		return errors.New("the soft days' share of the prices must be between 0 and 100 percent")
	}
	return nil
}

func newJob(inherited *inheritance, options Options) *run.Job {
	threads := cmp.Or(options.Threads, runtime.GOMAXPROCS(0))
	job := &run.Job{
		Instance:     inherited.rest,
		Stability:    inherited.stability,
		Previous:     inherited.previous,
		Seed:         options.Seed,
		Searchers:    cmp.Or(options.Workers, threads),
		Threads:      threads,
		Without:      map[string]bool{},
		Reinsertions: options.Reinsertions,
		Remote:       options.Remote,
		Stats:        &run.Stats{},
	}
	if len(inherited.free) > 0 {
		start := Plan{Routes: inherited.free}.Clone()
		job.Start = &start
	}
	for _, part := range options.Without {
		job.Without[part] = true
	}
	return job
}

// searchTime leaves room to verify the last plan, which takes about as long as setting up did.
func searchTime(allowed, setUp time.Duration) time.Duration {
	if allowed == 0 {
		return 0
	}
	return max(time.Nanosecond, allowed-2*setUp-min(allowed/200, time.Second))
}

// incumbent keeps the best verified result.
type incumbent struct {
	inherited *inheritance
	began     time.Time
	progress  func(Progress)
	result    *Result
	score     model.Score
	// err is the first infeasible plan on offer, which is a fault in the algorithm.
	err error
}

func (b *incumbent) offer(free Plan) {
	result, score, err := b.inherited.complete(free)
	if err != nil {
		b.err = cmp.Or(b.err, fmt.Errorf("the search broke a rule: %w", err))
		return
	}
	if b.result != nil && !score.Beats(b.score) {
		return
	}
	b.result, b.score = &result, score
	if b.progress != nil {
		b.progress(Progress{Elapsed: time.Since(b.began), Plan: result.Plan, Cost: result.Cost})
	}
}
