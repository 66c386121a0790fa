package daemon

import (
	"context"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/runner"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/planner"
)

// SetSolve replaces the search, before any run.
func (d *Daemon) SetSolve(solve func(context.Context, *planner.Instance, planner.Options) (planner.Result, error)) {
	d.runner.Solve = solve
}

// DueRun is the scheduler's decision at the present time.
func (d *Daemon) DueRun() (record.Run, bool) {
	var due []record.Run
	d.follower.Read(func(s *state.State) { due = d.schedule.Due(s, d.now()) })
	if len(due) == 0 {
		return record.Run{}, false
	}
	return due[0], true
}

// RunIfDue is one turn of the scheduler.
func (d *Daemon) RunIfDue(ctx context.Context) (*Plan, error) {
	if run, due := d.DueRun(); due {
		return d.launch(ctx, run)
	}
	return nil, nil
}

// Recompose cuts a plan's horizon from the journal alone, and describes the plan's routes again.
func Recompose(ctx context.Context, log Log, plan *Plan) (*record.Plan, *horizon.Cut) {
	a := auditor{log: log, plan: record.Result{Plan: record.Plan{Summary: plan.Summary, Trucks: plan.Trucks, Run: record.Run(plan.Run)}}}
	must.Get(a.checkInstance(ctx))
	must.Get(a.checkFeasibility(ctx))
	result := planner.Result{Plan: a.solution, ChangeCost: plan.ChangeCost}
	for i := range result.Plan.Routes {
		if plan.Trucks[i].Change == events.RouteNew {
			result.Plan.Routes[i].ID = ""
		}
	}
	for _, repair := range plan.Repairs[len(a.cut.Repairs):] {
		result.Repairs = append(result.Repairs, planner.Repair{RouteID: repair.Route, Pinned: repair.Pinned, Reason: repair.Reason})
	}
	return must.Get(runner.Compose(a.plan.Run, a.cut, result)), a.cut
}
