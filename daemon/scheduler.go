package daemon

import (
	"context"
	"errors"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
)

// The clock is read afresh this often, so that no run is missed when it jumps or the machine sleeps.
const tick = 200 * time.Millisecond

// followSchedule starts each run that is due, and tries a failed one again after a growing pause.
func (d *Daemon) followSchedule(ctx context.Context) {
	const firstPause, longestPause = 5 * time.Second, 30 * time.Minute
	var retryAt time.Time
	var failed events.Date
	for pause := firstPause; sleep(ctx, tick); {
		run, due := d.dueRun()
		if !due || run.Date == failed && d.now().Before(retryAt) {
			continue
		}
		if run.Date != failed {
			pause = firstPause
		}
		_, err := d.launch(ctx, run)
		if errors.Is(err, ErrBusy) {
			d.slot.stop(func(active record.Run) bool { return !active.Scheduled })
		} else if err != nil {
			failed, retryAt = run.Date, d.now().Add(pause)
			pause = min(2*pause, longestPause)
		}
	}
}

func (d *Daemon) dueRun() (run record.Run, due bool) {
	d.follower.Read(func(s *state.State) { run, due = d.schedule.Due(s, d.now()) })
	return run, due
}

// resumeOpenRun takes up the run that the last daemon did not end.
func (d *Daemon) resumeOpenRun(ctx context.Context) {
	var position uint64
	d.slot.ifFree(func() {
		d.follower.Read(func(s *state.State) { position = s.OpenRun })
	})
	if position == 0 {
		return
	}
	stored, err := d.store.Get(position)
	var run record.Run
	if err == nil {
		run, err = record.Decode[record.Run](stored)
	}
	if err != nil {
		d.log.Error("cannot resume the interrupted run", "error", err)
		return
	}
	// A failure is journalled and logged by the run, and the schedule then starts afresh.
	_, _ = d.launch(ctx, run)
}
