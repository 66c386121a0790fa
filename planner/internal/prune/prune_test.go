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

func score(in *model.Instance, plan model.Plan) model.Score {
	return model.ScoreOf(model.Evaluate(in, plan), 0)
}
