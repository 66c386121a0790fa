package flow

import (
	"context"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

func network(seed uint64) *model.Instance {
	return modeltest.Random(seed, modeltest.Shape{
		Depots: 3, Customers: 12, Commodities: 3, Days: []int{1, 6, 10, model.MaxDays}[seed%4], MaxStops: 3, Operations: true,
	})
}

func mustBeFeasible(t *testing.T, in *model.Instance, plan model.Plan, err error) {
	t.Helper()
	if err == nil {
		err = model.Evaluate(in, plan).Err()
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestGraphPricesAnyShipmentsAsTheEvaluatorDoes(t *testing.T) {
	for seed := range uint64(400) {
		in, random := network(seed), rand.New(rand.NewPCG(seed, 2))
		in.Hours = nil
		m := random.IntN(len(in.Commodities))
		var days Days
		var plan model.Plan
		for range 1 + random.IntN(4) {
			day, load := random.IntN(in.Days), []model.Item{{Commodity: m, Quantity: random.Int64N(20)}}
			days, plan.Routes = days.With(day), append(plan.Routes, model.Route{Day: day, Stops: []model.Stop{{Load: load}}})
		}
		idle, g := model.Project(in, model.Plan{}), NewGraph(in.Days)
		depot := g.AddDepot(&in.Depots[0].Stocks[m], &idle.Depots[0][m], days)
		customer := g.AddCustomer(&in.Customers[0].Stocks[m], &idle.Customers[0][m], days)
		for _, route := range plan.Routes {
			arc := g.AddArc(depot.Node(route.Day), customer.Node(route.Day), Unlimited, 0)
			g.Arcs[arc].Flow = route.Stops[0].Load[0].Quantity
		}
		projection, enough := model.Project(in, plan), true
		for _, stock := range projection.Depots[0][m].Evening {
			enough = enough && stock >= 0
		}
		if g.Settle() != enough {
			t.Fatalf("seed %d: the depot has enough: %v, the graph disagrees", seed, enough)
		}
		if want := float64(StockCost(projection) - StockCost(idle)); enough && g.Cost() != want {
			t.Fatalf("seed %d: the graph says %v, the evaluator %v", seed, g.Cost(), want)
		}
	}
}

func TestInitialPlanIsFeasibleAndTheSameOnAnyThreads(t *testing.T) {
	for seed := range uint64(24) {
		in := network(seed)
		in.Commodities[0].Length += in.TruckLength * int64(seed%3/2)
		alone, err := Extend(t.Context(), in, model.Plan{}, FullTrucks(in), 1)
		mustBeFeasible(t, in, alone, err)
		if together, _ := Extend(t.Context(), in, model.Plan{}, FullTrucks(in), 3); !reflect.DeepEqual(alone, together) {
			t.Fatalf("seed %d: the plan depends on threads", seed)
		}
	}
}

func TestPartsAndExtensionsNeverOverdrawADepot(t *testing.T) {
	for seed := range uint64(24) {
		in := network(seed)
		// A pinned truck takes the first depot's opening stock on the last day.
		for _, stock := range in.Depots[0].Stocks {
			if stock.Flow != nil {
				stock.Flow[in.Days-1] = -stock.Initial
			}
		}
		inParts, _, err := directPlan(t.Context(), in, model.Plan{}, FullTrucks(in), 1, 2, 1)
		mustBeFeasible(t, in, inParts, err)
		extended, err := Extend(t.Context(), in, inParts, FullTrucks(in), 1)
		mustBeFeasible(t, in, extended, err)
	}
}

func TestInitialPlanTakesQuantitiesInTheMillions(t *testing.T) {
	const scale = 1_000_000
	in := network(2)
	change := func() (sum float64) {
		all, _ := Relax(t.Context(), in, model.Project(in, model.Plan{}), []Tariff{directTariff(in, FullTrucks(in))}, 1)
		for _, relaxed := range all {
			sum += relaxed.Change
		}
		return sum
	}
	small := change()
	in.TruckLength, in.TruckCost, in.StopCost, in.KmCost = in.TruckLength*scale, in.TruckCost*scale, in.StopCost*scale, scale
	for _, site := range append(in.Depots, in.Customers...) {
		for m := range site.Stocks {
			stock := &site.Stocks[m]
			stock.Initial *= scale
			for _, series := range []model.Series{stock.Flow, stock.Limit, stock.Arrivals} {
				for day := range series {
					series[day] *= scale
				}
			}
		}
	}
	plan, err := Extend(t.Context(), in, model.Plan{}, FullTrucks(in), 1)
	mustBeFeasible(t, in, plan, err)
	if large := change(); small == 0 || large/scale < small-0.001 || large/scale > small+0.001 {
		t.Errorf("the change in cost goes from %v to %v", small, large)
	}
}

func TestInitialPlanEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Extend(ctx, network(1), model.Plan{}, FullTrucks(network(1)), 1); err == nil {
		t.Error("no error")
	}
}

func TestPackingPutsLongItemsFirstAndFillsTheGaps(t *testing.T) {
	in := &model.Instance{TruckLength: 10, Commodities: []model.Commodity{{Length: 2}, {Length: 7}}}
	item := func(commodity int, quantity int64) model.Item {
		return model.Item{Commodity: commodity, Quantity: quantity}
	}
	var loads [][]model.Item
	for _, route := range AppendTrucks(nil, in, 0, 0, 0, []model.Item{item(0, 5), item(1, 2)}) {
		loads = append(loads, route.Stops[0].Load)
	}
	if want := [][]model.Item{{item(0, 1), item(1, 1)}, {item(0, 1), item(1, 1)}, {item(0, 3)}}; !reflect.DeepEqual(loads, want) {
		t.Errorf("got %v, want %v", loads, want)
	}
}

func BenchmarkInitialPlan(b *testing.B) {
	in := modeltest.Random(1, modeltest.Shape{Depots: 20, Customers: 300, Commodities: 4, Days: 21, MaxStops: 3})
	for b.Loop() {
		if _, err := Extend(b.Context(), in, model.Plan{}, FullTrucks(in), 1); err != nil {
			b.Fatal(err)
		}
	}
}
