package synthetic

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/backhaul/backhaul/planner"
)

// Tighten gives a Continent the stocks, limits and prices of a car maker's real network: about a day of
// stock, little room, too few of most commodities, and dear storage for about half of them.
func Tighten(in *planner.Instance, seed uint64) {
	b := builder{random: rand.New(rand.NewPCG(seed, 2)), in: in}
	for m, commodity := range in.Commodities {
		// This is the price of a truckload above a customer's limit for one night. A depot pays half.
		excess := b.between(80, 200)
		if b.random.Float64() < 0.55 {
			excess = b.between(2400, 5000)
		}
		excess *= float64(commodity.Length) / truckLength
		for c := range in.Customers {
			b.setRoom(&in.Customers[c].Stocks[m], b.between(0.5, 1.5), b.between(4, 10), excess)
		}
		released := b.between(0.6, 1.15)
		for d := range in.Depots {
			stock := &in.Depots[d].Stocks[m]
			stock.Flow = b.workingDays(released*b.perWorkingDay(stock.Flow), 0.25)
			b.setRoom(stock, b.between(0.3, 2), b.between(2.2, 3), excess/2)
		}
	}
}

// setRoom takes the initial stock and the limit in working days of the stock's flow.
func (b *builder) setRoom(stock *planner.Stock, initial, limit, excess float64) {
	stock.ExcessCost = int64(math.Ceil(excess))
	if stock.Limit != nil {
		daily := b.perWorkingDay(stock.Flow)
		stock.Initial = int64(math.Round(initial * daily))
		stock.Limit = slices.Repeat(planner.Series{max(1, int64(math.Ceil(limit*daily)))}, b.in.Days)
	}
}

func (b *builder) perWorkingDay(flow planner.Series) float64 {
	return float64(flow.Sum()) / float64(b.in.Days/7*5+min(5, b.in.Days%7))
}
