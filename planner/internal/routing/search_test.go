package routing

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

// improve runs the search and holds its claimed gain against the evaluator.
func improve(t *testing.T, in *model.Instance, plan model.Plan, without map[string]bool) (model.Plan, int64) {
	t.Helper()
	before := plan.Clone()
	improved, gain := Improve(in, plan, Options{
		Iterations: 1, Without: without, Random: rand.New(rand.NewPCG(1, 1)), Expired: func() bool { return false },
	})
	evaluation := model.Evaluate(in, improved)
	if want := model.Evaluate(in, plan).Cost.Total() - gain; evaluation.Err() != nil || evaluation.Cost.Total() != want {
		t.Fatalf("the search claims cost %d, the evaluator says %+v", want, evaluation)
	}
	if !reflect.DeepEqual(before.Routes, plan.Routes) {
		t.Fatal("the search changed its argument")
	}
	return improved, gain
}

func allBut(names ...string) map[string]bool {
	without := map[string]bool{}
	for _, name := range Neighbourhoods() {
		without[name] = true
	}
	for _, name := range names {
		delete(without, name)
	}
	return without
}

func aDayLate(in *model.Instance, plan model.Plan) model.Plan {
	var late model.Plan
	for _, route := range plan.Routes {
		route.Day++
		if model.CheckRoute(in, route) == nil {
			late.Routes = append(late.Routes, route)
		}
	}
	return late
}

func TestEachOfTheTwelveNeighbourhoodsGainsWhatItClaims(t *testing.T) {
	gains := map[string]int64{}
	for seed := range uint64(12) {
		in := modeltest.Random(seed, modeltest.Shape{
			Depots: 3, Customers: 15, Commodities: 3, Days: 6, MaxStops: []int{1, 3, model.MaxStops}[seed%3], Operations: seed%2 == 0,
		})
		in.TruckLength *= 4
		direct, err := flow.Extend(t.Context(), in, model.Plan{}, flow.FullTrucks(in), 1)
		if err != nil {
			t.Fatal(err)
		}
		merged, _ := improve(t, in, direct, allBut("merge"))
		for _, name := range Neighbourhoods() {
			for _, plan := range []model.Plan{direct, merged, aDayLate(in, direct)} {
				_, gain := improve(t, in, plan, allBut(name))
				gains[name] += gain
			}
		}
		improve(t, in, direct, nil)
		if _, gain := improve(t, in, direct, allBut()); gain != 0 {
			t.Errorf("with all switched off the search gains %d", gain)
		}
	}
	for name, gain := range gains {
		if gain <= 0 || len(gains) != 12 {
			t.Errorf("%s, one of %d, gains %d", name, len(gains), gain)
		}
	}
}
