package prune_test

import (
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/lns/searchtest"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/prune"
)

func TestNoTruckOfAPrunedPlanCanBeRemovedAtAGain(t *testing.T) {
	removed := 0
	for seed := range uint64(30) {
		f := searchtest.New(t, seed)
		f.Anneal(1, 300, 2)
		in, plan := f.Net.Instance, f.Solution.Plan()
		pruned := prune.Plan(in, plan)
		verdict := model.Evaluate(in, pruned)
		if verdict.Err() != nil || score(in, plan).Beats(score(in, pruned)) {
			t.Fatalf("seed %d: the pruned plan has %+v", seed, verdict)
		}
		for i := range pruned.Routes {
			without := model.Plan{Routes: slices.Delete(slices.Clone(pruned.Routes), i, i+1)}
			if score(in, without).Beats(score(in, pruned)) {
				t.Errorf("seed %d: route %d costs more than it saves", seed, i)
			}
		}
		removed += len(plan.Routes) - len(pruned.Routes)
	}
	if removed == 0 {
		t.Error("no truck was ever removed")
	}
}

func TestAWaitStaysOnlyIfItSavesMoreThanItCosts(t *testing.T) {
	for excessCost, wait := range map[int64]int{0: 0, 5: 1} {
		in := &model.Instance{
			Days: 3, MaxStops: 1, Commodities: []model.Commodity{{Length: 1}},
			Vehicles:  []model.Vehicle{{Code: "own", Length: 10, WaitCost: 7, WaitsByChoice: true}},
			Depots:    []model.Site{{Stocks: []model.Stock{{Initial: 10}}}},
			Customers: []model.Site{{Stocks: []model.Stock{{Used: true, Flow: model.Series{0, 0, 10}, ShortageCost: 100, ExcessCost: excessCost}}}},
			Km:        [][]int32{{0, 1}, {1, 0}},
		}
		route := model.Route{Stops: []model.Stop{{Wait: 1, Load: []model.Item{{Quantity: 10}}}}}
		if pruned := prune.Plan(in, model.Plan{Routes: []model.Route{route}}); len(pruned.Routes) != 1 || pruned.Routes[0].Stops[0].Wait != wait {
			t.Errorf("at an excess cost of %d: %+v", excessCost, pruned)
		}
	}
}

func score(in *model.Instance, plan model.Plan) model.Score {
	return model.ScoreOf(model.Evaluate(in, plan), 0)
}
