package planner_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

func network(seed uint64) *planner.Instance {
	return modeltest.Random(seed, modeltest.Shape{Depots: 3, Customers: 40, Commodities: 3, Days: 8, MaxStops: 3, Operations: true})
}

func mustSolve(t *testing.T, in *planner.Instance, options planner.Options) planner.Result {
	t.Helper()
	result, err := planner.Solve(t.Context(), in, options)
	if err != nil {
		t.Fatal(err)
	}
	if verdict := planner.Evaluate(in, result.Plan); verdict.Err() != nil || verdict.Cost != result.Cost {
		t.Fatalf("the result costs %+v, the evaluator says %+v, %v", result.Cost, verdict.Cost, verdict.Err())
	}
	return result
}

// yesterday is a hasty plan, so that a later run has reason to change it.
func yesterday(t *testing.T, in *planner.Instance) planner.Plan {
	t.Helper()
	plan := mustSolve(t, in, planner.Options{Work: 1000, Workers: 1}).Plan
	for i := range plan.Routes {
		plan.Routes[i].ID = fmt.Sprint("r", i)
	}
	return plan
}

func holds(plan planner.Plan, route planner.Route) bool {
	return slices.ContainsFunc(plan.Routes, func(r planner.Route) bool { return r.ID == route.ID && model.CompareRoutes(r, route) == 0 })
}

func TestCountedWorkGivesTheSamePlanOnAnyNumberOfThreads(t *testing.T) {
	one := mustSolve(t, network(1), planner.Options{Work: 10_000, Workers: 2, Threads: 1})
	four := mustSolve(t, network(1), planner.Options{Work: 10_000, Workers: 2, Threads: 4})
	if !reflect.DeepEqual(one.Plan, four.Plan) {
		t.Errorf("one thread reached %d, four %d", one.Cost.Total(), four.Cost.Total())
	}
}

func mustReplay(t *testing.T, in *planner.Instance, original planner.Result) {
	t.Helper()
	stored, err := json.Marshal(original.Trace)
	var trace planner.Trace
	if err = errors.Join(err, json.Unmarshal(stored, &trace)); err != nil {
		t.Fatal(err)
	}
	replayed := mustSolve(t, in, planner.Options{Replay: &trace, Workers: original.Workers, Threads: 1})
	if !reflect.DeepEqual(replayed.Plan, original.Plan) || !reflect.DeepEqual(replayed.Trace, original.Trace) {
		t.Errorf("the run reached %d, its replay %d", original.Cost.Total(), replayed.Cost.Total())
	}
}

func TestTimedRunsReplay(t *testing.T) {
	for _, limit := range []time.Duration{time.Microsecond, 3 * time.Millisecond, 200 * time.Millisecond} {
		mustReplay(t, network(2), mustSolve(t, network(2), planner.Options{Time: limit, Threads: 2}))
	}
}

func TestAStoppedRunReturnsItsBestPlanAndReplays(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var costs []int64
	result, err := planner.Solve(ctx, network(3), planner.Options{Time: time.Hour, Progress: func(p planner.Progress) {
		if costs = append(costs, p.Cost.Total()); len(costs) == 2 {
			stop()
		}
	}})
	if err != nil || len(result.Plan.Routes) == 0 || result.Cost.Total() != slices.Min(costs) {
		t.Fatalf("got cost %d and error %v after the plans %v", result.Cost.Total(), err, costs)
	}
	mustReplay(t, network(3), result)
}

// flakyWorkers answers the first task, garbles the second and loses the third. Then it ends the run.
type flakyWorkers struct {
	tasks atomic.Int64
	stop  func()
}

func (*flakyWorkers) Workers() int { return 1 }

func (w *flakyWorkers) Search(ctx context.Context, task []byte) ([]byte, error) {
	switch w.tasks.Add(1) {
	case 1:
		return planner.SearchTask(context.WithoutCancel(ctx), task)
	case 2:
		return []byte(`{"routes":[{"day":-4}]}`), nil
	}
	w.stop()
	return nil, errors.New("lost")
}

func TestOnlySoundRemoteAnswersAreUsedAndTheRunReplays(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	result, err := planner.Solve(ctx, network(4), planner.Options{Time: time.Minute, Threads: 1, Remote: &flakyWorkers{stop: stop}})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Contains(result.Operators, planner.Operator{Name: "remote", Calls: 1}) {
		t.Errorf("want one adopted answer among %v", result.Operators)
	}
	mustReplay(t, network(4), result)
}

func TestPinnedRoutesAndFrozenDaysStay(t *testing.T) {
	in := network(5)
	start := yesterday(t, in)
	start.Routes[len(start.Routes)-1].Pinned = true
	result := mustSolve(t, in, planner.Options{Work: 10_000, Start: &start, Stability: planner.Stability{FrozenDays: 2}})
	for _, route := range start.Routes {
		if (route.Pinned || route.Day < 2) && !holds(result.Plan, route) {
			t.Errorf("route %s changed", route.ID)
		}
	}
	for _, route := range result.Plan.Routes {
		if route.Day < 2 && !holds(start, route) {
			t.Errorf("a frozen day gained %+v", route)
		}
	}
	if result.Cost.Total() >= planner.Evaluate(in, start).Cost.Total() {
		t.Error("the other routes did not improve")
	}
}

func TestAHighChangePriceKeepsTheNextDays(t *testing.T) {
	in := network(6)
	start := yesterday(t, in)
	free := mustSolve(t, in, planner.Options{Work: 10_000, Start: &start})
	prices := planner.Stability{Days: 3, ChangePrice: 100_000, ReloadPrice: 100_000}
	priced := mustSolve(t, in, planner.Options{Work: 10_000, Start: &start, Stability: prices})
	if prices.ChangeCost(start.Routes, free.Plan) == 0 {
		t.Fatal("nothing changes even when it is free")
	}
	if priced.ChangeCost != 0 || prices.ChangeCost(start.Routes, priced.Plan) != 0 {
		t.Errorf("changes cost %d", priced.ChangeCost)
	}
}

func TestTrucksWhoseNeedHasGoneAreWithdrawnUnlessPinned(t *testing.T) {
	for seed := range uint64(40) {
		shape := modeltest.Shape{Depots: 1, Customers: 1 + int(seed%3), Commodities: 1, Days: 8, MaxStops: 2}
		in := modeltest.Random(seed, shape)
		in.Depots[0].Stocks[0].ExcessCost = 0
		start := yesterday(t, in)
		for c := range in.Customers {
			in.Customers[c].Stocks[0].Flow = nil
		}
		var pinned []planner.Route
		if seed%2 == 0 && len(start.Routes) > 0 {
			start.Routes[0].Pinned = true
			pinned = start.Routes[:1]
		}
		prices := planner.Stability{Days: 3, ChangePrice: 100_000, ReloadPrice: 100_000, WithdrawUnneeded: true}
		result := mustSolve(t, in, planner.Options{Work: 5000, Seed: seed, Start: &start, Stability: prices})
		if len(result.Plan.Routes) != len(pinned) || pinned != nil && !holds(result.Plan, pinned[0]) {
			t.Errorf("seed %d: the plan keeps %+v", seed, result.Plan.Routes)
		}
	}
}

func TestAStopWhoseNeedHasGoneIsDropped(t *testing.T) {
	in := network(6)
	start := yesterday(t, in)
	route := start.Routes[slices.IndexFunc(start.Routes, func(r planner.Route) bool { return len(r.Stops) > 1 })]
	last := route.Stops[len(route.Stops)-1].Customer
	for m := range in.Commodities {
		in.Customers[last].Stocks[m].Flow = nil
		for d := range in.Depots {
			in.Depots[d].Stocks[m].ExcessCost = 0
		}
	}
	prices := planner.Stability{Days: in.Days, ChangePrice: 100_000, ReloadPrice: 100_000, WithdrawUnneeded: true}
	for _, kept := range mustSolve(t, in, planner.Options{Work: 1000, Start: &start, Stability: prices}).Plan.Routes {
		if kept.Stops[len(kept.Stops)-1].Customer == last {
			t.Errorf("route %s still ends at a customer that needs nothing", kept.ID)
		}
	}
}

func TestARunSaysWhetherItFinishedAPass(t *testing.T) {
	if mustSolve(t, network(1), planner.Options{Work: 10_000}).CutShort || !mustSolve(t, network(1), planner.Options{Work: 100}).CutShort {
		t.Error("only the run with too little work is cut short")
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, algorithm := range []string{"lns", "init-ls"} {
		if result, err := planner.Solve(stopped, network(1), planner.Options{Algorithm: algorithm, Time: time.Hour}); err != nil || !result.CutShort {
			t.Errorf("%s, stopped at once: cut short %t, error %v", algorithm, result.CutShort, err)
		}
	}
}

func TestAGoodStartIsNeverMadeDearer(t *testing.T) {
	in := network(7)
	good := mustSolve(t, in, planner.Options{Work: 30_000})
	again := mustSolve(t, in, planner.Options{Work: 200, Start: &good.Plan})
	if again.Cost.Total() >= good.Cost.Total() && !reflect.DeepEqual(again.Plan, good.Plan) {
		t.Errorf("the plan changed from cost %d to %d", good.Cost.Total(), again.Cost.Total())
	}
	resumed := mustSolve(t, in, planner.Options{Work: 200, Resume: &good.Plan})
	if resumed.Cost.Total() > good.Cost.Total() {
		t.Errorf("resuming from cost %d gave %d", good.Cost.Total(), resumed.Cost.Total())
	}
}

func TestAStartFromOtherDataIsRepaired(t *testing.T) {
	for seed := range uint64(20) {
		start := yesterday(t, network(seed))
		start.Routes[0].Pinned, start.Routes[1].Depot = true, 99
		prices := planner.Stability{FrozenDays: int(seed % 2), Days: 3, ChangePrice: 50, ReloadPrice: 10, SoftDays: int(seed), SoftPercent: 20}
		result := mustSolve(t, network(seed+100), planner.Options{Work: 1000, Start: &start, Stability: prices})
		if !slices.Contains(result.Repairs, planner.Repair{RouteID: "r1", Index: 1, Dropped: true, Reason: "unknown depot 99"}) {
			t.Fatalf("seed %d: repairs are %+v", seed, result.Repairs)
		}
	}
}

func TestTheCurrencyAndThePackageSizeDoNotMatter(t *testing.T) {
	const money, quantity = 1_000_000, 1_000_000
	scaled := network(8)
	scaled.TruckCost, scaled.StopCost, scaled.KmCost = scaled.TruckCost*money, scaled.StopCost*money, scaled.KmCost*money
	scaled.TruckLength *= quantity
	for _, site := range slices.Concat(scaled.Depots, scaled.Customers) {
		for m := range site.Stocks {
			s := &site.Stocks[m]
			s.ExcessCost, s.ShortageCost, s.Initial = s.ExcessCost*money/quantity, s.ShortageCost*money/quantity, s.Initial*quantity
			for _, series := range []*planner.Series{&s.Flow, &s.Limit, &s.Arrivals} {
				*series = series.Plus(*series, quantity-1)
			}
		}
	}
	plain := mustSolve(t, network(8), planner.Options{Work: 30_000, Workers: 1}).Cost.Total()
	if cost := mustSolve(t, scaled, planner.Options{Work: 30_000, Workers: 1}).Cost.Total() / money; cost > plain*103/100 {
		t.Errorf("the scaled instance reaches %d, the plain one %d", cost, plain)
	}
}

func TestEmptyNetworksGetEmptyPlans(t *testing.T) {
	for _, customers := range [][]int{nil, {0}} {
		in := network(9).Subset(customers)
		for d := range in.Depots {
			in.Depots[d].Stocks = make([]planner.Stock, len(in.Commodities))
		}
		if result := mustSolve(t, in, planner.Options{Work: 1000}); len(result.Plan.Routes) > 0 {
			t.Errorf("got routes %+v", result.Plan.Routes)
		}
	}
}

func TestBadCallsNameTheirCause(t *testing.T) {
	twice := planner.Plan{Routes: []planner.Route{{ID: "a"}, {ID: "a"}}}
	for want, spoil := range map[string]func(*planner.Instance, *planner.Options){
		"time or work limit":       func(_ *planner.Instance, o *planner.Options) { o.Work = 0 },
		`unknown algorithm "x"`:    func(_ *planner.Instance, o *planner.Options) { o.Algorithm = "x" },
		`lns has no part "x"`:      func(_ *planner.Instance, o *planner.Options) { o.Without = []string{"x"} },
		`two routes with the ID`:   func(_ *planner.Instance, o *planner.Options) { o.Start = &twice },
		"soft days' share":         func(_ *planner.Instance, o *planner.Options) { o.Stability.SoftPercent = 101 },
		"days is 65":               func(in *planner.Instance, _ *planner.Options) { in.Days = 65 },
		"distance from D0 to C0":   func(in *planner.Instance, _ *planner.Options) { in.Km[0][3] = -1 },
		"customer C1, commodity M": func(in *planner.Instance, _ *planner.Options) { in.Customers[1].Stocks[0].Flow = planner.Series{1} },
	} {
		in, options := network(10), planner.Options{Work: 1}
		spoil(in, &options)
		if _, err := planner.Solve(t.Context(), in, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}
