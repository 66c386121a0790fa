package anneal

import (
	"fmt"
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

type fixture struct {
	*State
	previous []model.Route
	prices   model.Stability
	random   Random
}

// newFixture anneals a random instance briefly. Odd seeds put a price on changing the resulting plan.
func newFixture(t *testing.T, seed uint64) *fixture {
	t.Helper()
	shape := modeltest.Shape{Depots: 3, Customers: 12, Commodities: 3, Days: 6 + int(seed%12), MaxStops: 2 + int(seed%4), Operations: seed%3 > 0}
	network, err := NewNetwork(modeltest.Random(seed, shape), 1)
	if err != nil {
		t.Fatal(err)
	}
	f := &fixture{State: NewState(network, model.Plan{}, nil, model.Stability{}), random: Random(seed)}
	f.search(1, 300, 0.3)
	if seed%2 == 1 {
		plan := f.Plan()
		for i := range plan.Routes {
			plan.Routes[i].ID = fmt.Sprint("r", i)
		}
		f.previous, f.prices = plan.Routes, model.Stability{Days: 3, ChangePrice: 30, ReloadPrice: 7}
		f.State = NewState(network, model.Plan{Routes: plan.Routes[1:]}, f.previous, f.prices)
	}
	return f
}

func (f *fixture) search(count int, work int64, temperature float64) []*Part {
	parts := f.Split(count, &f.random)
	for _, part := range parts {
		part.Search(work, temperature, NewMenu())
	}
	f.Merge(parts)
	return parts
}

func (f *fixture) plainCost(t *testing.T) int64 {
	t.Helper()
	plan := f.Plan()
	verdict := model.Evaluate(f.instance, plan)
	for _, violation := range verdict.Violations {
		if f.strict || violation.Rule != model.RuleDepotStock {
			t.Fatal(violation)
		}
	}
	return verdict.Cost.Total() + f.prices.ChangeCost(f.previous, plan)
}

// pricedCost is the slow twin of the search's cost: the evaluator's, with depots charged by their rows.
func (f *fixture) pricedCost(t *testing.T) int64 {
	t.Helper()
	plan := f.Plan()
	cost := f.scaled(f.plainCost(t) - model.Evaluate(f.instance, plan).Cost.DepotExcess)
	depots := model.Project(f.instance, plan).Depots
	for i, supply := range f.supplies {
		rows := f.depotIn(f.depotRows, int32(i))
		for day, stock := range depots[supply.depot][supply.commodity].Evening {
			limit := int64(rows.Row(timeline.LimitRow)[day])
			cost += min(stock, 0)*int64(rows.Row(timeline.OverdrawnRow)[day]) +
				min(max(stock, 0), limit)*int64(rows.Row(timeline.StoredRow)[day]) +
				max(stock-limit, 0)*int64(rows.Row(timeline.ExcessRow)[day])
		}
	}
	return cost
}

func TestEveryMoveChangesTheCostAsPredicted(t *testing.T) {
	var kept [optionCount]int
	for seed := range uint64(24) {
		f := newFixture(t, seed)
		cost := func() int64 { return f.scaled(f.plainCost(t)) }
		if seed%4 >= 2 {
			NewPrices(f.State, nil).Update(f.State, 1, 0.5)
			cost = func() int64 { return f.pricedCost(t) }
		}
		part := f.Split(1, &f.random)[0]
		part.begin()
		before := cost()
		for i := range 12 * optionCount {
			option := i % optionCount
			part.focus = noSlot
			delta, accepted := part.try(option, f.trucks(1))
			if !accepted {
				delta = 0
			} else {
				kept[option]++
			}
			if after := cost(); after-before != delta {
				t.Fatalf("seed %d: %s predicted %d, the evaluator says %d", seed, moves[option/styleCount].name, delta, after-before)
			}
			before += delta
		}
	}
	if option := slices.Index(kept[:], 0); option >= 0 {
		t.Errorf("%s was never accepted in style %d", moves[option/styleCount].name, option%styleCount)
	}
}

func TestStrictPartsMergeAtNoMoreThanTheyPredict(t *testing.T) {
	for seed := range uint64(30) {
		f := newFixture(t, seed)
		for range 5 {
			predicted := f.scaled(f.plainCost(t))
			for _, part := range f.search(2+int(seed%3), 100, 0.2) {
				for _, record := range part.tally {
					predicted -= record.gain
				}
			}
			if merged := f.scaled(f.plainCost(t)); merged > predicted {
				t.Fatalf("seed %d: the merged plan costs %d, its parts %d", seed, merged, predicted)
			}
		}
	}
}

func TestTimelinesFollowTheRoutesThroughPricedSplitsAndTrimming(t *testing.T) {
	overdrawn := 0
	for seed := range uint64(30) {
		f := newFixture(t, seed)
		prices := NewPrices(f.State, nil)
		for range 5 {
			prices.Update(f.State, 0.2, 0.1)
			f.search(3, 100, 0.2)
		}
		if model.Evaluate(f.instance, f.Plan()).Err() != nil {
			overdrawn++
		}
		f.MakeStrict()
		f.plainCost(t)
		fresh := NewState(f.Network, f.Plan(), nil, model.Stability{})
		if !slices.Equal(f.customerRows, fresh.customerRows) || !slices.Equal(f.depotRows, fresh.depotRows) {
			t.Fatalf("seed %d: the timelines have drifted from the routes", seed)
		}
	}
	if overdrawn == 0 {
		t.Error("no depot was ever overdrawn, so nothing was trimmed")
	}
}

func TestMovesDoNotAllocate(t *testing.T) {
	f, menu := newFixture(t, 1), NewMenu()
	part := f.Split(1, &f.random)[0]
	part.Search(20_000, 0.1, menu)
	// A list of visits may still outgrow its capacity now and then.
	if allocations := testing.AllocsPerRun(1, func() { part.Search(10_000, 0.1, menu) }); allocations > 10 {
		t.Errorf("some ten thousand moves allocate %v times", allocations)
	}
}

func TestAdoptTakesAnHonestAnswerAndRefusesOthers(t *testing.T) {
	spoilers := map[string]func([]model.Route) []model.Route{
		"honest":           func(routes []model.Route) []model.Route { return routes },
		"no trucks":        func([]model.Route) []model.Route { return nil },
		"too many trucks":  func(routes []model.Route) []model.Route { return slices.Repeat(routes, 50) },
		"unknown customer": func(routes []model.Route) []model.Route { routes[0].Stops[0].Customer = 99; return routes },
		"overloaded":       func(routes []model.Route) []model.Route { routes[0].Stops[0].Load[0].Quantity = 999; return routes },
	}
	for name, spoil := range spoilers {
		f := newFixture(t, 3)
		NewPrices(f.State, nil).Update(f.State, 30, 0.1)
		before := f.pricedCost(t)
		parts := f.Split(1, &f.random)
		answer, err := parts[0].Task(2000, 0, NewMenu()).Search(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		err = parts[0].Adopt(spoil(answer), 0)
		f.Merge(parts)
		if after := f.pricedCost(t); name == "honest" && (err != nil || after >= before) || name != "honest" && (err == nil || after != before) {
			t.Errorf("%s: cost went from %d to %d, error %v", name, before, after, err)
		}
	}
}

func TestOverlappingSharesStayBelowAnOvershoot(t *testing.T) {
	f := newFixture(t, 2)
	parts := make([]*Part, 32)
	for i := range parts {
		parts[i] = &Part{shares: []share{{to: whole / 32}}}
	}
	overlapShares(parts, 0, &f.random)
	var total int32
	for _, part := range parts {
		total += part.shares[0].to
	}
	if total <= whole || total > 2*whole {
		t.Errorf("the shares add up to %.2f of the whole", float64(total)/whole)
	}
}
