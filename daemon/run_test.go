package daemon_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

type solveFunc = func(context.Context, *planner.Instance, planner.Options) (planner.Result, error)

// lingering searches, tells of it, and then waits to be stopped.
func lingering(searched chan<- planner.Result) solveFunc {
	return func(ctx context.Context, in *planner.Instance, options planner.Options) (planner.Result, error) {
		result, err := planner.Solve(ctx, in, options)
		searched <- result
		<-ctx.Done()
		return result, err
	}
}

func TestTheScheduledPlanIsPublishedWholeThroughAnOutage(t *testing.T) {
	var attempts atomic.Int32
	r := newRig(t, func(o *daemon.Options) {
		deliver := o.Publish
		o.Publish = func(ctx context.Context, messages []store.Message) error {
			if attempts.Add(1) < 3 {
				return errors.New("no broker")
			}
			return deliver(ctx, messages)
		}
	}).load()
	r.setClock(monday.Time().Add(2 * time.Hour))
	r.serve()
	r.eventually("the plan event", func() bool { return len(heard[events.Plan](r)) > 0 })

	plan, routes := heard[events.Plan](r)[0], heard[events.Route](r)
	if !plan.Scheduled || plan.Date != monday || plan.Routes == 0 || len(routes) != plan.Routes || events.Checksum(routes) != plan.Checksum {
		t.Errorf("%d routes came before %+v", len(routes), plan)
	}
	if cost := planner.Evaluate(smallNetwork(), must.Get(r.Problem(t.Context(), plan.ID)).Solution); cost.Err() != nil || cost.Cost.Total() != plan.Cost {
		t.Errorf("on the source instance the plan gives %+v, it states %d", cost, plan.Cost)
	}
}

func TestARestartInsideTheWindowResumesFromTheSavedPlan(t *testing.T) {
	r := newRig(t).load()
	searched := make(chan planner.Result, 1)
	r.SetSolve(lingering(searched))
	r.setClock(monday.Time().Add(2 * time.Hour))
	r.serve()
	before := <-searched
	seen := must.Get(r.Status()).Position - 1
	r.send(r.event(events.Commodity{Code: "late", Length: 1}))
	r.restart()
	if len(r.Plans()) != 0 {
		t.Fatal("the shutdown published a plan")
	}

	r.SetSolve(func(ctx context.Context, in *planner.Instance, options planner.Options) (planner.Result, error) {
		if options.Resume == nil || !reflect.DeepEqual(*options.Resume, before.Plan) {
			t.Error("the search did not resume from the saved plan")
		}
		return planner.Solve(ctx, in, options)
	})
	r.setClock(monday.Time().Add(3 * time.Hour))
	r.serve()
	r.eventually("the plan", func() bool { return len(r.Plans()) > 0 })
	plan := must.Get(r.Plan(daemon.Latest))
	if plan.Run.Attempt != 2 || plan.Seen != seen || plan.Cost > before.Cost.Total() {
		t.Errorf("attempt %d saw %d and costs %d; want 2, %d and at most %d", plan.Run.Attempt, plan.Seen, plan.Cost, seen, before.Cost.Total())
	}
	if _, due := r.DueRun(); due {
		t.Error("a second run is due for the same date")
	}
	r.mustPassAudit(plan.ID, true)
}

func TestEventsFlowDuringARunAndCountForTheNext(t *testing.T) {
	r := newRig(t).load()
	first := r.plan(monday)
	gone := first.Trucks[first.Routes-1]
	searched, done := make(chan planner.Result, 1), make(chan *daemon.Plan)
	r.SetSolve(lingering(searched))
	go func() { done <- must.Get(r.PlanNow(t.Context(), daemon.Request{})) }()
	<-searched
	r.send(r.event(events.Dispatched{Route: gone.ID}))
	if _, err := r.PlanNow(t.Context(), daemon.Request{}); !errors.Is(err, daemon.ErrBusy) {
		t.Errorf("a second run: %v", err)
	}
	if running := must.Get(r.Status()).Running; running == nil || running.Cost == 0 || !r.StopRun() {
		t.Fatalf("the run shows as %+v", running)
	}
	if second := <-done; second.InTransit != 0 {
		t.Errorf("the running plan saw the dispatch")
	}
	r.SetSolve(planner.Solve)
	third := r.plan(monday)
	for _, route := range third.Trucks {
		if route.ID == gone.ID {
			t.Errorf("%s has left but is %s", gone.ID, route.Change)
		}
	}
	if third.InTransit != 1 {
		t.Errorf("%d trucks in transit", third.InTransit)
	}
}

func TestABrokenSearchStillPublishes(t *testing.T) {
	var calls atomic.Int32
	hang := make(chan struct{})
	t.Cleanup(func() { close(hang) })
	for name, test := range map[string]struct {
		after      func(r *rig)
		repeatable bool
	}{
		"panics once": {func(*rig) {
			if calls.Add(1) == 1 {
				panic("boom")
			}
		}, true},
		"always panics": {func(*rig) { panic("boom") }, false},
		"hangs":         {func(r *rig) { r.StopRun(); <-hang }, false},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t).load()
			r.SetSolve(func(ctx context.Context, in *planner.Instance, options planner.Options) (planner.Result, error) {
				result, err := planner.Solve(ctx, in, options)
				test.after(r)
				return result, err
			})
			plan := r.plan(monday)
			if plan.Routes == 0 || plan.WarningCounts["fallback"] == 0 {
				t.Errorf("%d routes, warnings %v", plan.Routes, plan.Warnings)
			}
			r.mustPassAudit(plan.ID, test.repeatable)
		})
	}
}

func TestAFailedRunIsAnnouncedAndTriedAgain(t *testing.T) {
	r := newRig(t)
	r.setClock(monday.Time().Add(2 * time.Hour))
	r.serve()
	r.eventually("the failure", func() bool { return len(heard[events.RunFailed](r)) > 0 })
	if failure := must.Get(r.Status()).LastFailure; !strings.Contains(failure.Reason, "no backhaul.tariff.v1 event") {
		t.Errorf("the reason is %q", failure.Reason)
	}
	r.load()
	r.eventually("the plan", func() bool {
		r.clock.Add(time.Second.Microseconds())
		return len(r.Plans()) > 0
	})
}

func TestLostOrUnreadInputMarksPlansAsIncomplete(t *testing.T) {
	catchUp := errors.New("no broker")
	r := newRig(t, func(o *daemon.Options) { o.CatchUp = func(context.Context) error { return catchUp } }).load()
	if !r.plan(monday).Incomplete {
		t.Error("a failed catch-up went unmarked")
	}
	catchUp = nil
	if r.plan(monday).Incomplete {
		t.Error("the mark outlived the outage")
	}
	must.Get(r.Ingest(t.Context(), daemon.Batch{Gap: "retention overtook us"}))
	if plan := r.plan(monday); !plan.Incomplete || !strings.Contains(plan.Warnings[0].Detail, "retention") {
		t.Errorf("a gap gave %+v", plan.Warnings)
	}
}

func TestUnchangedDataNeverGivesADearerPlanOrAChangeForNoGain(t *testing.T) {
	r := newRig(t).load()
	objective := func(plan *daemon.Plan) float64 {
		problem := must.Get(r.Problem(t.Context(), plan.ID))
		return float64(plan.Cost) + planner.Evaluate(problem.Instance, problem.Solution).TargetCost
	}
	last := r.plan(monday)
	for seed := range uint64(5) {
		r.options.Settings.Seed = seed + 2
		r.restart()
		plan := r.plan(monday)
		before, after := objective(last), objective(plan)
		if changes := plan.New + plan.Changed + plan.Withdrawn; after > before || changes > 0 && after+float64(plan.ChangeCost) >= before {
			t.Errorf("the objective %v became %v+%d with %d changes", before, after, plan.ChangeCost, changes)
		}
		if plan.ID == last.ID || plan.Predecessor != last.ID {
			t.Errorf("%s follows %s, and names %s", plan.ID, last.ID, plan.Predecessor)
		}
		last = plan
	}
}

func TestAnEmptiedStoreNeverReusesAnIDForAnotherPlan(t *testing.T) {
	first := newRig(t).load().plan(monday)
	r := newRig(t).load()
	r.SetSolve(func(ctx context.Context, in *planner.Instance, options planner.Options) (planner.Result, error) {
		result, err := planner.Solve(ctx, in, options)
		result.Plan.Routes = result.Plan.Routes[:1]
		return result, err
	})
	if second := r.plan(monday); first.ID == second.ID || first.Trucks[0].ID == second.Trucks[0].ID {
		t.Errorf("plans %s and %s cost %d and %d", first.ID, second.ID, first.Cost, second.Cost)
	}
}

func TestAPlanReportsItsGap(t *testing.T) {
	r := newRig(t, func(o *daemon.Options) { o.SkipBound = false }).load()
	var plan *daemon.Plan
	r.eventually("a bound in time", func() bool {
		plan = r.plan(monday)
		return plan.Bound > 0
	})
	if plan.Bound > plan.Cost || plan.Gap != float64(plan.Cost)/float64(plan.Bound)-1 {
		t.Errorf("cost %d, bound %d, gap %v", plan.Cost, plan.Bound, plan.Gap)
	}
}

// interrupt shuts the daemon down during Monday's scheduled run, and returns what the run had found.
func (r *rig) interrupt() planner.Result {
	searched := make(chan planner.Result, 1)
	r.SetSolve(lingering(searched))
	r.serve()
	result := <-searched
	r.restart()
	return result
}

func TestARestartAfterTheWindow(t *testing.T) {
	for back, want := range map[time.Duration]events.Date{5 * time.Hour: monday, (24 + 5) * time.Hour: monday + 1} {
		r := newRig(t).load()
		r.setClock(monday.Time().Add(2 * time.Hour))
		saved := r.interrupt()
		r.setClock(monday.Time().Add(back))
		r.serve()
		r.eventually("the plan", func() bool { return len(r.Plans()) > 0 })
		plan := must.Get(r.Plan(daemon.Latest))
		if resumed := plan.Run.Attempt == 2 && plan.Cost <= saved.Cost.Total(); plan.Date != want || resumed != (want == monday) {
			t.Errorf("back after %v: attempt %d plans %s", back, plan.Run.Attempt, plan.Date)
		}
	}
}

func TestARunThatKeepsDyingPublishesItsSavedPlan(t *testing.T) {
	r := newRig(t).load()
	r.setClock(monday.Time().Add(2 * time.Hour))
	var saved planner.Result
	for range 5 {
		saved = r.interrupt()
	}
	r.serve()
	r.eventually("the plan", func() bool { return len(r.Plans()) > 0 })
	if plan := r.Plans()[0]; plan.Cost != saved.Cost.Total() || plan.WarningCounts["fallback"] != 1 {
		t.Errorf("cost %d against %d saved, warnings %v", plan.Cost, saved.Cost.Total(), plan.WarningCounts)
	}
}

func TestTheSearchEndsBeforeTheWindowDoes(t *testing.T) {
	r := newRig(t, func(o *daemon.Options) { o.Settings.Work = 0 }).load()
	r.SetSolve(func(ctx context.Context, in *planner.Instance, options planner.Options) (planner.Result, error) {
		if options.Time != 59*time.Minute {
			t.Errorf("with an hour of the window left, the search gets %v", options.Time)
		}
		return planner.Solve(ctx, in, planner.Options{Work: 1})
	})
	r.setClock(monday.Time().Add(2*time.Hour + 30*time.Minute))
	if must.Get(r.RunIfDue(t.Context())) == nil {
		t.Error("no run was due")
	}
}

func TestAPinSentDuringTheRunThatWithdrawsItsRouteBringsItBack(t *testing.T) {
	r := newRig(t).load()
	route := r.plan(monday).Trucks[0]
	r.SetSolve(func(context.Context, *planner.Instance, planner.Options) (planner.Result, error) {
		r.send(r.event(events.Pinned{Route: route.ID}))
		return planner.Result{}, nil
	})
	if emptied := r.plan(monday); emptied.Routes != 0 {
		t.Fatalf("%d routes are left", emptied.Routes)
	}
	r.SetSolve(planner.Solve)
	if !slices.ContainsFunc(r.plan(monday).Trucks, func(back events.Route) bool {
		return back.ID == route.ID && back.Pinned && back.Change == events.RouteChanged && reflect.DeepEqual(back.Stops, route.Stops)
	}) {
		t.Error("the pinned route stayed away")
	}
}

func TestATrialIsNeitherAnnouncedNorLatest(t *testing.T) {
	r := newRig(t).load()
	inForce := r.plan(monday)
	before := must.Get(r.Status()).Outbox
	trial := r.plan(monday + 365)
	r.restart()
	status, verdict := must.Get(r.Status()), must.Get(r.Audit(t.Context(), daemon.Latest, false))
	if !trial.Trial || status.Outbox != before || status.Latest.ID != inForce.ID || verdict.Plan != inForce.ID {
		t.Errorf("after the trial %+v, the status is %+v and the audit is of %s", trial.Summary, status, verdict.Plan)
	}
}

func TestAStopWithNoLoadIsNoDeliveryAndIsNeverOverdue(t *testing.T) {
	r := newRig(t).load()
	r.SetSolve(func(ctx context.Context, in *planner.Instance, options planner.Options) (planner.Result, error) {
		result, err := planner.Solve(ctx, in, options)
		result.Plan.Routes[0].Stops[0].Load = nil
		return result, err
	})
	plan := r.plan(monday)
	route := plan.Trucks[0]
	if !route.Stops[0].Via || plan.Trucks[1].Stops[0].Via || plan.WarningCounts["empty-stop"] != 1 {
		t.Errorf("the route is %+v, with the warnings %v", route, plan.Warnings)
	}
	r.mustPassAudit(plan.ID, false)
	r.SetSolve(planner.Solve)
	r.send(r.event(events.Dispatched{Route: route.ID, Stops: route.Stops}))
	for _, warning := range r.plan(route.Stops[0].Date + 1).Warnings {
		if warning.Kind == "overdue" && warning.Site == route.Stops[0].Site {
			t.Errorf("got %+v", warning)
		}
	}
}

func TestARestartDoesNotChangeARouteWithAnEmptyStop(t *testing.T) {
	r := newRig(t).load()
	var found planner.Result
	repeat := func(ctx context.Context, in *planner.Instance, options planner.Options) (planner.Result, error) {
		if options.Start != nil {
			return planner.Result{Plan: *options.Start}, nil
		}
		found = must.Get(planner.Solve(ctx, in, options))
		found.Plan.Routes[0].Stops[0].Load = nil
		return found, nil
	}
	r.SetSolve(repeat)
	r.plan(monday)
	r.restart()
	r.SetSolve(repeat)
	if plan := r.plan(monday); plan.Unchanged != len(found.Plan.Routes) {
		t.Errorf("%d of %d routes are unchanged", plan.Unchanged, len(found.Plan.Routes))
	}
}
