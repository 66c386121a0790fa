package risk

import (
	"math"

	"github.com/backhaul/backhaul/daemon/internal/forecast"
	"github.com/backhaul/backhaul/planner"
)

const (
	// bufferShare of the computed worth of a buffer is what simulations found best. A later truck can
	// often still help, and a buffer is counted at each low point although it is used only once.
	bufferShare = 0.6
	// reserveShare of what a lost unit costs is the price of a depot's truck leaving without it.
	reserveShare = 0.04
	// Each target slows the search, so chances and deviations below these get none.
	leastChance, leastDeviation = 0.003, 0.2
)

// addBuffers prices each night's stock by the chance that it runs out on the next morning and not before.
// Two steps above that morning's demand stand for the smooth curve.
func addBuffers(stock *planner.Stock, days int, outlook *forecast.Outlook, late, gain float64) {
	for day := 1; gain > 0 && day < days; day++ {
		m := morningOf(stock, days, day, outlook, late)
		first := max(1, whole(m.deviation))
		second := max(first+1, whole(mul(2, m.deviation)))
		if late > 0.02 {
			second = max(second, whole(m.nextDemand+m.deviation))
		}
		near, far := m.meanChance(0, first), m.meanChance(first, second)
		if near < leastChance {
			continue
		}
		nearPrice, farPrice := rounded(mul(mul(bufferShare, gain), near)), 0.0
		if far >= leastChance {
			farPrice = min(nearPrice, rounded(mul(mul(bufferShare, gain), far)))
		}
		demand := stock.Flow.At(day)
		addTarget(stock, day-1, demand+second, farPrice, 0)
		addTarget(stock, day-1, demand+first, nearPrice-farPrice, 0)
		if demand > 0 {
			// Below the demand, the shortage cost takes over.
			addTarget(stock, day-1, demand, -nearPrice, 0)
		}
	}
}

// morning is the uncertainty of a customer's stock when a day's demand comes.
type morning struct {
	demand, nextDemand float64
	// deviation is that of the stock after the demand, and before that of the night's stock.
	deviation, before float64
	late              float64
}

func morningOf(stock *planner.Stock, days, day int, outlook *forecast.Outlook, late float64) morning {
	m := morning{
		demand: float64(stock.Flow.At(day)), late: late,
		deviation: deviation(outlook, day, customerWindow), before: deviation(outlook, day-1, customerWindow-1),
	}
	if day+1 < days {
		m.nextDemand = float64(stock.Flow.At(day + 1))
	}
	return m
}

// chanceShort returns the chance that demand is lost, given the units that the plan has left after it. If
// that evening's truck is late, they must last for the next morning too.
func (m *morning) chanceShort(margin float64) float64 {
	return mul(1-m.late, exceeds(margin+0.5, m.deviation)) + mul(m.late, exceeds(margin+0.5-m.nextDemand, m.deviation))
}

// meanChance returns the chance of running out on this morning and not before, over some margins.
func (m *morning) meanChance(from, to int64) (chance float64) {
	const samples = 4
	for i := range samples {
		margin := math.Floor(float64(from) + mul(float64(to-from), (float64(i)+0.5)/samples))
		chance += max(0, m.chanceShort(margin)-exceeds(margin+0.5+m.demand, m.before))
	}
	return chance / samples
}

// smoothExcess spreads the start of the excess cost over three steps around each night's limit.
func smoothExcess(stock *planner.Stock, days int, outlook *forecast.Outlook, window int) {
	for day := 0; stock.ExcessCost > 0 && day < days; day++ {
		spread := deviation(outlook, day, window)
		if spread < leastDeviation {
			continue
		}
		// The steps give the right mean for a stock that is planned to be just at its limit.
		step, limit := max(1, whole(mul(1.3, spread))), stock.Limit.At(day)
		price := rounded(mul(float64(stock.ExcessCost), min(mul(0.4, spread)/float64(step), exceeds(0.5, spread))))
		addTarget(stock, day, limit-step, 0, price)
		addTarget(stock, day, limit, 0, mul(-2, price))
		addTarget(stock, day, limit+step, 0, price)
	}
}

// addReserve asks a depot to keep a little back for releases that fall short.
func addReserve(stock *planner.Stock, days int, outlook *forecast.Outlook, gain float64) {
	for day := range days {
		if spread := deviation(outlook, day, depotWindow); spread >= leastDeviation {
			level := max(1, whole(spread))
			addTarget(stock, day, level, rounded(mul(mul(reserveShare, gain), exceeds(float64(level)/2, spread))), 0)
		}
	}
}
