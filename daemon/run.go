package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// Request asks for a plan outside the schedule.
type Request struct {
	// Date is the plan's first day. Zero means today plus the lead days.
	Date events.Date
	// Time is how long to search. Zero means a minute, or the window if that is shorter.
	Time time.Duration
}

// PlanNow plans and publishes. If ctx ends first, the run goes on without the caller.
func (d *Daemon) PlanNow(ctx context.Context, request Request) (*Plan, error) {
	if err := within("the time", request.Time, 0, 24*time.Hour); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoPlan, err)
	}
	settings, now := d.options.Settings, d.now()
	return d.launch(ctx, Run{
		Date:     cmp.Or(request.Date, d.today(now)+events.Date(settings.LeadDays)),
		Deadline: now.Add(cmp.Or(request.Time, min(time.Minute, settings.Window))),
	})
}

// StopRun makes the running search publish what it has. It reports whether there was one.
func (d *Daemon) StopRun() bool { return d.stop(func(Run) bool { return true }) }

func (d *Daemon) stop(chosen func(Run) bool) bool {
	d.runMu.Lock()
	defer d.runMu.Unlock()
	if d.active == nil || !chosen(d.active.request) {
		return false
	}
	d.active.stop()
	return true
}

// launch carries out a new run, or an interrupted one if its Attempt is set, and waits for it.
func (d *Daemon) launch(ctx context.Context, run Run) (*Plan, error) {
	d.runMu.Lock()
	if d.life.Err() != nil {
		d.runMu.Unlock()
		return nil, ErrClosed
	}
	if d.active != nil {
		d.runMu.Unlock()
		return nil, ErrBusy
	}
	searching, stop := context.WithCancel(d.life)
	active := &activeRun{request: run, started: cmp.Or(run.Started, d.now()), stop: stop}
	d.active = active
	var plan *Plan
	var err error
	done := make(chan struct{})
	d.runs.Go(func() {
		defer close(done)
		defer stop()
		if plan, err = d.execute(searching, active, run); err != nil && !errors.Is(err, ErrClosed) {
			err = d.fail(run, err)
		}
		d.runMu.Lock()
		d.active = nil
		d.runMu.Unlock()
	})
	d.runMu.Unlock()
	select {
	case <-done:
		return plan, err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (d *Daemon) recoverInto(err *error) {
	if cause := recover(); cause != nil {
		d.log.Error("panic in a run", "cause", cause, "stack", string(debug.Stack()))
		*err = fmt.Errorf("panic: %v", cause)
	}
}

// execute searches until the deadline or the end of ctx.
func (d *Daemon) execute(ctx context.Context, active *activeRun, run Run) (_ *Plan, err error) {
	defer d.recoverInto(&err)
	begin := d.begin
	if run.Attempt > 0 {
		begin = d.reopen
	}
	cut, err := begin(ctx, active, &run)
	if d.life.Err() != nil {
		return nil, ErrClosed
	} else if err != nil {
		return nil, err
	}
	run.Attempt++
	run.Build = build()
	packed, err := packCut(cut)
	if err != nil {
		return nil, err
	}
	saved := map[string][]byte{openCutName: append(runKey(run), packed...)}
	if _, err := d.decide(KindRun, "", run, store.Batch{Checkpoints: saved}); err != nil {
		return nil, err
	}
	d.log.Info("run started", "date", run.Date, "scheduled", run.Scheduled, "deadline", run.Deadline, "attempt", run.Attempt,
		"inherited_routes", len(cut.Start.Routes), "in_transit", cut.InTransit)

	found, err := d.searchInWindow(ctx, active, &run, cut)
	if err != nil {
		return nil, err
	}
	return d.publish(run, cut, packed, found)
}

func (d *Daemon) begin(ctx context.Context, _ *activeRun, run *Run) (*horizon.Cut, error) {
	d.catchUp(ctx, run)
	d.mu.RLock()
	defer d.mu.RUnlock()
	head, err := d.store.Head()
	if err != nil {
		return nil, err
	}
	if run.Offsets, err = d.store.Offsets(); err != nil {
		return nil, err
	}
	run.Position, run.PositionHash = head.Seq, head.Hash.String()
	run.Started, run.Rules = d.now(), d.options.Settings.rules()
	return horizon.New(d.state, run.Date, run.Started, run.Rules)
}

// catchUp takes at most half of a scheduled run's time. A requested run gets its time on top.
func (d *Daemon) catchUp(ctx context.Context, run *Run) {
	began, allowed := d.now(), d.options.Settings.CatchUp
	if d.options.CatchUp == nil || allowed == 0 {
		return
	}
	if run.Scheduled {
		allowed = min(allowed, run.Deadline.Sub(began)/2)
	}
	ctx, cancel := context.WithTimeout(ctx, allowed)
	defer cancel()
	if err := d.options.CatchUp(ctx); err != nil {
		d.log.Warn("planning without the latest events", "error", err)
		run.Warnings = append(run.Warnings, events.Warning{
			Kind: horizon.WarnIncomplete, Detail: "the latest events could not be read: " + err.Error(),
		})
	}
	if !run.Scheduled {
		run.Deadline = run.Deadline.Add(d.now().Sub(began))
	}
}

// reopen returns an interrupted run's cut, with its saved plan in hand. Past the deadline, only a
// saved plan whose first day is not over is worth publishing.
func (d *Daemon) reopen(ctx context.Context, active *activeRun, run *Run) (*horizon.Cut, error) {
	saved, now := d.savedPlan(*run), d.now()
	if now.After(run.Deadline) && (saved == nil || run.Date < d.today(now)) {
		return nil, fmt.Errorf("it was interrupted, and its time ran out at %s", run.Deadline.Format(time.RFC3339))
	}
	active.resume(saved)
	return d.cutOf(context.WithoutCancel(ctx), openCutName, *run)
}

func (d *Daemon) fail(run Run, cause error) error {
	d.log.Error("run failed; the previous plan still stands", "date", run.Date, "scheduled", run.Scheduled, "error", cause)
	failure, now := events.RunFailed{Date: run.Date, Scheduled: run.Scheduled, Reason: cause.Error()}, d.now()
	batch := store.Batch{Checkpoints: map[string][]byte{openCutName: nil, savedPlanName: nil}}
	message, err := outgoing("failed", fmt.Sprintf("failed/%s/%d", run.Date, now.UnixMicro()), now, failure)
	if err == nil && d.options.Publish != nil {
		batch.Outbox = []store.Message{message}
	}
	if _, err := d.decide(KindRunFailed, "", failure, batch); err != nil {
		d.log.Error("the failure could not be journalled either", "error", err)
	}
	return fmt.Errorf("%w: %w", ErrNoPlan, cause)
}
