package solution_test

import (
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/lns/searchtest"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/model"
)

func TestRegionsHoldEveryRouteAndCustomerOnce(t *testing.T) {
	for seed := range uint64(30) {
		f := searchtest.New(t, seed)
		var whole, all, one solution.Region
		f.Solution.Cut(solution.Share{Count: 1}, &whole)
		count, offset := 2+int(seed%5), f.Random.Next()
		for index := range count {
			f.Solution.Cut(solution.Share{Index: index, Count: count, Offset: offset}, &one)
			all.Customers, all.Routes = append(all.Customers, one.Customers...), append(all.Routes, one.Routes...)
		}
		slices.Sort(all.Customers)
		slices.Sort(all.Routes)
		if !slices.Equal(all.Customers, slices.Sorted(slices.Values(f.Net.Served))) ||
			!slices.Equal(all.Routes, slices.Sorted(slices.Values(whole.Routes))) || len(all.Routes) != len(f.Solution.Plan().Routes) {
			t.Fatalf("seed %d: the regions hold %v", seed, all)
		}
	}
}

func TestTimelinesFollowTheRoutesThroughPricedSweepsAndTrimming(t *testing.T) {
	overdrawn := 0
	for seed := range uint64(30) {
		f := searchtest.New(t, seed)
		for range 5 {
			f.PriceDepots(0.2)
			f.Anneal(3, 300, 0.2)
		}
		if model.Evaluate(f.Net.Instance, f.Solution.Plan()).Err() != nil {
			overdrawn++
		}
		f.Solution.MakeStrict()
		f.Cost()
		if !searchtest.SameStock(f.Solution, solution.New(f.Net, f.Solution.Plan(), nil, model.Stability{})) {
			t.Fatalf("seed %d: the timelines have drifted from the routes", seed)
		}
	}
	if overdrawn == 0 {
		t.Error("no depot was ever overdrawn, so nothing was trimmed")
	}
}
