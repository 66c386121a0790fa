package daemon

import (
	"context"
	"errors"
	"math"
	"sync"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

const (
	// A run that has been restarted this often may be what kills the process.
	maxAttempts = 5
	// shortestSearch lets a run that is out of time still repair and verify what it has.
	shortestSearch = 50 * time.Millisecond
	// A search that is told to stop gets at least shortestGrace to do so, and firstPlanGrace more if
	// it has nothing to show yet.
	shortestGrace  = 3 * time.Second
	firstPlanGrace = time.Minute
)

var errHung = errors.New("it did not stop when told to")

// finding is what a run has to publish.
type finding struct {
	result planner.Result
	search *search
	bound  int64
}

func (s *search) options(cut *horizon.Cut) planner.Options {
	options := planner.Options{
		Algorithm: s.Algorithm, Seed: s.Seed, Time: s.Time, Work: s.Work, Workers: s.Workers,
		Resume: s.Resume, Stability: cut.Stability,
	}
	if cut.Warm {
		options.Start = &cut.Start
	}
	return options
}

// searchInWindow tries the configured search, then the native one alone, then settles for the best
// plan that either had reported.
func (d *Daemon) searchInWindow(ctx context.Context, active *activeRun, run *Run, cut *horizon.Cut) (found finding, err error) {
	var helpers sync.WaitGroup
	helping, stopHelping := context.WithCancel(d.life)
	bound := make(chan int64, 1)
	helpers.Go(func() { d.saveAsItGoes(helping, active, *run) })
	if !d.options.SkipBound {
		go func() { bound <- d.lowerBound(helping, cut.Instance) }()
	}

	if run.Attempt > maxAttempts && active.best() != nil {
		err = errors.New("the daemon kept stopping during it")
	} else if found, err = d.searchOnce(ctx, active, *run, cut, false); err != nil && !errors.Is(err, errHung) && d.life.Err() == nil {
		d.warnOfFallback(run, "the search failed, and the native one took over: "+err.Error())
		found, err = d.searchOnce(ctx, active, *run, cut, true)
	}
	select {
	case found.bound = <-bound:
	default:
	}
	stopHelping()
	helpers.Wait()

	switch best := active.best(); {
	case d.life.Err() != nil:
		return found, ErrClosed
	case err != nil && best != nil:
		d.warnOfFallback(run, "the search was given up, and this is the best plan it had reported: "+err.Error())
		return finding{result: planner.Result{Plan: *best}, bound: found.bound}, nil
	}
	return found, err
}

func (d *Daemon) warnOfFallback(run *Run, detail string) {
	d.log.Error(detail, "date", run.Date)
	run.Warnings = append(run.Warnings, events.Warning{Kind: horizon.WarnFallback, Detail: detail})
}

// lowerBound returns zero if there is none.
func (d *Daemon) lowerBound(ctx context.Context, in *planner.Instance) int64 {
	var err error
	defer d.recoverInto(&err)
	bound, err := planner.Bound(ctx, in, 1)
	if err != nil {
		return 0
	}
	return int64(math.Floor(bound))
}

// searchTime keeps the end of a scheduled run's window for verifying, storing and publishing.
func searchTime(run Run, now time.Time) (limit, grace time.Duration) {
	var reserve time.Duration
	if run.Scheduled {
		window := run.Deadline.Sub(run.Started)
		reserve = min(max(window/20, time.Second), window/2, time.Minute)
	}
	return max(run.Deadline.Sub(now)-reserve, shortestSearch), max(reserve/2, shortestGrace)
}

func (d *Daemon) searchOnce(ctx context.Context, active *activeRun, run Run, cut *horizon.Cut, native bool) (finding, error) {
	settings := d.options.Settings
	limit, grace := searchTime(run, d.now())
	record := &search{Algorithm: "lns", Seed: settings.Seed, Work: settings.Work, Resume: active.best()}
	active.resume(record.Resume)
	if record.Work == 0 {
		record.Time = limit
	}
	if !native {
		record.Algorithm, record.MILP = settings.Algorithm, d.options.Solver != nil
	}
	options := record.options(cut)
	options.Threads = settings.Threads
	options.Progress = func(progress planner.Progress) { active.improved(progress, d.now()) }
	if !native {
		options.Solver, options.Remote = d.options.Solver, d.options.Remote
	}
	ctx, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	result, err := d.solveWatched(ctx, active, cut.Instance, options, grace)
	record.Workers, record.Trace = result.Workers, result.Trace
	return finding{result: result, search: record}, err
}

// solveWatched leaves behind a search that outlives its context by more than the grace.
func (d *Daemon) solveWatched(ctx context.Context, active *activeRun, in *planner.Instance, options planner.Options, grace time.Duration) (planner.Result, error) {
	var result planner.Result
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer d.recoverInto(&err)
		result, err = d.solve(ctx, in, options)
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
		if !endsWithin(grace) && (active.best() != nil || d.life.Err() != nil || !endsWithin(firstPlanGrace)) {
			return planner.Result{}, errHung
		}
	}
	return result, err
}
