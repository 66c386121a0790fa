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

	"github.com/backhaul/backhaul/daemon/internal/follower"
	"github.com/backhaul/backhaul/daemon/internal/outbox"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/runner"
	"github.com/backhaul/backhaul/daemon/internal/schedule"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

// Errors to test for with errors.Is.
var (
	ErrNotFound = store.ErrNotFound
	ErrBusy     = errors.New("a run is under way")
	ErrClosed   = errors.New("the daemon is shutting down")
	ErrStandby  = errors.New("this daemon is a standby; send the request to the leader")
	// ErrConflict comes with what has changed since the caller read a plan.
	ErrConflict = errors.New("conflict")
	// ErrNoPlan comes with the reason why a run could not plan.
	ErrNoPlan = errors.New("the run failed")
)

// The streams that outbox messages belong to.
const (
	// TopicPlans carries all the events that the daemon gives out.
	TopicPlans = outbox.TopicPlans
	// TopicEvents carries forwarded input.
	TopicEvents = outbox.TopicEvents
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

// Daemon is safe for concurrent use. It joins parts that know nothing of each other: the follower
// holds the state, the schedule says what is due, and the runner makes the plan that the daemon commits.
type Daemon struct {
	options  Options
	store    *store.Store
	log      *slog.Logger
	follower *follower.Follower
	schedule schedule.Schedule
	runner   runner.Runner
	sender   *outbox.Sender
	slot     *runSlot
	problems problemCache
	// deciding admits one edit or approval at a time, so that each sees the one before.
	deciding sync.Mutex
	// standby is guarded by the follower's Update.
	standby bool
}

// Open folds a store's journal, from its last snapshot on. The daemon then takes events, answers
// questions and plans on request; Run adds the schedule and the publishing.
func Open(journal *store.Store, options Options) (*Daemon, error) {
	settings := options.Settings
	zone, cron, err := settings.parse()
	if err != nil {
		return nil, err
	}
	if options.Now == nil {
		options.Now = time.Now
	}
	d := &Daemon{options: options, store: journal, log: cmp.Or(options.Logger, slog.New(slog.DiscardHandler)), slot: newRunSlot()}
	d.schedule = schedule.Schedule{
		Cron: cron, Zone: zone, LeadDays: events.Date(settings.LeadDays), Window: settings.Window, LateWindow: settings.LateWindow,
		Opened: options.Now(),
	}
	d.runner = runner.Runner{
		Algorithm: settings.Algorithm, Seed: settings.Seed, Work: settings.Work, Threads: settings.Threads,
		Solver: options.Solver, Remote: options.Remote, SkipBound: options.SkipBound, Solve: planner.Solve, Now: d.now, Log: d.log,
	}
	d.sender = outbox.NewSender(journal, options.Publish, d.log)
	d.follower, err = follower.Open(context.Background(), journal, d.log)
	if err != nil {
		return nil, err
	}
	return d, nil
}

// Run resumes an interrupted run, follows the schedule and empties the outbox, until ctx ends.
// Failures are logged, reported in Status and tried again.
func (d *Daemon) Run(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(d.slot.open, cancel)()
	var sending sync.WaitGroup
	if d.options.Publish != nil {
		sending.Go(func() { d.sender.Run(ctx) })
	}
	d.resumeOpenRun(ctx)
	d.followSchedule(ctx)
	sending.Wait()
}

// Close interrupts a run, which the next daemon resumes, and saves a snapshot. The store stays open.
func (d *Daemon) Close() error {
	d.slot.close(ErrClosed)
	return d.follower.Close()
}

// commit is the daemon's only way to extend the journal. Without a publisher, it queues no messages.
func (d *Daemon) commit(w follower.Writer, batch store.Batch, decoded []events.Event) ([]store.Record, error) {
	if d.standby {
		return nil, ErrStandby
	}
	batch.Time = d.now()
	if d.options.Publish == nil {
		batch.Outbox = nil
	}
	records, err := w.Commit(batch, decoded)
	if len(batch.Outbox) > 0 {
		d.sender.Wake()
	}
	return records, err
}

// commitRecord journals one of the daemon's own records with the rest of a batch, and returns its position.
func (d *Daemon) commitRecord(kind, id string, value any, batch store.Batch) (position uint64, err error) {
	entry, err := record.Encode(kind, id, value)
	if err != nil {
		return 0, err
	}
	batch.Entries = []store.Entry{entry}
	err = d.follower.Update(func(w follower.Writer) error {
		records, err := d.commit(w, batch, nil)
		if err == nil {
			position = records[0].Seq
		}
		return err
	})
	return position, err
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
