package tariff

import (
	"math/rand/v2"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

// uneven returns an instance whose distances and times keep to no geometry and to no one speed.
func uneven(seed uint64, random *rand.Rand) *model.Instance {
	in := modeltest.Random(seed, modeltest.Shape{Depots: 2, Customers: 5, Commodities: 2, Days: 12, MaxStops: 1 + int(seed%4), Operations: seed%2 == 0})
	for _, rule := range modeltest.Rules {
		if random.IntN(2) == 0 {
			modeltest.WithRules(in, seed, rule)
		}
	}
	for v := range in.Vehicles {
		in.Vehicles[v].WaitsByChoice = in.Vehicles[v].WaitsByChoice && random.IntN(2) == 0
	}
	for from, row := range in.Km {
		for to := range row {
			row[to] *= 1 + random.Int32N(3)
			in.Hours[from][to] *= 0.5 + 2*random.Float64()
		}
	}
	return in
}

func randomRoute(in *model.Instance, random *rand.Rand) model.Route {
	route := model.Route{Day: random.IntN(in.Days), Depot: random.IntN(len(in.Depots)), Vehicle: random.IntN(max(1, len(in.Vehicles)))}
	for _, c := range random.Perm(len(in.Customers))[:1+random.IntN(in.MaxStops)] {
		load := []model.Item{{Commodity: random.IntN(len(in.Commodities)), Quantity: random.Int64N(2) * random.Int64N(12)}}
		route.Stops = append(route.Stops, model.Stop{Customer: c, Wait: max(0, random.IntN(8)-5), Load: load})
	}
	return route
}

func TestNoRouteCostsLessThanTheTariffOfAnyOfItsVisits(t *testing.T) {
	var visits, exact int
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 3))
		in := uneven(seed, random)
		tariffs, err := New(t.Context(), in, model.Project(in, model.Plan{}), 2)
		if err != nil {
			t.Fatal(err)
		}
		for range 1000 {
			route := randomRoute(in, random)
			if len(model.CheckRoute(in, route)) > 0 {
				continue
			}
			tariff, share := &tariffs[route.Vehicle], 0.0
			cost := float64(in.RouteCost(route) - int64(len(route.Stops)-1)*in.VehicleOf(route).StopCost)
			for i, arrival := range in.ArrivalDays(route) {
				stop := route.Stops[i]
				price, possible := tariff.Price(&tariff.Lanes[stop.Customer][route.Depot], route.Day, arrival)
				share += float64(stop.Load[0].Quantity) * tariff.Sizes[stop.Load[0].Commodity]
				if !possible || price > cost || share > 1+1e-9 {
					t.Fatalf("seed %d, stop %d of %+v: possible %v at %v for a cost of %v, share %v", seed, i, route, possible, price, cost, share)
				}
				visits++
				if price == cost {
					exact++
				}
			}
		}
	}
	if visits < 10_000 || exact < visits/10 {
		t.Errorf("%d of %d visits are priced exactly", exact, visits)
	}
}

func TestADelayCostsTheDetourThatTheStopLimitAllows(t *testing.T) {
	// The depot and the first customer are neighbours, and the second customer is a day away from both.
	in := modeltest.Random(1, modeltest.Shape{Depots: 1, Customers: 2, Commodities: 1, Days: 9, MaxStops: 2})
	in.TruckCost, in.StopCost, in.HoursPerDay = 0, 0, 7
	in.Km, in.Hours = [][]int32{{0, 0, 350}, {0, 0, 350}, {350, 350, 0}}, [][]float64{{0, 0, 7}, {0, 0, 7}, {7, 7, 0}}
	tariffs, err := New(t.Context(), in, model.Project(in, model.Plan{}), 1)
	if err != nil {
		t.Fatal(err)
	}
	prices := tariffs[0].Lanes[0][0].Prices
	if len(prices) != 3 || prices[0] != 0 || prices[2] != 700 {
		t.Errorf("the prices by delay are %v", prices)
	}
}
