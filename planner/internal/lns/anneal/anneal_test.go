package anneal_test

import (
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/lns/loading"
	"github.com/backhaul/backhaul/planner/internal/lns/moves"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/searchtest"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

var everywhere = solution.Share{Count: 1}

func TestEveryMoveChangesTheCostAsPredicted(t *testing.T) {
	var kept [anneal.OptionCount]int
	for seed := range uint64(48) {
		f := searchtest.New(t, seed)
		if seed%4 >= 2 {
			f.PriceDepots(1)
		}
		if seed%5 == 4 {
			f.Solution.Stock.CapShortage(f.Net.Scaled(20))
		}
		f.Solution.Reserve(5)
		searcher, before := anneal.NewSearcher(f.Solution), f.Cost()
		searcher.BeginStep(everywhere, 0, f.Random)
		for i := range 12 * anneal.OptionCount {
			option := i % anneal.OptionCount
			// Heat opens routes, and cold closes them.
			delta, accepted := searcher.Try(option, f.Net.Trucks(float64(1-i/anneal.OptionCount%2)))
			if accepted {
				kept[option]++
			}
			if after := f.Cost(); after-before != delta {
				t.Fatalf("seed %d: %s predicted %d, the evaluator says %d", seed, moves.Table[option/loading.Orders].Name, delta, after-before)
			}
			before += delta
		}
	}
	if option := slices.Index(kept[:], 0); option >= 0 {
		t.Errorf("%s was never accepted in order %d", moves.Table[option/loading.Orders].Name, option%loading.Orders)
	}
}

func TestARegionsOnlyRouteCanCloseAndComeBack(t *testing.T) {
	in := modeltest.Random(1, modeltest.Shape{Depots: 1, Customers: 1, Commodities: 1, Days: 8, MaxStops: 1})
	in.Customers[0].Stocks[0].Flow, in.Depots[0].Stocks[0].ExcessCost = nil, 0
	n, err := network.New(in, network.Measure(in), 1)
	if err != nil {
		t.Fatal(err)
	}
	previous := []model.Route{{ID: "r", Stops: []model.Stop{{Load: []model.Item{{Quantity: 1}}}}}}
	s := solution.New(n, model.Plan{Routes: previous}, previous, model.Stability{Days: 8, ChangePrice: in.RouteCost(previous[0])})
	searcher := anneal.NewSearcher(s)
	searcher.BeginStep(everywhere, 5000, 1)
	searcher.SearchUntil(0, 1, anneal.NewWeights())
	if changes := len(searcher.Kept().Changes); changes < 2 {
		t.Errorf("the route changed %d times", changes)
	}
}

func TestMovesDoNotAllocate(t *testing.T) {
	f, weights := searchtest.New(t, 21), anneal.NewWeights()
	f.Solution.Reserve(5)
	searcher := anneal.NewSearcher(f.Solution)
	search := func(work int64) {
		searcher.BeginStep(everywhere, work, random.Source(work))
		searcher.SearchUntil(0, 0.1, weights)
	}
	search(20_000)
	// A list of visits may still outgrow its capacity now and then.
	if allocations := testing.AllocsPerRun(1, func() { search(10_000) }); allocations > 10 {
		t.Errorf("some ten thousand moves allocate %v times", allocations)
	}
}

func TestOnlyRoutesThatAreDearToChangeAreSkippedAndNotAlways(t *testing.T) {
	const steps, dear = 200, 1_000_000
	f := searchtest.New(t, 11)
	for _, reloadPrice := range []int64{0, dear} {
		// The first route of the plan is new, and so has paid its price already.
		prices := model.Stability{Days: 5, ChangePrice: dear, ReloadPrice: reloadPrice}
		searcher := anneal.NewSearcher(solution.New(f.Net, model.Plan{Routes: f.Previous}, f.Previous[1:], prices))
		turns := make([]int, len(f.Previous))
		for range steps {
			searcher.BeginStep(everywhere, 0, random.Source(f.Random.Next()))
			for _, slot := range searcher.Starts() {
				turns[slot]++
			}
		}
		for i, route := range f.Previous {
			if held := i > 0 && route.Day < prices.Days && reloadPrice > 0 && !route.PathPinned; held != (turns[i] < steps/4) || !held && turns[i] != steps || turns[i] == 0 {
				t.Errorf("reload price %d: route %d of day %d had %d turns in %d steps", reloadPrice, i, route.Day, turns[i], steps)
			}
		}
		if skipped := slices.Min(turns) < steps; skipped != (reloadPrice > 0) || slices.Max(turns[1:]) < steps {
			t.Errorf("reload price %d: the turns are %v", reloadPrice, turns)
		}
	}
}
