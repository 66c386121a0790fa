package flow

import "github.com/backhaul/backhaul/planner/internal/model"

// StockCost adds up a projection's excess and shortage costs.
func StockCost(projection model.Projection) int64 {
	var cost int64
	for _, sites := range [][][]model.Timeline{projection.Depots, projection.Customers} {
		for _, timelines := range sites {
			for m := range timelines {
				cost += timelines[m].ExcessCost + timelines[m].ShortageCost
			}
		}
	}
	return cost
}

// CustomerCost prices a customer's stock, given each day's deliveries.
func CustomerCost(stock *model.Stock, delivered []int64) int64 {
	level := stock.Initial
	var short, excess int64
	for day, quantity := range delivered {
		level -= stock.Flow.At(day)
		short += max(0, -level)
		level = max(0, level) + quantity + stock.Arrivals.At(day)
		excess += max(0, level-stock.Limit.At(day))
	}
	return short*stock.ShortageCost + excess*stock.ExcessCost
}

// DepotCost prices a depot's stock, given each day's shipments, and reports whether the stock suffices.
func DepotCost(stock *model.Stock, shipped []int64) (int64, bool) {
	level := stock.Initial
	var excess int64
	for day, quantity := range shipped {
		level += stock.Flow.At(day) - quantity
		if level < 0 {
			return 0, false
		}
		excess += max(0, level-stock.Limit.At(day))
	}
	return excess * stock.ExcessCost, true
}
