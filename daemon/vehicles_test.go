package daemon_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/planner"
)

func withVehicles(t *testing.T) (*rig, *planner.Instance) {
	in := must.Get(files.Generate(files.Network{Customers: 12, Commodities: 3, Days: 10, Seed: 3, Vehicles: true}))
	in.Depots[0].Fleet[0][2], in.Customers[0].MaxTrucks = 0, planner.Quota{1, 1, planner.NoLimit, 0, 1, 1, 1, 1, 1, 1}
	// Distances in tenths of a kilometre put the prices and the CO2 of a step on scales of their own.
	in.Scale.Distance, in.Scale.Weight = 1, 1
	r := newRig(t)
	r.send(must.Get(daemon.InstanceEvents(in, monday, monday.Time().Add(-time.Second)))...)
	return r, in
}

func TestEventsStateEveryRuleOfAnInstance(t *testing.T) {
	r, in := withVehicles(t)
	plan := r.plan(monday)
	problem := must.Get(r.Problem(t.Context(), plan.ID))
	if diff := cmp.Diff(in.Vehicles, problem.Instance.Vehicles); diff != "" {
		t.Error(diff)
	}
	for vertex := range len(in.Depots) + len(in.Customers) {
		limits := func(site *planner.Site) []any { return []any{site.Closed, site.Refuses, site.MaxTrucks, site.Fleet} }
		if diff := cmp.Diff(limits(in.SiteAt(vertex)), limits(problem.Instance.SiteAt(vertex))); diff != "" {
			t.Errorf("site %d: %s", vertex, diff)
		}
	}
	verdict := planner.Evaluate(in, problem.Solution)
	if verdict.Err() != nil || plan.ExactCost.Or(plan.Cost) != events.NewDecimal(verdict.Cost.Total(), 2) || verdict.Cost.CO2 == 0 || verdict.Cost.Holding == 0 {
		t.Errorf("the plan is %+v, and for the instance %+v", plan.Summary, verdict)
	}
	r.restart()
	r.mustPassAudit(r.plan(monday+1).ID, true)
}

func TestAnAuditFindsAForgedTypeOrFigure(t *testing.T) {
	r, _ := withVehicles(t)
	plan := r.plan(monday)
	wantFailure(t, forgery{r.store, plan.Position, `"vehicle":"`, `"vehicle":"X`}, "feasibility", "is not in the network")
	wantFailure(t, forgery{r.store, plan.Position, `"co2_kg":`, `"co2_kg":1`}, "routes", "CO2")
}

func TestANetworkWithoutTheNewRulesPublishesNoneOfTheirFields(t *testing.T) {
	plan := newRig(t).load().plan(monday)
	published := string(must.Get(json.Marshal([]any{plan.Plan, plan.Trucks})))
	for _, field := range []string{"vehicle", "weight", "co2", "stood", "last_day", "wait", "holding"} {
		if plan.Routes == 0 || strings.Contains(published, field) {
			t.Errorf("%q is in %s", field, published)
		}
	}
}

func TestTheManualsExampleGivesThePlanThatItDescribes(t *testing.T) {
	r := newRig(t, func(o *daemon.Options) { o.Settings.Work = 20_000 })
	for line := range bytes.Lines(must.Get(os.ReadFile("../examples/vehicles.jsonl"))) {
		r.send(must.Get(events.Decode(line)))
	}
	plan := r.plan(monday)
	var got []string
	for _, route := range plan.Trucks {
		stop := route.Stops[0]
		got = append(got, fmt.Sprint(route.Vehicle, " ", route.Date, " ", stop.Date, " ", stop.Load, stop.WaitNights, stop.ChosenWaitNights))
	}
	want := []string{"RIGID 2027-01-05 2027-01-05 [{BOX 15}] 0 0", "MEGA 2027-01-07 2027-01-11 [{RACK 20}] 2 0", "MEGA 2027-01-08 2027-01-11 [{RACK 20}] 0 0"}
	if diff := cmp.Diff(want, got); diff != "" || plan.ExactCost.String() != "6086.03" {
		t.Errorf("the plan costs %s: %s", plan.ExactCost, diff)
	}
}
