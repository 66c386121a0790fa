package daemon

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"slices"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/runner"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/daemon/internal/whatif"
	"github.com/backhaul/backhaul/planner"
)

const (
	defaultWhatIfTime = 30 * time.Second
	longestWhatIfTime = time.Hour
)

var errScheduleFirst = fmt.Errorf("%w: the scheduled run comes first; ask again when it has ended", ErrBusy)

// WhatIf is what some events would do to the next plan.
type WhatIf struct {
	Effect
	// LaterChange is the change in the price that the search puts on buffers and on the stock left at the end.
	// It is no part of the cost. Above zero, the change also leaves a cost for the days after the horizon.
	LaterChange int64 `json:"later_change"`
	// NoInputChanges says that the events change nothing that a plan depends on.
	NoInputChanges bool `json:"no_input_changes,omitempty"`
}

// WhatIf plans on a copy of the state with some events, and stores and publishes nothing. A limit of zero means
// 30 seconds. It returns the receipts that Ingest would give, and no answer if any event is rejected.
func (d *Daemon) WhatIf(ctx context.Context, inputs []Input, limit time.Duration) (_ *WhatIf, _ []Receipt, err error) {
	defer runner.Recover(d.log, &err)
	if err := within("the time", limit, 0, longestWhatIfTime); err != nil {
		return nil, nil, fmt.Errorf("%w: %w", ErrNoPlan, err)
	}
	ctx, stop := d.untilScheduledRun(ctx)
	defer stop()
	in := &ingestion{daemon: d, batch: Batch{Inputs: inputs, Review: true}}
	in.decoded, in.receipts = decodeAll(inputs)
	baseline, scenario, err := in.cutWithoutAndWith()
	if err != nil || slices.ContainsFunc(in.receipts, func(r Receipt) bool { return r.Outcome == Rejected }) {
		return nil, in.receipts, err
	}
	settings := d.options.Settings
	// One core is left for the console and for events.
	threads := max(1, cmp.Or(settings.Threads, runtime.GOMAXPROCS(0))-1)
	answer, err := whatif.Ask(ctx, baseline, scenario, planner.Options{Time: cmp.Or(limit, defaultWhatIfTime), Work: settings.Work, Seed: settings.Seed, Threads: threads})
	if err := cmp.Or(err, context.Cause(ctx)); err != nil {
		return nil, nil, err
	}
	unchanged := reflect.DeepEqual(baseline.Instance, scenario.Instance) && reflect.DeepEqual(baseline.Start, scenario.Start)
	return &WhatIf{effectOf(answer.Before, answer.After, answer.Replaced), int64(math.Round(answer.LaterChange)), unchanged}, in.receipts, nil
}

// cutWithoutAndWith cuts two states that differ in the batch alone, even while other events arrive.
func (in *ingestion) cutWithoutAndWith() (without, with *horizon.Cut, err error) {
	d := in.daemon
	changed, err := in.predict()
	if err != nil {
		return nil, nil, err
	}
	d.follower.Read(func(s *state.State) {
		if s.Position == changed.Position {
			without, err = d.amendedCut(s)
		}
	})
	if without == nil && err == nil {
		var then *state.State
		if then, err = d.follower.At(context.Background(), changed.Position); err == nil {
			without, err = d.amendedCut(then)
		}
	}
	if err == nil {
		with, err = d.amendedCut(changed)
	}
	return without, with, err
}

// untilScheduledRun returns a context that also ends while a scheduled search is under way.
func (d *Daemon) untilScheduledRun(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	check := func() {
		if d.slot.holds(func(active record.Run) bool { return active.Scheduled && active.Amends == "" }) {
			cancel(errScheduleFirst)
		}
	}
	check()
	go func() {
		for sleep(ctx, tick) {
			check()
		}
	}()
	return ctx, func() { cancel(nil) }
}
