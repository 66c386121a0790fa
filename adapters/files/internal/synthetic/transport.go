package synthetic

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/backhaul/backhaul/planner"
)

// The types of truck, by their index in the instance.
const (
	mega = iota
	rigid
	spot
)

const cents = 100

// AddTransport gives a Continent three types of truck, weights, fleets, docks, capacities and closed
// weekends. It draws from a stream of its own, so the sites and their forecasts stay those of the seed.
func AddTransport(in *planner.Instance, seed uint64) {
	b := builder{random: rand.New(rand.NewPCG(seed, 1)), in: in}
	b.countInCents()
	b.addVehicles()
	for d := range in.Depots {
		b.addFleet(&in.Depots[d])
	}
	for c := range in.Customers {
		b.addDock(&in.Customers[c])
	}
	b.closeWeekends()
}

func (b *builder) countInCents() {
	in := b.in
	in.Scale.Money, in.Scale.Currency = 2, "EUR"
	in.TruckCost, in.StopCost, in.KmCost = cents*in.TruckCost, cents*in.StopCost, cents*in.KmCost
	for _, site := range slices.Concat(in.Depots, in.Customers) {
		for m := range site.Stocks {
			site.Stocks[m].ExcessCost *= cents
			site.Stocks[m].ShortageCost *= cents
		}
	}
}

// addVehicles makes the plants' own trucks the cheaper ones, although they must come back. Weights are in
// kilograms, and the heaviest packaging fills a truck's payload before its floor.
func (b *builder) addVehicles() {
	in := b.in
	in.Vehicles = []planner.Vehicle{
		mega:  {Code: "MEGA", Length: truckLength, Payload: 24_000, TruckCost: 100_00, StopCost: 35_00, KmCost: 42, CO2PerKm: 850, MaxStops: 4, MaxDays: 4, Returns: true},
		rigid: {Code: "RIGID", Length: 7200, Payload: 7500, TruckCost: 60_00, StopCost: 25_00, KmCost: 32, CO2PerKm: 520, MaxStops: 4, MaxDays: 2, Returns: true},
		spot:  {Code: "SPOT", Length: truckLength, Payload: 24_000, TruckCost: in.TruckCost, StopCost: in.StopCost, KmCost: in.KmCost, CO2PerKm: 900},
	}
	for v := range in.Vehicles {
		in.Vehicles[v].WaitCost, in.Vehicles[v].WaitsByChoice, in.Vehicles[v].CO2Price = 150_00, true, 85_00
	}
	in.TruckCost, in.StopCost, in.KmCost = in.Vehicles[0].TruckCost, in.Vehicles[0].StopCost, in.Vehicles[0].KmCost
	for m := range in.Commodities {
		commodity := &in.Commodities[m]
		commodity.Weight = int64(float64(commodity.Length) * b.between(0.4, 2.2))
		// A mega trailer is higher, and takes one more layer.
		in.Vehicles[mega].Lengths = append(in.Vehicles[mega].Lengths, commodity.Length*4/5)
	}
}

// addFleet gives a plant mega trailers for about a third of what it releases, and a small truck or two.
func (b *builder) addFleet(depot *planner.Site) {
	var floor int64
	for m, stock := range depot.Stocks {
		floor += stock.Flow.Sum() * b.in.Commodities[m].Length
	}
	trucksPerWorkingDay := float64(floor) / truckLength / float64(b.in.Days) * 7 / 5
	depot.Fleet = []planner.Quota{
		mega: b.everyDay(int64(math.Ceil(trucksPerWorkingDay / 3))), rigid: b.everyDay(1 + b.random.Int64N(2)), spot: nil,
	}
}

func (b *builder) addDock(customer *planner.Site) {
	if b.random.Float64() < 0.15 {
		customer.Refuses = []bool{mega: true, spot: false}
	}
	if b.random.Float64() < 0.5 {
		customer.MaxTrucks = b.everyDay(1 + b.random.Int64N(2))
	}
	for m := range customer.Stocks {
		if stock := &customer.Stocks[m]; stock.Used {
			stock.Capacity, stock.HoldingCost = b.everyDay(stock.Limit.At(0)*3/2), 1+stock.ExcessCost/200
		}
	}
}

func (b *builder) everyDay(limit int64) planner.Quota {
	return slices.Repeat(planner.Quota{limit}, b.in.Days)
}

// closeWeekends also bans driving on Sundays.
func (b *builder) closeWeekends() {
	const saturday, sunday = 5, 6
	in := b.in
	in.WaitsForClosed = true
	if in.Days <= saturday {
		return
	}
	closed, banned := make([]bool, in.Days), make([]bool, in.Days)
	for day := range closed {
		closed[day], banned[day] = day%7 >= saturday, day%7 == sunday
	}
	if in.Days > sunday {
		in.Bans = banned
	}
	for vertex := range len(in.Depots) + len(in.Customers) {
		in.SiteAt(vertex).Closed = slices.Clone(closed)
	}
}
