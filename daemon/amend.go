package daemon

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/runner"
	"github.com/backhaul/backhaul/daemon/internal/state"
)

// Approve publishes the proposal that waits, in someone's name. An id other than Latest must be that proposal's.
func (d *Daemon) Approve(ctx context.Context, id, by string) (*Plan, error) {
	d.deciding.Lock()
	defer d.deciding.Unlock()
	var run record.Run
	var current Summary
	d.follower.Read(func(s *state.State) { run, current = d.schedule.Amendment(s, d.now()), s.Current() })
	switch {
	case !current.Proposal:
		return nil, fmt.Errorf("%w: no proposal waits for approval", ErrConflict)
	case id != Latest && id != current.ID:
		return nil, replaced(id, current)
	}
	run.Approves, run.ApprovedBy = current.ID, by
	return d.launch(ctx, run)
}

func replaced(id string, current Summary) error {
	return fmt.Errorf("%w: plan %s has been replaced; look at plan %s first", ErrConflict, id, current.ID)
}

// amend makes the plan of a run that has no search. It keeps what the amended plan said of its own run,
// since that still holds for the trucks.
func (a *attempt) amend(_ context.Context, cut *horizon.Cut) (*record.Result, error) {
	if cut.Trial {
		return nil, errors.New("the plan to amend is for a date that is out of sequence; plan again")
	}
	amended, err := a.daemon.Plan(a.run.Amends)
	if err != nil {
		return nil, err
	}
	a.run.Warnings = amended.Run.Warnings
	for _, warning := range amended.Warnings {
		// Consumers have not heard of a proposal's repairs, which the new cut no longer shows.
		repair := warning.Kind == horizon.WarnPinTrimmed || warning.Kind == horizon.WarnEditIgnored
		if amended.Proposal && repair && !slices.Contains(a.run.Warnings, warning) {
			a.run.Warnings = append(a.run.Warnings, warning)
		}
	}
	plan, err := runner.Amend(a.run, cut)
	if err != nil {
		return nil, err
	}
	plan.Searched = amended.SearchEnd()
	if amended.Proposal {
		plan.Repairs = append(amended.Repairs, plan.Repairs...)
	}
	if plan.InstanceHash == amended.InstanceHash {
		runner.AddBound(plan, amended.Bound)
	}
	return &record.Result{Plan: *plan}, nil
}

// holdForApproval makes a plan a proposal if it needs approval. One that replaces a proposal keeps its
// deadline, so that neither edits nor further runs can put publication off.
func (d *Daemon) holdForApproval(plan *record.Plan) {
	var waiting Summary
	d.follower.Read(func(s *state.State) { waiting = s.Proposal.Plan })
	wait, searched := d.options.Settings.Approval, plan.Amends == ""
	switch {
	case plan.Trial || plan.Run.Approves != "" || searched && wait == 0:
	case waiting.Proposal:
		plan.Proposal, plan.PublishBy = true, waiting.PublishBy
	case searched:
		plan.Proposal, plan.PublishBy = true, plan.Published.Add(wait)
	}
}
