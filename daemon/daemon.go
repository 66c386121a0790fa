// Package daemon journals events, plans on schedule from what they add up to, publishes the plans
// through an outbox, and proves them afterwards.
package daemon

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/schedule"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

// Errors to test for with errors.Is.
var (
	ErrNotFound = store.ErrNotFound
	ErrBusy     = errors.New("a run is under way")
	ErrClosed   = errors.New("the daemon is shutting down")
	// ErrNoPlan comes with the reason why a run could not plan.
	ErrNoPlan = errors.New("the run failed")
)

// Options connect a daemon to the outside. All but Settings may be left out.
type Options struct {
	Settings Settings
	Logger   *slog.Logger
	// Publish delivers outbox messages in order, and is tried until it succeeds. Without it, nothing
	// is queued.
	Publish func(context.Context, []store.Message) error
	// CatchUp returns once the events sent so far are in the journal. It is called before each run;
	// an error marks the plan as incomplete.
	CatchUp func(context.Context) error
	Solver  planner.MILPSolver
	Remote  planner.Remote
	// SkipBound saves the work of each plan's lower bound.
	SkipBound bool
	// Now replaces the clock for dates, the schedule and timestamps. Searches still take real time.
	Now func() time.Time
}

// Daemon is safe for concurrent use.
type Daemon struct {
	options  Options
	store    *store.Store
	log      *slog.Logger
	zone     *time.Location
	schedule *schedule.Schedule
	opened   time.Time
	solve    func(context.Context, *planner.Instance, planner.Options) (planner.Result, error)

	// mu orders commits with their folding. It is never held during a search.
	mu    sync.RWMutex
	state *state.State
	// unsaved counts the journal's bytes since the last snapshot, whose size is saved.
	unsaved, saved int

	// runMu guards active, and the start of runs against Close.
	runMu  sync.Mutex
	active *activeRun
	life   context.Context
	end    context.CancelFunc
	runs   sync.WaitGroup

	queued chan struct{}
	cuts   cutCache
}

// Open folds a store's journal, from its last snapshot on. The daemon then takes events, answers
// questions and plans on request; Run adds the schedule and the publishing.
func Open(journal *store.Store, options Options) (*Daemon, error) {
	zone, timetable, err := options.Settings.parse()
	if err != nil {
		return nil, err
	}
	if options.Now == nil {
		options.Now = time.Now
	}
	d := &Daemon{
		options: options, store: journal, log: cmp.Or(options.Logger, slog.New(slog.DiscardHandler)),
		zone: zone, schedule: timetable, opened: options.Now(), solve: planner.Solve, queued: make(chan struct{}, 1),
	}
	if d.state, d.unsaved, err = foldThrough(context.Background(), journal, lastPosition); err != nil {
		return nil, err
	}
	d.life, d.end = context.WithCancel(context.Background())
	return d, nil
}

// Run resumes an interrupted run, follows the schedule and empties the outbox, until ctx ends.
// Failures are logged, reported in Status and tried again.
func (d *Daemon) Run(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(d.life, cancel)()
	var relay sync.WaitGroup
	if d.options.Publish != nil {
		relay.Go(func() { d.relay(ctx) })
	}
	d.followSchedule(ctx)
	relay.Wait()
}

// Close interrupts a run, which the next daemon resumes, and saves a snapshot. The store stays open.
func (d *Daemon) Close() error {
	d.runMu.Lock()
	d.end()
	d.runMu.Unlock()
	d.runs.Wait()
	return d.snapshot(func() bool { return d.unsaved > 0 })
}

func (d *Daemon) now() time.Time { return d.options.Now().UTC().Truncate(time.Microsecond) }

// sleep reports whether it slept to the end.
func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(duration):
		return true
	}
}
