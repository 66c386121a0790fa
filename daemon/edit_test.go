package daemon_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

func onRequest(o *daemon.Options) { o.Settings.Schedule = "" }

func needsApproval(o *daemon.Options) { o.Settings.Approval = time.Hour }

// aDayLater moves a truck, which never takes stock that its depot lacks.
func aDayLater(truck events.Route) events.Edited {
	return events.Edited{Route: truck.ID, Date: truck.Date + 1, Depot: truck.Depot, Stops: truck.Stops}
}

func truckIn(plan *daemon.Plan, id string) events.Route {
	if i := slices.IndexFunc(plan.Trucks[:plan.Routes], func(r events.Route) bool { return r.ID == id }); i >= 0 {
		return plan.Trucks[i]
	}
	return events.Route{}
}

func (r *rig) latest() *daemon.Plan { return must.Get(r.Plan(daemon.Latest)) }

func (r *rig) edit(truck events.Edited) *daemon.EditResult {
	r.Helper()
	result, err := r.Edit(r.Context(), daemon.EditRequest{Truck: truck, By: "day shift"})
	if err != nil {
		r.Fatal(err)
	}
	return result
}

func TestAnEditsPriceIsTheChangeInThePublishedCost(t *testing.T) {
	r := newRig(t, onRequest).load()
	first := r.plan(monday)
	added := aDayLater(first.Trucks[0])
	added.Route = ""
	for _, edit := range []events.Edited{aDayLater(first.Trucks[0]), aDayLater(first.Trucks[1]), added} {
		before := r.latest()
		priced := must.Get(r.Edit(t.Context(), daemon.EditRequest{Truck: edit, DryRun: true}))
		if priced.Stored || r.latest().ID != before.ID {
			t.Fatal("pricing stored something")
		}
		if len(priced.Broken) > 0 {
			edit.Stops = []events.Stop{{Site: edit.Stops[0].Site, Load: []events.Item{}}}
			priced = must.Get(r.Edit(t.Context(), daemon.EditRequest{Truck: edit, DryRun: true}))
		}
		made, after := r.edit(edit), r.latest()
		problem := must.Get(r.Problem(t.Context(), after.ID))
		recomputed := units.Costs(problem.Instance.Scale, planner.Evaluate(problem.Instance, problem.Solution).Cost)
		if want := units.CostChanges(units.PlanCosts(before.Plan), recomputed); priced.CostChange.ExactCosts != want || made.CostChange != priced.CostChange {
			t.Errorf("priced at %+v and made at %+v, but the cost changed by %+v", priced.CostChange, made.CostChange, want)
		}
		if truck := truckIn(after, made.Route); !truck.Pinned || truck.Date != edit.Date || after.Amends != before.ID || after.New+after.Changed+after.Withdrawn != len(made.Routes) {
			t.Errorf("the plan %+v has the truck as %+v", after.Plan, truck)
		}
		r.mustPassAudit(after.ID, true)
	}
	r.setClock((monday + 1).Time())
	next := r.plan(monday + 1)
	if truck := truckIn(next, first.Trucks[0].ID); !truck.Pinned || truck.Date != first.Trucks[0].Date+1 {
		t.Errorf("the next night has %+v", truck)
	}
	decisions := must.Get(r.Audit(t.Context(), next.ID, true)).Decisions
	if len(decisions) != 3 || decisions[0].Action != "edit" || decisions[0].By != "day shift" {
		t.Errorf("the audit shows %+v", decisions)
	}
}

func TestOfTwoEditsOfOneTruckOneGetsAConflict(t *testing.T) {
	r := newRig(t, onRequest).load()
	r.serve()
	plan := r.plan(monday)
	var failures [2]error
	var both sync.WaitGroup
	for i := range failures {
		both.Go(func() {
			_, failures[i] = r.Edit(t.Context(), daemon.EditRequest{Truck: aDayLater(plan.Trucks[0]), Plan: plan.ID, By: "day shift"})
		})
	}
	both.Wait()
	if err := errors.Join(failures[:]...); !slices.Contains(failures[:], nil) || !errors.Is(err, daemon.ErrConflict) || !strings.Contains(err.Error(), "day shift edited") {
		t.Errorf("got %v", failures)
	}
	if _, err := r.Edit(t.Context(), daemon.EditRequest{Truck: aDayLater(plan.Trucks[1]), Plan: plan.ID}); err != nil {
		t.Errorf("another truck of the same plan: %v", err)
	}
}

func TestAnEditThatBreaksARuleIsPricedAndRefused(t *testing.T) {
	r := newRig(t, onRequest).load()
	plan := r.plan(monday)
	edit := aDayLater(plan.Trucks[0])
	edit.Stops[0].Load = []events.Item{{Commodity: edit.Stops[0].Load[0].Commodity, Quantity: 100_000}}
	if priced := must.Get(r.Edit(t.Context(), daemon.EditRequest{Truck: edit, DryRun: true})); len(priced.Broken) == 0 || priced.CostChange.Total.Float() == 0 {
		t.Errorf("got %+v", priced)
	}
	if _, err := r.Edit(t.Context(), daemon.EditRequest{Truck: edit}); !errors.Is(err, daemon.ErrBadEdit) || r.latest().ID != plan.ID {
		t.Errorf("got %v", err)
	}
}

func TestAPinnedPathKeepsItsDayAndGetsALoad(t *testing.T) {
	r := newRig(t, onRequest).load()
	truck := r.plan(monday).Trucks[0]
	edit := events.Edited{Route: truck.ID, Date: truck.Date, Depot: truck.Depot, PathOnly: true}
	for _, stop := range truck.Stops {
		edit.Stops = append(edit.Stops, events.Stop{Site: stop.Site, Load: []events.Item{}})
	}
	r.edit(edit)
	next := r.plan(monday)
	if got := truckIn(next, truck.ID); !got.PathPinned || got.Date != truck.Date || len(got.Stops) != len(truck.Stops) || got.Length == 0 {
		t.Errorf("got %+v", got)
	}
	r.mustPassAudit(next.ID, true)
}

func TestAnEditDuringARunFollowsItsPlan(t *testing.T) {
	r := newRig(t, onRequest).load()
	truck := r.plan(monday).Trucks[0]
	r.SetSolve(func(ctx context.Context, in *planner.Instance, options planner.Options) (planner.Result, error) {
		if result, err := r.Edit(ctx, daemon.EditRequest{Truck: aDayLater(truck)}); err != nil || !result.Stored || result.Plan != nil {
			t.Errorf("got %+v, %v", result, err)
		}
		return planner.Solve(ctx, in, options)
	})
	searched := r.plan(monday)
	amended := must.Get(r.RunIfDue(t.Context()))
	if amended == nil || amended.Amends != searched.ID || truckIn(amended, truck.ID).Date != truck.Date+1 {
		t.Fatalf("got %+v", amended)
	}
	if _, due := r.DueRun(); due {
		t.Error("another run is due")
	}
}

func TestAProposalIsPublishedOnceWithItsEdits(t *testing.T) {
	for _, byDeadline := range []bool{false, true} {
		r := newRig(t, onRequest, needsApproval).load()
		r.serve()
		first := r.plan(monday)
		second := r.edit(aDayLater(first.Trucks[0])).Plan
		if _, err := r.Plan(daemon.Latest); !second.Proposal || second.PublishBy != monday.Time().Add(time.Hour) || !errors.Is(err, daemon.ErrNotFound) {
			t.Fatalf("the edit gave %+v, and the plan in force %v", second, err)
		}
		if _, err := r.Approve(t.Context(), first.ID, ""); !errors.Is(err, daemon.ErrConflict) {
			t.Errorf("approving a replaced proposal: %v", err)
		}
		want := daemon.Decision{Action: "approve", By: "day shift"}
		if byDeadline {
			want = daemon.Decision{Action: "deadline"}
			r.setClock(second.PublishBy)
		} else {
			must.Get(r.Approve(t.Context(), second.ID, "day shift"))
		}
		r.eventually("the plan", func() bool { return len(heard[events.Plan](r)) > 0 })
		plans, routes := heard[events.Plan](r), heard[events.Route](r)
		if len(plans) != 1 || plans[0].Checksum != second.Checksum || plans[0].Cost != second.Cost || plans[0].New != len(routes) {
			t.Errorf("the proposal was %+v, and consumers heard %+v", second, plans)
		}
		decisions := must.Get(r.Audit(t.Context(), daemon.Latest, false)).Decisions
		if got := decisions[len(decisions)-1]; got.Action != want.Action || got.By != want.By || got.Subject != second.ID {
			t.Errorf("the audit shows %+v", decisions)
		}
		for _, plan := range r.Plans() {
			r.mustPassAudit(plan.ID, true)
		}
	}
}

func TestApprovalHeedsWhatHappenedSinceTheProposal(t *testing.T) {
	r := newRig(t, onRequest, needsApproval).load()
	first := must.Get(r.Approve(t.Context(), r.plan(monday).ID, ""))
	proposal := r.plan(monday)
	left, cancelled := first.Trucks[0].ID, proposal.Trucks[proposal.Routes-1].ID
	r.send(r.event(events.Dispatched{Route: left}), r.event(events.Cancelled{Route: cancelled}))
	published := must.Get(r.Approve(t.Context(), daemon.Latest, ""))
	if truckIn(published, left).ID != "" || truckIn(published, cancelled).ID != "" || published.InTransit != 1 || published.Predecessor != first.ID {
		t.Errorf("got %+v", published.Plan)
	}
}

// A kill leaves a prefix of the journal, since each step is one transaction.
func TestEditsAndApprovalsSurviveAKillAtAnyStep(t *testing.T) {
	whole := newRig(t, onRequest, needsApproval).load()
	first := whole.plan(monday)
	whole.edit(aDayLater(first.Trucks[0]))
	must.Get(whole.Approve(t.Context(), daemon.Latest, "day shift"))
	whole.edit(aDayLater(first.Trucks[1]))
	edits := 0
	for kept := first.Position; kept <= must.Get(whole.store.Head()).Seq; kept++ {
		r := newRig(t, onRequest, needsApproval)
		prefix, _, err := whole.store.Export(store.Position{}, kept, math.MaxInt)
		testkit.Check(t, err, r.store.Import(prefix))
		if must.Get(r.store.Get(kept)).Kind == daemon.KindEvent {
			edits++
		}
		r.restart()
		r.setClock(first.PublishBy)
		r.serve()
		r.eventually("all edits in force", func() bool {
			plan, err := r.Plan(daemon.Latest)
			return err == nil && len(slices.DeleteFunc(plan.Trucks, func(truck events.Route) bool { return !truck.Pinned })) == edits
		})
		for _, plan := range r.Plans() {
			r.mustPassAudit(plan.ID, false)
		}
		if status := must.Get(r.Status()); status.Failures > 0 || status.Proposal != nil {
			t.Errorf("after %d records: %+v", kept, status.Tally)
		}
	}
}
