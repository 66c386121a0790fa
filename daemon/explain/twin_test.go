package explain_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/planner"
)

func randomSubject(random *rand.Rand) explain.Subject {
	const days, depots, customers, commodities = 6, 2, 4, 3
	in := &planner.Instance{Days: days, MaxStops: 3, TruckLength: 60, TruckCost: 20, StopCost: 5, KmCost: 1, HoursPerDay: 9}
	series := func(below int64) (s planner.Series) {
		for range days {
			s = append(s, random.Int64N(below))
		}
		return s
	}
	for range commodities {
		in.Commodities = append(in.Commodities, planner.Commodity{Length: 1})
	}
	sites := make([]planner.Site, depots+customers)
	for i := range sites {
		for range commodities {
			sites[i].Stocks = append(sites[i].Stocks, planner.Stock{
				Used: true, Initial: random.Int64N(9), ExcessCost: random.Int64N(5), ShortageCost: random.Int64N(50),
				Flow: series(6), Limit: series(9), Arrivals: series(2),
			})
		}
		in.Km, in.Hours = append(in.Km, make([]int32, len(sites))), append(in.Hours, make([]float64, len(sites)))
		for j := range sites {
			in.Km[i][j], in.Hours[i][j] = random.Int32N(90), 14*random.Float64()
		}
	}
	in.Depots, in.Customers = sites[:depots], sites[depots:]
	var plan planner.Plan
	for range 15 {
		route := planner.Route{Day: random.IntN(days), Depot: random.IntN(depots)}
		for _, customer := range random.Perm(customers)[:1+random.IntN(3)] {
			load := []planner.Item{{Commodity: random.IntN(commodities), Quantity: 1 + random.Int64N(6)}}
			route.Stops = append(route.Stops, planner.Stop{Customer: customer, Load: load})
		}
		if grown := (planner.Plan{Routes: append(plan.Routes, route)}); planner.Evaluate(in, grown).Err() == nil {
			plan = grown
		}
	}
	return explain.Subject{Instance: in, Plan: plan}
}

func TestExplanationsAgreeWithTheEvaluator(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		subject := randomSubject(random)
		explainer := explain.New(subject)
		for i := range subject.Plan.Routes {
			without := planner.Plan{Routes: slices.Delete(slices.Clone(subject.Plan.Routes), i, i+1)}
			if got, want := explainer.Route(i).PlanCostWithout, planner.Evaluate(subject.Instance, without).Cost.Total(); got != want {
				t.Fatalf("cost without route %d is %d, want %d", i, got, want)
			}
		}
		var explained int64
		for _, shortage := range explainer.Shortages() {
			explained += shortage.Cost
		}
		if want := planner.Evaluate(subject.Instance, subject.Plan).Cost.Shortage; explained != want {
			t.Fatalf("shortages add up to %d, want %d", explained, want)
		}
	}
}
