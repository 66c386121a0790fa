package daemon

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/checkpoint"
	"github.com/backhaul/backhaul/daemon/internal/outbox"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/runner"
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

// PlanNow plans, and publishes the plan unless it needs approval. If ctx ends first, the run goes on without the caller.
func (d *Daemon) PlanNow(ctx context.Context, request Request) (*Plan, error) {
	if err := within("the time", request.Time, 0, 24*time.Hour); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoPlan, err)
	}
	now := d.now()
	return d.launch(ctx, record.Run{
		Date:     cmp.Or(request.Date, d.schedule.Today(now)+d.schedule.LeadDays),
		Deadline: now.Add(cmp.Or(request.Time, min(time.Minute, d.schedule.Window))),
	})
}

// StopRun makes the running search publish what it has. It reports whether there was one.
func (d *Daemon) StopRun() bool { return d.slot.stop(func(record.Run) bool { return true }) }

// launch carries out a new run, or an interrupted one if its Attempt is set, and waits for it.
func (d *Daemon) launch(ctx context.Context, run record.Run) (*Plan, error) {
	current := &attempt{daemon: d, run: run, tracker: &runner.Tracker{Started: cmp.Or(run.Started, d.now())}}
	var plan *Plan
	var failure error
	// An amendment takes a moment, so others wait for it.
	for d.slot.holds(func(active record.Run) bool { return active.Amends != "" }) && ctx.Err() == nil {
		sleep(ctx, tick/10)
	}
	done, err := d.slot.start(run, current.tracker, func(ctx context.Context) {
		plan, failure = current.execute(ctx)
		if errors.Is(failure, ErrClosed) {
			failure = d.slot.whyClosed()
		} else if failure != nil && !errors.Is(failure, ErrConflict) {
			failure = d.publishFailure(run, failure)
		}
	})
	if err != nil {
		return nil, err
	}
	select {
	case <-done:
		return plan, failure
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// publish commits a plan together with its announcement and its encoded cut.
func (d *Daemon) publish(result *record.Result, encodedCut []byte) (*Plan, error) {
	plan := &result.Plan
	plan.Published = d.now()
	d.holdForApproval(plan)
	messages, err := outbox.Announcement(plan)
	if err != nil {
		return nil, err
	}
	batch := store.Batch{Outbox: messages, Checkpoints: checkpoint.RunEnded()}
	batch.Checkpoints[checkpoint.PlanCut(plan.ID)] = encodedCut
	if plans := d.Plans(); len(plans) >= checkpoint.CutsKept {
		batch.Checkpoints[checkpoint.PlanCut(plans[checkpoint.CutsKept-1].ID)] = nil
	}
	position, err := d.commitRecord(KindPlan, plan.ID, result, batch)
	if err != nil {
		return nil, err
	}
	d.log.Info("plan published", "id", plan.ID, "cost", json.Number(plan.ExactCost.Or(plan.Cost).String()), "routes", plan.Routes, "new", plan.New,
		"changed", plan.Changed, "withdrawn", plan.Withdrawn, "warnings", len(plan.Warnings), "trial", plan.Trial, "proposal", plan.Proposal)
	return planOf(plan, position), nil
}

// publishFailure ends a run without a plan, and returns the error for its caller.
func (d *Daemon) publishFailure(run record.Run, cause error) error {
	d.log.Error("run failed; the previous plan still stands", "date", run.Date, "scheduled", run.Scheduled, "error", cause)
	failure, now := events.RunFailed{Date: run.Date, Scheduled: run.Scheduled, Reason: cause.Error()}, d.now()
	message, err := outbox.Message("failed", fmt.Sprintf("failed/%s/%d", run.Date, now.UnixMicro()), now, failure)
	if err == nil {
		_, err = d.commitRecord(KindRunFailed, "", failure, store.Batch{Outbox: []store.Message{message}, Checkpoints: checkpoint.RunEnded()})
	}
	if err != nil {
		d.log.Error("the failure could not be journalled either", "error", err)
	}
	return fmt.Errorf("%w: %w", ErrNoPlan, cause)
}
