package reopt

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

func TestInsertionCostIsTheEvaluatorsWithDelays(t *testing.T) {
	var delays int
	for seed := range uint64(10) {
		in := modeltest.Random(seed, modeltest.Shape{Depots: 2, Customers: 6, Commodities: 3, Days: 7, MaxStops: 3, Operations: true})
		plan, err := flow.Extend(t.Context(), in, model.Plan{}, flow.FullTrucks(in), 1)
		if err != nil {
			t.Fatal(err)
		}
		f, random := newFormulation(in, plan.Routes), rand.New(rand.NewPCG(seed, 3))
		for r, route := range plan.Routes {
			customer := random.IntN(len(in.Customers))
			for _, position := range positions(in, route, customer) {
				if stopAt(route, customer) >= 0 {
					continue
				}
				changed := model.Plan{Routes: slices.Clone(plan.Routes)}
				changed.Routes[r] = withStop(route, position, model.Stop{Customer: customer})
				want := model.Evaluate(in, changed)
				cost, _, possible := f.insertionCost(route, customer, position)
				if possible != (want.Err() == nil) || possible && f.fixedCost+cost != want.Cost.Total() {
					t.Fatalf("seed %d: cost %d, possible %v; the evaluator says %+v", seed, f.fixedCost+cost, possible, want)
				}
				if possible && cost != in.RouteCost(changed.Routes[r])-in.RouteCost(route) {
					delays++
				}
			}
		}
	}
	if delays == 0 {
		t.Error("no delay had a cost")
	}
}
