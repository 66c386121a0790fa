package daemon

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/events"
)

// The clock is read afresh this often, so that its jumps and a machine's sleep miss nothing.
const tick = 200 * time.Millisecond

func (d *Daemon) followSchedule(ctx context.Context) {
	const firstPause, longestPause = 5 * time.Second, 30 * time.Minute
	d.resumeOpenRun(ctx)
	var retryAt time.Time
	var failed events.Date
	for pause := firstPause; d.schedule != nil && sleep(ctx, tick); {
		run, due := d.dueRun(d.now())
		if !due || run.Date == failed && d.now().Before(retryAt) {
			continue
		}
		if run.Date != failed {
			pause = firstPause
		}
		switch _, err := d.launch(ctx, run); {
		case errors.Is(err, ErrBusy):
			d.stop(func(active Run) bool { return !active.Scheduled })
		case err != nil:
			failed, retryAt = run.Date, d.now().Add(pause)
			pause = min(2*pause, longestPause)
		}
	}
	<-ctx.Done()
}

// since is when the schedule came into force: a new installation has missed nothing. It needs mu.
func (d *Daemon) since() time.Time {
	if began := d.state.Began; !began.IsZero() && began.Before(d.opened) {
		return began
	}
	return d.opened
}

// dueRun finds the scheduled run that should be under way. Of several missed runs, only the last counts.
func (d *Daemon) dueRun(now time.Time) (Run, bool) {
	d.mu.RLock()
	defer d.mu.RUnlock()
	settings := d.options.Settings
	lead := events.Date(settings.LeadDays)
	firing, fired := d.schedule.Last(d.since(), now)
	if !fired || d.state.HasScheduledPlan(firing.Day+lead) {
		return Run{}, false
	}
	run := Run{Date: firing.Day + lead, Scheduled: true, Deadline: firing.At.Add(settings.Window).UTC()}
	lateWindow := min(settings.LateWindow, settings.Window)
	if run.Deadline.Sub(now) >= lateWindow/10 {
		return run, true
	}
	if today := d.today(now); run.Date < today {
		// That day is over. Today is planned instead, unless its own run is still to come.
		run.Date = today
		if d.schedule.Next(d.since(), now).Day+lead == today || d.state.Latest().Scheduled && d.state.Latest().Published.After(firing.At) {
			return Run{}, false
		}
	}
	run.Deadline = now.Add(lateWindow)
	run.Warnings = []events.Warning{{
		Kind: horizon.WarnLate, Detail: fmt.Sprintf("the run was due at %s", firing.At.Format(time.RFC3339)),
	}}
	return run, true
}

func (d *Daemon) today(now time.Time) events.Date { return events.DateOf(now.In(d.zone)) }

// resumeOpenRun takes up the run that the last daemon did not end.
func (d *Daemon) resumeOpenRun(ctx context.Context) {
	d.runMu.Lock()
	d.mu.RLock()
	position, ours := d.state.OpenRun, d.active != nil
	d.mu.RUnlock()
	d.runMu.Unlock()
	if position == 0 || ours {
		return
	}
	record, err := d.store.Get(position)
	var run Run
	if err == nil {
		run, err = decodeRecord[Run](record)
	}
	if err != nil {
		d.log.Error("cannot resume the interrupted run", "error", err)
		return
	}
	// A failure is journalled and logged by the run, and the schedule then starts afresh.
	_, _ = d.launch(ctx, run)
}
