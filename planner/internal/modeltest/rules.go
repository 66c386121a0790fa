package modeltest

import (
	"fmt"
	"math/rand/v2"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Rule adds one of the model's optional rules to a random instance.
type Rule struct {
	Name string
	Add  func(*model.Instance, *rand.Rand)
}

// Rules lists the optional rules. Those that change vehicles come after the one that makes the types.
var Rules = []Rule{
	{"vehicle-types", addVehicleTypes},
	{"weights", addWeights},
	{"returns", addReturns},
	{"waiting", addWaiting},
	{"fleet", addFleet},
	{"site-limits", addSiteLimits},
	{"capacity", addCapacity},
	{"holding", addHolding},
}

// WithRules adds some rules to an instance, and returns it.
func WithRules(in *model.Instance, seed uint64, rules ...Rule) *model.Instance {
	random := rand.New(rand.NewPCG(seed, 2))
	for _, rule := range rules {
		rule.Add(in, random)
	}
	return in
}

func eachVehicle(in *model.Instance, change func(*model.Vehicle)) {
	in.Vehicles = in.VehicleTypes()
	for v := range in.Vehicles {
		change(&in.Vehicles[v])
	}
}

func eachStock(in *model.Instance, change func(stock *model.Stock)) {
	for vertex := range len(in.Depots) + len(in.Customers) {
		for m := range in.Commodities {
			if stock := &in.SiteAt(vertex).Stocks[m]; stock.Used {
				change(stock)
			}
		}
	}
}

func randomQuota(random *rand.Rand, days int, least, most int64) (quota model.Quota) {
	for range days {
		quota = append(quota, least+random.Int64N(most-least+1))
	}
	return quota
}

func addVehicleTypes(in *model.Instance, random *rand.Rand) {
	large, small := in.Truck(), in.Truck()
	small.Length, small.TruckCost, small.StopCost, small.MaxStops = large.Length*3/5, large.TruckCost/3, large.StopCost/2, max(1, in.MaxStops-1)
	for _, commodity := range in.Commodities {
		small.Lengths = append(small.Lengths, random.Int64N(2)*(commodity.Length+1))
	}
	large.CO2PerKm, large.CO2Price = 900, 200
	in.Vehicles = []model.Vehicle{large, small}
	for v := range in.Vehicles {
		in.Vehicles[v].Code = fmt.Sprint("V", v)
	}
	customer := &in.Customers[random.IntN(len(in.Customers))]
	customer.Refuses = []bool{true, false}
}

func addWeights(in *model.Instance, random *rand.Rand) {
	for m := range in.Commodities {
		in.Commodities[m].Weight = 1 + random.Int64N(9)
	}
	eachVehicle(in, func(v *model.Vehicle) { v.Payload = v.Length/2 + random.Int64N(v.Length) })
}

func addReturns(in *model.Instance, random *rand.Rand) {
	eachVehicle(in, func(v *model.Vehicle) { v.Returns, v.MaxDays = true, 2+random.IntN(3) })
}

func addWaiting(in *model.Instance, random *rand.Rand) {
	in.WaitsForClosed, in.Bans = true, make([]bool, in.Days)
	in.Bans[random.IntN(in.Days)] = true
	for c := range in.Customers {
		in.Customers[c].Closed = make([]bool, in.Days)
		in.Customers[c].Closed[random.IntN(in.Days)] = true
	}
	eachVehicle(in, func(v *model.Vehicle) { v.WaitCost, v.WaitsByChoice = random.Int64N(15), true })
}

func addFleet(in *model.Instance, random *rand.Rand) {
	for d := range in.Depots {
		for range in.VehicleTypes() {
			in.Depots[d].Fleet = append(in.Depots[d].Fleet, randomQuota(random, in.Days, 0, 1+int64(len(in.Customers)/12)))
		}
	}
}

func addSiteLimits(in *model.Instance, random *rand.Rand) {
	for vertex := range len(in.Depots) + len(in.Customers) {
		in.SiteAt(vertex).MaxTrucks = randomQuota(random, in.Days, model.NoLimit, 2)
	}
}

func addCapacity(in *model.Instance, random *rand.Rand) {
	eachStock(in, func(stock *model.Stock) {
		stock.Capacity = randomQuota(random, in.Days, stock.Limit[0]/2, 3*stock.Limit[0]/2)
	})
}

func addHolding(in *model.Instance, random *rand.Rand) {
	eachStock(in, func(stock *model.Stock) { stock.HoldingCost = random.Int64N(6) })
}

// Targets is a rule that gives most nights a target or two. The prices are whole, so that costs are.
var Targets = Rule{"targets", func(in *model.Instance, random *rand.Rand) {
	eachStock(in, func(stock *model.Stock) {
		for range 3 * in.Days / 2 {
			target := model.Target{Day: random.IntN(in.Days), Level: random.Int64N(12), Below: float64(random.IntN(8)), Above: float64(random.IntN(4))}
			stock.Targets = append(stock.Targets, target)
		}
	})
}}
