package reship_test

import (
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/lns/reship"
	"github.com/backhaul/backhaul/planner/internal/lns/searchtest"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// The slow twin tries, with the evaluator, each unit more or less at one stop and each unit moved between two.
func TestNoUnitCanBeLoadedBetterAfterTheFlow(t *testing.T) {
	var gained int64
	for seed := range uint64(2 * searchtest.FirstWithRules) {
		f := searchtest.New(t, seed)
		f.Anneal(1, 300, 0.5)
		for commodity := range f.Net.Instance.Commodities {
			before := f.Cost()
			changes, _ := reship.Propose(t.Context(), f.Solution, commodity)
			if gain := f.Solution.Reload(changes); gain < 0 || f.Cost() != before-gain {
				t.Fatalf("seed %d: from %d to %d, with a gain of %d", seed, before, f.Cost(), gain)
			}
			gained += before - f.Cost()
			// Targets can make a flow hold stock back, which no real customer does.
			if better := gainByOneUnit(f, commodity); better > 0 && !hasTargets(f.Net.Instance) {
				t.Errorf("seed %d: one unit of commodity %d gains %d more", seed, commodity, better)
			}
		}
	}
	if gained == 0 {
		t.Error("the flow never gains")
	}
}

func gainByOneUnit(f *searchtest.Fixture, commodity int) (gain int64) {
	in := f.Net.Instance
	var plan model.Plan
	quantities := []*int64{new(int64(1))} // The first is on no truck.
	for slot := range solution.Slot(f.Solution.Slots()) {
		route := f.Solution.Encode(slot)
		for i := range route.Stops {
			if stop := &route.Stops[i]; in.Customers[stop.Customer].Stocks[commodity].Used && !f.Solution.LoadHasPrice(slot) {
				quantities = append(quantities, quantityOf(stop, commodity))
			}
		}
		if len(route.Stops) > 0 {
			plan.Routes = append(plan.Routes, route)
		}
	}
	cost := func(verdict model.Evaluation) int64 {
		return model.ScoreOf(verdict, 0).Objective + verdict.Overflow*model.OverflowPrice(in)
	}
	now := cost(model.Evaluate(in, plan))
	for _, from := range quantities {
		for _, to := range quantities {
			if from == to || *from == 0 {
				continue
			}
			*from, *to = *from-1, *to+1
			if verdict := model.Evaluate(in, plan); verdict.Err() == nil {
				gain = max(gain, now-cost(verdict))
			}
			*from, *to = *from+1, *to-1
		}
	}
	return gain
}

func quantityOf(stop *model.Stop, commodity int) *int64 {
	for i := range stop.Load {
		if stop.Load[i].Commodity == commodity {
			return &stop.Load[i].Quantity
		}
	}
	stop.Load = append(stop.Load, model.Item{Commodity: commodity})
	return &stop.Load[len(stop.Load)-1].Quantity
}

func hasTargets(in *model.Instance) bool {
	return slices.ContainsFunc(in.Customers, func(site model.Site) bool {
		return slices.ContainsFunc(site.Stocks, func(stock model.Stock) bool { return stock.Targets != nil })
	})
}
