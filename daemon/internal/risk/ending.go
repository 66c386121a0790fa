package risk

import (
	"math"

	"github.com/backhaul/backhaul/planner"
)

// Day is a customer's stock on a day after the horizon.
type Day struct {
	Demand float64
	Limit  int64
}

const (
	// endShare of its transport is the value of a unit left at the end. Below 1, no truck goes for that alone.
	endShare = 0.97
	// earlyShare of its transport is the price of each night that a unit waits at the customer. It makes
	// trucks leave late where all else is equal, when more is known and more can be loaded.
	earlyShare = 0.005
)

// valueEnding credits the stock left after the last night with the transport that it saves later, as far
// as it will be used before its storage costs half as much.
func valueEnding(stock *planner.Stock, days int, transport float64, after []Day) {
	value := min(mul(endShare, transport), mul(0.9, float64(stock.ShortageCost)))
	for day := range days {
		addTarget(stock, day, 0, 0, rounded(mul(earlyShare, value)))
	}
	need, room := 0.0, math.Inf(1)
	for i, day := range after {
		nights := float64(2 * (i + 1))
		if mul(nights, float64(stock.HoldingCost)) > value {
			break
		}
		need += day.Demand
		if mul(nights, float64(stock.ExcessCost)) > value {
			room = min(room, need+float64(day.Limit))
		}
	}
	if level := int64(min(need, room, planner.MaxQuantity)); level > 0 {
		addTarget(stock, days-1, level, rounded(value), 0)
	}
}
