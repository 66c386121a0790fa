package anneal

import (
	"fmt"
	"reflect"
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
	f.search(t, 1, 300, 0.3)
	if seed%2 == 1 {
		plan := f.Plan()
		for i := range plan.Routes {
			plan.Routes[i].ID = fmt.Sprint("r", i)
		}
		f.previous, f.prices = plan.Routes, model.Stability{Days: 2, ChangePrice: 30, ReloadPrice: 7, SoftDays: 2, SoftPercent: 45}
		f.State = NewState(network, model.Plan{Routes: plan.Routes[1:]}, f.previous, f.prices)
	}
	return f
}

func (f *fixture) search(t *testing.T, workers int, work int64, temperature float64) {
	t.Helper()
	if err := f.Search(Stint{Workers: workers, Threads: 2, Work: work, Temperature: temperature}, NewMenu(), &f.random); err != nil {
		t.Fatal(err)
	}
}

// lonePart returns a part that has the whole state to itself.
func (f *fixture) lonePart() *Part {
	part := f.hire(1)[0]
	f.grow(40)
	part.random = f.random
	part.claim(share{count: 1})
	return part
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
		rows := f.depot(int32(i))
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
		part := f.lonePart()
		before := cost()
		for i := range 12 * optionCount {
			option := i % optionCount
			part.focus = noSlot
			// Heat opens routes, and cold closes them.
			delta, accepted := part.try(option, f.trucks(float64(1-i/optionCount%2)))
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

func TestWorkersNeverRaiseTheCostOfADescent(t *testing.T) {
	for seed := range uint64(30) {
		f := newFixture(t, seed)
		first := f.plainCost(t)
		for before, stint := first, 0; stint < 20; stint++ {
			f.search(t, 2+int(seed%7), 60, 0)
			after := f.plainCost(t)
			if after > before {
				t.Fatalf("seed %d: the cost went from %d to %d", seed, before, after)
			}
			before = after
		}
		if f.plainCost(t) == first {
			t.Errorf("seed %d: the workers gained nothing", seed)
		}
	}
}

func TestCopiesCatchUpWithTheState(t *testing.T) {
	for seed := range uint64(30) {
		f := newFixture(t, seed)
		prices := NewPrices(f.State, nil)
		for stint := range 6 {
			if stint%3 == 1 {
				prices.Update(f.State, 0.2, 0.1)
			} else if stint == 3 {
				f.MakeStrict()
			}
			f.search(t, 4, 300, 0.3)
		}
		for _, p := range f.parts[1:] {
			p.catchUp(f.State, false)
			if !reflect.DeepEqual(p.Plan(), f.Plan()) || p.driving != len(f.Plan().Routes) || p.strict != f.strict ||
				!slices.Equal(p.customerRows, f.customerRows) || !slices.Equal(p.depotRows, f.depotRows) ||
				!slices.Equal(p.demandCosts, f.demandCosts) || !slices.Equal(p.supplyCosts, f.supplyCosts) {
				t.Fatalf("seed %d: a copy differs from the state", seed)
			}
		}
	}
}

func TestRegionsHoldEveryRouteAndCustomerOnce(t *testing.T) {
	for seed := range uint64(30) {
		f := newFixture(t, seed)
		var whole, all, one region
		f.cut(share{count: 1}, &whole)
		count, turn := 2+int(seed%5), f.random.Next()
		for index := range count {
			f.cut(share{index, count, turn}, &one)
			all.customers, all.starts = append(all.customers, one.customers...), append(all.starts, one.starts...)
		}
		slices.Sort(all.customers)
		slices.Sort(all.starts)
		if !slices.Equal(all.customers, slices.Sorted(slices.Values(f.tour))) ||
			!slices.Equal(all.starts, slices.Sorted(slices.Values(whole.starts))) || len(all.starts) != len(f.Plan().Routes) {
			t.Fatalf("seed %d: the regions hold %v", seed, all)
		}
	}
}

func TestTimelinesFollowTheRoutesThroughPricedStepsAndTrimming(t *testing.T) {
	overdrawn := 0
	for seed := range uint64(30) {
		f := newFixture(t, seed)
		prices := NewPrices(f.State, nil)
		for range 5 {
			prices.Update(f.State, 0.2, 0.1)
			f.search(t, 3, 300, 0.2)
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
	part := f.lonePart()
	search := func(work int64) {
		part.beginStep(work)
		part.searchUntil(0, 0.1, menu)
	}
	search(20_000)
	// A list of visits may still outgrow its capacity now and then.
	if allocations := testing.AllocsPerRun(1, func() { search(10_000) }); allocations > 10 {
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
		loan := f.Lend(1, 1, &f.random)[0]
		answer, err := loan.Task(2000, 0, NewMenu(), &f.random).Search(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		err = loan.Adopt(spoil(answer), 0)
		if after := f.pricedCost(t); name == "honest" && (err != nil || after >= before) || name != "honest" && (err == nil || after != before) {
			t.Errorf("%s: cost went from %d to %d, error %v", name, before, after, err)
		}
	}
}

func TestWorkersLeaveLentRoutesAlone(t *testing.T) {
	for seed := range uint64(30) {
		f := newFixture(t, seed)
		NewPrices(f.State, nil).Update(f.State, 1, 0.1)
		loans := f.Lend(2, 3, &f.random)
		before := f.Clone()
		f.search(t, 2, 1000, 0.5)
		for _, loan := range loans {
			for _, index := range loan.starts {
				if !f.sameTruck(&f.routes[index].truck, &before.routes[index].truck) {
					t.Fatalf("seed %d: a lent route changed", seed)
				}
			}
			loan.End()
		}
		if f.search(t, 2, 300, 0.5); f.driving != len(f.Plan().Routes) || len(f.tour) != len(f.wholeTour) {
			t.Errorf("seed %d: something lent never came back", seed)
		}
	}
}

func TestLoansTogetherSeeNoMoreThanADepotHas(t *testing.T) {
	f := newFixture(t, 2)
	NewPrices(f.State, nil).Update(f.State, 1, 0.1)
	loans := f.Lend(5, 6, &f.random)
	for depot := range f.depots {
		var total float64
		for _, loan := range loans {
			total += loan.portions[depot]
		}
		if total <= 0 || total > 1.000001 {
			t.Errorf("depot %d: the portions add up to %.2f", depot, total)
		}
	}
}
