package daemon

import (
	"context"

	"github.com/backhaul/backhaul/planner"
)

// SetSolve replaces the search, before any run.
func (d *Daemon) SetSolve(solve func(context.Context, *planner.Instance, planner.Options) (planner.Result, error)) {
	d.solve = solve
}

// DueRun is the scheduler's decision at the present time.
func (d *Daemon) DueRun() (Run, bool) { return d.dueRun(d.now()) }

// RunIfDue is one turn of the scheduler.
func (d *Daemon) RunIfDue(ctx context.Context) (*Plan, error) {
	if run, due := d.DueRun(); due {
		return d.launch(ctx, run)
	}
	return nil, nil
}
