package pool_test

import (
	"reflect"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/lns/searchtest"
)

func TestSearchersNeverRaiseTheCostOfADescent(t *testing.T) {
	for seed := range uint64(30) {
		f := searchtest.New(t, seed)
		first := f.Cost()
		for before, sweep := first, 0; sweep < 20; sweep++ {
			f.Anneal(2+int(seed%7), 60, 0)
			after := f.Cost()
			if after > before {
				t.Fatalf("seed %d: the cost went from %d to %d", seed, before, after)
			}
			before = after
		}
		if f.Cost() == first {
			t.Errorf("seed %d: the searchers gained nothing", seed)
		}
	}
}

func TestCopiesCatchUpWithTheSolution(t *testing.T) {
	for seed := range uint64(30) {
		f := searchtest.New(t, seed)
		for sweep := range 6 {
			if sweep%3 == 1 {
				f.PriceDepots(0.2)
			} else if sweep == 3 {
				f.Solution.MakeStrict()
			}
			f.Anneal(4, 300, 0.3)
		}
		for _, twin := range f.CaughtUpCopies() {
			if !reflect.DeepEqual(twin.Plan(), f.Solution.Plan()) || !searchtest.SameStock(twin, f.Solution) {
				t.Fatalf("seed %d: a copy differs from the solution", seed)
			}
		}
	}
}
