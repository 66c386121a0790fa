package daemon

import (
	"context"
	"errors"
	"slices"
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
	type runKey struct {
		date   events.Date
		amends string
	}
	type retry struct {
		at    time.Time
		pause time.Duration
	}
	retries := map[runKey]retry{}
	for sleep(ctx, tick) {
		var due []record.Run
		d.follower.Read(func(s *state.State) { due = d.schedule.Due(s, d.now()) })
		if len(due) == 0 {
			clear(retries)
		}
		next := slices.IndexFunc(due, func(run record.Run) bool { return !d.now().Before(retries[runKey{run.Date, run.Amends}].at) })
		if next < 0 {
			continue
		}
		run, key := due[next], runKey{due[next].Date, due[next].Amends}
		switch _, err := d.launch(ctx, run); {
		case errors.Is(err, ErrBusy):
			// Edits can wait for the end of a search that someone asked for. The schedule and a deadline cannot.
			d.slot.stop(func(active record.Run) bool { return !active.Scheduled && (run.Amends == "" || run.AtDeadline) })
		case err != nil && !errors.Is(err, ErrConflict):
			pause := min(max(2*retries[key].pause, firstPause), longestPause)
			retries[key] = retry{d.now().Add(pause), pause}
		}
	}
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
