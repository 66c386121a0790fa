package risk

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/backhaul/backhaul/daemon/internal/forecast"
	"github.com/backhaul/backhaul/planner"
)

func TestTheNormalTableAgreesWithTheErrorFunction(t *testing.T) {
	for z := -5.0; z < 5; z += 0.07 {
		chance := math.Erfc(z/math.Sqrt2) / 2
		mean := math.Exp(-z*z/2)/math.Sqrt(2*math.Pi) - z*chance
		if math.Abs(exceeds(3*z, 3)-chance) > 0.003 || z >= 0 && math.Abs(meanExcess(3*z, 3)/3-mean) > 0.006 {
			t.Errorf("at %.2f deviations: chance %v, want %v; mean %v, want %v", z, exceeds(3*z, 3), chance, meanExcess(3*z, 3)/3, mean)
		}
	}
}

// oneCustomer needs 100 a day for a week, give or take 20.
func oneCustomer(initial int64) (*planner.Instance, *Uncertainty) {
	const days = 7
	in := &planner.Instance{
		Days: days, MaxStops: 1, TruckLength: 1000, TruckCost: 500, Commodities: []planner.Commodity{{Length: 1}},
		Depots: []planner.Site{{Stocks: []planner.Stock{{Initial: 5000}}}},
		Customers: []planner.Site{{Stocks: []planner.Stock{{
			Used: true, Initial: initial, ShortageCost: 50, ExcessCost: 2,
			Flow: slices.Repeat(planner.Series{100}, days), Limit: slices.Repeat(planner.Series{600}, days),
		}}}},
		Km: [][]int32{{0, 0}, {0, 0}},
	}
	history := &forecast.History{
		Vintages: []forecast.Vintage{{Quantities: slices.Repeat([]float32{100}, days)}}, StatedError: slices.Repeat([]float64{0.2}, days),
	}
	history.Forget()
	return in, &Uncertainty{Outlooks: map[int]*forecast.Outlook{1: &forecast.Learn([]*forecast.History{history})[0]}}
}

// sampled is the slow twin of AddedCost and Chances: it plays many wrong forecasts.
func sampled(in *planner.Instance) (added, lastDayChance float64) {
	const samples = 4000
	random, stock := rand.New(rand.NewPCG(1, 2)), &in.Customers[0].Stocks[0]
	planned := planner.Evaluate(in, planner.Plan{}).Cost.Total()
	for range samples {
		for day := range stock.Flow {
			stock.Flow[day] = int64(math.Round(100 + 20*random.NormFloat64()))
		}
		added += float64(planner.Evaluate(in, planner.Plan{}).Cost.Total()-planned) / samples
		lastDayChance += float64(min(1, planner.Project(in, planner.Plan{}).Customers[0][0].Short[in.Days-1])) / samples
	}
	return added, lastDayChance
}

func TestTheExpectedCostAndChancesAgreeWithSampling(t *testing.T) {
	for _, initial := range []int64{650, 700, 750, 800} {
		in, u := oneCustomer(initial)
		projection := planner.Project(in, planner.Plan{})
		added, chance := float64(u.AddedCost(in, projection)), u.Chances(in, projection, 0, 0)[in.Days-1]
		if wantAdded, wantChance := sampled(in); math.Abs(added-wantAdded) > 20+0.15*wantAdded || math.Abs(chance-wantChance) > 0.03 {
			t.Errorf("with %d in stock: %v added at a chance of %.3f, and sampling gives %.0f and %.3f", initial, added, chance, wantAdded, wantChance)
		}
	}
}

func TestABufferIsKeptOnlyWhereStockIsPlentiful(t *testing.T) {
	delivered := func(depotStock int64) (quantity int64) {
		in, u := oneCustomer(300)
		in.Depots[0].Stocks[0].Initial = depotStock
		u.AddTargets(in, func(int, int) []Day { return nil })
		result, err := planner.Solve(t.Context(), in, planner.Options{Work: 5000})
		if err != nil || result.Cost.Shortage > 0 {
			t.Fatalf("got %+v, %v", result.Cost, err)
		}
		return planner.Project(in, result.Plan).Customers[0][0].Moved.Sum()
	}
	if plentiful, scarce := delivered(5000), delivered(590); plentiful < 450 || plentiful > 550 || scarce != 400 {
		t.Errorf("the need is 400; %d is delivered from plenty, and %d from little", plentiful, scarce)
	}
}
