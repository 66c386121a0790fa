package daemon_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/planner"
)

func (r *rig) whatIf(data ...events.Payload) *daemon.WhatIf {
	r.Helper()
	var stated []events.Event
	for _, payload := range data {
		stated = append(stated, r.event(payload))
	}
	before := must.Get(r.Status()).Position
	answer, receipts, err := r.WhatIf(r.Context(), inputs(stated...), time.Minute)
	if err != nil || answer == nil || must.Get(r.Status()).Position != before {
		r.Fatalf("the what-if failed or stored something: %v, %+v", err, receipts)
	}
	return answer
}

// The plan in force has had almost no search, so that any further search would find much to gain.
func TestAWhatIfReportsNoSearchNoise(t *testing.T) {
	r := newRig(t, onRequest, func(o *daemon.Options) { o.Settings.Work = 500 }).load()
	plan := r.plan(monday)
	r.options.Settings.Work = 30_000
	r.restart()
	harmless := [][]events.Payload{nil, r.InForce().Statements}
	for _, statement := range r.InForce().Statements {
		site, ok := statement.(events.Site)
		for date := monday + 9; ok && date < monday+11; date++ {
			if !slices.ContainsFunc(plan.Trucks, func(truck events.Route) bool {
				return truck.Depot == site.Code && truck.Date == date || slices.ContainsFunc(truck.Stops, func(s events.Stop) bool { return s.Site == site.Code && s.Date == date })
			}) {
				harmless = append(harmless, []events.Payload{events.Calendar{Site: site.Code, ClosedDates: []events.Date{date}}})
			}
		}
	}
	for _, change := range harmless[:12] {
		if answer := r.whatIf(change...); answer.CostChange.Total.Float() != 0 || len(answer.Routes)+len(answer.Shortages) > 0 {
			t.Errorf("%.200v changes the cost by %s, and %d routes", change, answer.CostChange.Total, len(answer.Routes))
		}
	}
	for _, truck := range plan.Trucks[:3] {
		answer := r.whatIf(events.Calendar{Site: truck.Depot, ClosedDates: []events.Date{truck.Date}})
		if answer.CostChange.Total.Float()+float64(answer.LaterChange) < -1 {
			t.Errorf("closing %s on %s seems to save %s", truck.Depot, truck.Date, answer.CostChange.Total)
		}
	}
}

func TestAWhatIfFindsTheEffectOfAChange(t *testing.T) {
	r := newRig(t, onRequest, func(o *daemon.Options) { o.Settings.Work = 60_000 }).load()
	plan := r.plan(monday)
	truck := plan.Trucks[0]
	closed := events.Calendar{Site: truck.Depot, ClosedDates: []events.Date{truck.Date, truck.Date + 1, truck.Date + 2}}
	answer := r.whatIf(closed)
	moved := slices.ContainsFunc(answer.Routes, func(change daemon.RouteChange) bool { return change.ID == truck.ID })
	if !moved || answer.CostChange.Total.Float() <= 0 {
		t.Errorf("closing a depot costs %s and changes %+v", answer.CostChange.Total, answer.Routes)
	}

	tariff := r.InForce().Statements[0].(events.Tariff)
	tariff.StopCost++
	if answer := r.whatIf(tariff); answer.CostChange.Total != answer.CostChange.Stops || answer.CostChange.Stops.Float() < float64(plan.Routes)/2 {
		t.Errorf("one more for each stop changes the cost by %+v", answer.CostChange)
	}

	sent := r.event(closed)
	r.send(sent)
	r.plan(monday)
	if answer := r.whatIf(events.Retraction{Source: sent.Source, IDs: []string{sent.ID}}); answer.NoInputChanges || answer.CostChange.Total.Float() > 0 {
		t.Errorf("opening the depot again changes the cost by %s", answer.CostChange.Total)
	}
}

func TestTheScheduledRunComesBeforeAWhatIf(t *testing.T) {
	r := newRig(t).load()
	r.SetSolve(func(ctx context.Context, in *planner.Instance, options planner.Options) (planner.Result, error) {
		if _, _, err := r.WhatIf(ctx, nil, 0); !errors.Is(err, daemon.ErrBusy) {
			t.Errorf("got %v", err)
		}
		return planner.Solve(ctx, in, options)
	})
	r.setClock(monday.Time().Add(2 * time.Hour))
	if plan := must.Get(r.RunIfDue(t.Context())); plan == nil || !plan.Scheduled {
		t.Errorf("got %+v", plan)
	}
}

func TestADepartureIsNoSavingInAComparison(t *testing.T) {
	r := newRig(t, onRequest).load()
	before := r.plan(monday)
	r.send(r.event(events.Dispatched{Route: before.Trucks[0].ID}))
	same := aDayLater(before.Trucks[1])
	same.Date--
	after := r.edit(same).Plan
	diff := must.Get(r.Diff(t.Context(), before.ID, after.ID))
	if diff.Cost != -before.Trucks[0].Cost || diff.Shared.CostChange.Total.Float() != 0 || diff.Shared.After.OnRoad != 1 || len(diff.Routes) > 0 {
		t.Errorf("the plans differ by %d, and over the same days by %+v", diff.Cost, diff.Shared)
	}
}

func TestLookingBackSetsPlansAgainstWhatHappened(t *testing.T) {
	r := newRig(t, onRequest, func(o *daemon.Options) { o.Settings.Work, o.Settings.LearnErrors = 500, false }).load()
	first := r.plan(monday)
	late, stop := first.Trucks[0], first.Trucks[0].Stops[0]
	for day := monday + 1; day <= monday+45; day++ {
		r.setClock(day.Time())
		if day == monday+10 {
			if exact := must.Get(r.LookBack(t.Context(), 0, 0)); exact.Planned != exact.Actual || len(exact.Days) != 7 || exact.Unreported != exact.Actual.Trucks {
				t.Errorf("with no reports, %+v was planned and %+v happened", exact.Planned, exact.Actual)
			}
			unplanned := events.Dispatched{Route: "erp-1", Depot: late.Depot, Date: monday + 1, Stops: []events.Stop{{Site: stop.Site, Date: monday + 2, Load: stop.Load}}}
			r.send(r.event(unplanned), r.event(events.Delivered{Route: unplanned.Route, Site: stop.Site, Date: monday + 3}),
				r.event(events.Demand{Site: stop.Site, Commodity: stop.Load[0].Commodity, Start: monday + 4, Quantities: []int64{5000}}))
		}
		r.plan(day)
	}
	report := must.Get(r.LookBack(t.Context(), monday-3, monday+60))
	planned, actual := report.Planned, report.Actual
	if len(report.Days) != 45 || report.Unplanned != 1 || actual.Trucks != planned.Trucks+1 || actual.Late != 1 || actual.Short < planned.Short+4000 {
		t.Errorf("over %d days, %+v was planned and %+v happened", len(report.Days), planned, actual)
	}
	if len(report.Forecasts) != 1 || report.Forecasts[0].Site != stop.Site || report.Forecasts[0].Actual != 5000 {
		t.Errorf("the wrong forecasts are %+v", report.Forecasts)
	}
}
