package daemon

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/compare"
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
)

// editSource is that of the edits that the daemon writes for a user.
const editSource = "backhaul/edit"

// ErrBadEdit comes with the reason why an edit cannot be priced or made.
var ErrBadEdit = errors.New("cannot edit")

// EditRequest adds a truck to the current plan, or changes one. The current plan is the proposal while one
// waits, and else the plan in force.
type EditRequest struct {
	// Truck has no Route if it is a new one.
	Truck events.Edited
	// Plan is the one in which the caller saw the truck. Empty means the current plan.
	Plan string
	// By is the name to record.
	By string
	// DryRun only prices the edit.
	DryRun bool
}

// EditResult is the price of an edit, and what became of it.
type EditResult struct {
	Route string `json:"route"`
	Effect
	// Broken lists the rules that the truck breaks. An edit that breaks any is refused.
	Broken []string `json:"broken"`
	// Exceeded lists the limits on trucks and stock that it exceeds, which a pinned truck may.
	Exceeded []string `json:"exceeded"`
	Stored   bool     `json:"stored"`
	// Plan is the new plan. It is nil if a run was under way; the edit then follows that run's plan.
	Plan *Summary `json:"plan,omitempty"`
}

// Edit prices an edit with the plain evaluator, journals it, and amends the current plan.
func (d *Daemon) Edit(ctx context.Context, request EditRequest) (*EditResult, error) {
	if !request.DryRun {
		d.deciding.Lock()
		defer d.deciding.Unlock()
	}
	edit := request.Truck
	edit.Route = cmp.Or(edit.Route, fmt.Sprintf("%s-E%s", strings.ReplaceAll(edit.Date.String(), "-", ""), rand.Text()[:8]))
	if err := events.Validate(edit); err != nil {
		return nil, fmt.Errorf("%w: %s", ErrBadEdit, strings.TrimPrefix(err.Error(), "data."))
	}
	cut, at, err := d.cutForEdit(request)
	if err != nil {
		return nil, err
	}
	priced, err := compare.Edit(cut, edit)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrBadEdit, err)
	}
	result := &EditResult{Route: edit.Route, Effect: effectOf(priced.Before, priced.After, priced.Before.Routes()), Broken: priced.Broken, Exceeded: priced.Exceeded}
	switch {
	case request.DryRun:
		return result, nil
	case len(result.Broken) > 0:
		return nil, fmt.Errorf("%w: %s", ErrBadEdit, strings.Join(result.Broken, "; "))
	}
	result.Stored = true
	result.Plan, err = d.makeEdit(ctx, events.New(editSource, rand.Text(), at, edit), request.By)
	return result, err
}

// cutForEdit refuses an edit that would undo a change which its author has not seen. It also returns a
// time for the edit that is later than the truck's pin, whatever clock dated that.
func (d *Daemon) cutForEdit(request EditRequest) (cut *horizon.Cut, at time.Time, err error) {
	var current Summary
	d.follower.Read(func(s *state.State) { current = s.Current() })
	seen, err := d.Plan(cmp.Or(request.Plan, current.ID, Latest))
	if err != nil {
		return nil, at, err
	}
	d.follower.Read(func(s *state.State) {
		id := request.Truck.Route
		if at = d.now(); id != "" {
			err = d.checkUnchanged(s, id, seen)
		}
		if pin, _ := s.Reports[id].PinInForce(); !pin.Time().Before(at) {
			at = pin.Time().Add(time.Microsecond)
		}
		if err == nil {
			cut, err = d.amendedCut(s)
		}
	})
	return cut, at, err
}

// amendedCut is the cut that an amendment would have now.
func (d *Daemon) amendedCut(s *state.State) (*horizon.Cut, error) {
	now := d.now()
	rules := d.options.Settings.rules(d.schedule.Today(now))
	rules.FromProposal = true
	cut, err := horizon.New(s, s.AmendedDate(rules.Today), now, rules)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrNoPlan, err)
	}
	return cut, nil
}

func (d *Daemon) checkUnchanged(s *state.State, id string, seen *Plan) error {
	today := d.schedule.Today(d.now())
	shown, found := record.RoutesByID(seen.Trucks[:seen.Routes])[id]
	report, truck := s.Reports[id], s.CurrentTrucks()[id].Route
	_, published := s.Trucks[id]
	switch {
	case !found:
		return fmt.Errorf("route %q %w in plan %s", id, ErrNotFound, seen.ID)
	case report.EditedAfter(seen.Seen):
		return fmt.Errorf("%w: %s edited truck %s at %s, after plan %s; look at the new plan and edit again",
			ErrConflict, d.senderAt(report.Edit.Position), id, report.Edit.Time().Format(time.RFC3339), seen.ID)
	case report.Left() || published && s.HasLeft(id, s.AmendedDate(today), d.options.Settings.rules(today).Execution):
		return fmt.Errorf("%w: truck %s has left", ErrConflict, id)
	case report.Cancelled():
		return fmt.Errorf("%w: truck %s has been cancelled; add a new one", ErrConflict, id)
	case truck.Change == events.RouteWithdrawn || events.Checksum([]events.Route{truck}) != events.Checksum([]events.Route{shown}) || !record.SamePath(truck, shown):
		return fmt.Errorf("%w: plan %s has changed truck %s since plan %s; look at it and edit again", ErrConflict, s.Current().ID, id, seen.ID)
	}
	return nil
}

func (d *Daemon) senderAt(position uint64) string {
	stored, _ := d.store.Get(position) // The name only adds to another error.
	event, _ := events.Decode(stored.Data)
	return cmp.Or(event.AuthID, "someone else")
}

// makeEdit journals an edit and amends the plan. If the daemon stops in between, the schedule finds the amendment due.
func (d *Daemon) makeEdit(ctx context.Context, edit events.Event, by string) (*Summary, error) {
	data, err := json.Marshal(edit)
	if err != nil {
		return nil, err
	}
	receipts, err := d.Ingest(ctx, Batch{Inputs: []Input{{Data: data}}, Forward: true, Sender: &by})
	if err != nil {
		return nil, err
	}
	if receipts[0].Outcome == Rejected {
		return nil, fmt.Errorf("%w: %s", ErrBadEdit, receipts[0].Reason)
	}
	// The schedule may begin the same amendment, so this waits for whichever comes first.
	for {
		var run record.Run
		var current Summary
		d.follower.Read(func(s *state.State) { run, current = d.schedule.Amendment(s, d.now()), s.Current() })
		if current.Seen >= receipts[0].Position {
			return &current, nil
		}
		switch _, err := d.launch(ctx, run); {
		case errors.Is(err, ErrBusy) && d.slot.holds(func(active record.Run) bool { return active.Amends == "" }):
			return nil, nil
		case err != nil && !errors.Is(err, ErrBusy) && !errors.Is(err, ErrConflict):
			return nil, fmt.Errorf("the edit is stored, but not yet published: %w", err)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
}
