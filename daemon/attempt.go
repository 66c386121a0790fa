package daemon

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/checkpoint"
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/runner"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

// attempt is one try at a run. A run has several if the daemon is restarted during it.
type attempt struct {
	daemon  *Daemon
	run     record.Run
	tracker *runner.Tracker
}

// execute journals the run, has the runner plan it, and publishes the plan.
func (a *attempt) execute(ctx context.Context) (_ *Plan, err error) {
	d := a.daemon
	defer runner.Recover(d.log, &err)
	prepare := a.begin
	if a.run.Attempt > 0 {
		prepare = a.resume
	}
	cut, err := prepare(ctx)
	if d.slot.closed() {
		return nil, ErrClosed
	} else if err != nil {
		return nil, err
	}
	a.run.Attempt++
	a.run.Build = build()
	encodedCut, err := checkpoint.EncodeCut(a.run, cut)
	if err != nil {
		return nil, err
	}
	if _, err := d.commitRecord(KindRun, "", a.run, store.Batch{Checkpoints: map[string][]byte{checkpoint.OpenCut: encodedCut}}); err != nil {
		return nil, err
	}
	d.log.Info("run started", "date", a.run.Date, "scheduled", a.run.Scheduled, "deadline", a.run.Deadline, "attempt", a.run.Attempt,
		"inherited_routes", len(cut.Start.Routes), "in_transit", cut.InTransit)

	makePlan := a.search
	if a.run.Amends != "" {
		makePlan = a.amend
	}
	result, err := makePlan(ctx, cut)
	if err != nil {
		return nil, err
	}
	return d.publish(result, encodedCut)
}

// begin cuts the horizon of a new run, and notes in the run what it saw.
func (a *attempt) begin(ctx context.Context) (cut *horizon.Cut, err error) {
	a.catchUp(ctx)
	d, run := a.daemon, &a.run
	d.follower.Read(func(s *state.State) {
		head, headErr := d.store.Head()
		offsets, offsetsErr := d.store.Offsets()
		run.Position, run.PositionHash, run.Offsets = head.Seq, head.Hash.String(), offsets
		run.Started = d.now()
		today := d.schedule.Today(run.Started)
		if run.Amends != "" && run.Amends != s.Current().ID {
			err = replaced(run.Amends, s.Current())
			return
		}
		if run.Scheduled {
			today = min(today, run.Date) // Catching up may have lasted past midnight.
		}
		run.Rules = d.options.Settings.rules(today)
		run.Rules.FromProposal = run.Amends != ""
		cut, err = horizon.New(s, run.Date, run.Started, run.Rules)
		err = cmp.Or(headErr, offsetsErr, err)
	})
	return cut, err
}

// catchUp takes at most half of a scheduled run's time. A requested run gets its time on top.
func (a *attempt) catchUp(ctx context.Context) {
	d, run := a.daemon, &a.run
	began, allowed := d.now(), d.options.Settings.CatchUp
	if d.options.CatchUp == nil || allowed == 0 || run.Amends != "" {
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

// resume returns an interrupted run's cut, and gives its saved plan to the tracker. Past the deadline,
// only a saved plan whose first day is not over is worth publishing.
func (a *attempt) resume(ctx context.Context) (*horizon.Cut, error) {
	d := a.daemon
	saved, now := checkpoint.Best(d.store, a.run), d.now()
	if a.run.Amends == "" && now.After(a.run.Deadline) && (saved == nil || a.run.Date < d.schedule.Today(now)) {
		return nil, fmt.Errorf("it was interrupted, and its time ran out at %s", a.run.Deadline.Format(time.RFC3339))
	}
	a.tracker.Resume(saved)
	return d.cutOf(context.WithoutCancel(ctx), checkpoint.OpenCut, a.run)
}

// search calls the runner, and saves its best plan meanwhile so that a restart can go on from it.
func (a *attempt) search(ctx context.Context, cut *horizon.Cut) (*record.Result, error) {
	var saver sync.WaitGroup
	defer saver.Wait()
	saving, stopSaving := context.WithCancel(a.daemon.slot.open)
	defer stopSaving()
	saved := a.tracker.Best()
	saver.Go(func() { a.keepSaving(saving, saved) })
	result, err := a.daemon.runner.Plan(ctx, a.run, cut, a.tracker)
	if a.daemon.slot.closed() {
		return nil, ErrClosed
	}
	return result, err
}

// keepSaving saves often at first, when the plan improves fast, and once more at shutdown.
func (a *attempt) keepSaving(ctx context.Context, saved *planner.Plan) {
	const firstPause, longestPause = 250 * time.Millisecond, 15 * time.Second
	for pause, running := firstPause, true; running; pause = min(pause*3/2, longestPause) {
		running = sleep(ctx, pause)
		best := a.tracker.Best()
		if best == saved || !running && !a.daemon.slot.closed() {
			continue
		}
		saved = best
		if err := checkpoint.SaveBest(a.daemon.store, a.run, best); err != nil {
			a.daemon.log.Warn("the best plan so far could not be saved", "error", err)
		}
	}
}
