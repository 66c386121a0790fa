package risk

import (
	"math"

	"github.com/backhaul/backhaul/daemon/internal/forecast"
	"github.com/backhaul/backhaul/planner"
)

// AddedCost returns what errors and late trucks add to a plan's cost, on average, in the instance's money.
func (u *Uncertainty) AddedCost(in *planner.Instance, projection planner.Projection) int64 {
	var added float64
	for vertex := range len(in.Depots) + len(in.Customers) {
		for m := range in.Commodities {
			stock, outlook := &in.SiteAt(vertex).Stocks[m], u.Outlooks[vertex*len(in.Commodities)+m]
			switch customer := vertex - len(in.Depots); {
			case outlook == nil:
			case customer < 0:
				added += addedExcess(stock, &projection.Depots[vertex][m], outlook, depotWindow)
			default:
				timeline := &projection.Customers[customer][m]
				added += addedExcess(stock, timeline, outlook, customerWindow) + u.addedShortage(stock, timeline, outlook)
			}
		}
	}
	return int64(math.Round(min(added, 1e17)))
}

func addedExcess(stock *planner.Stock, timeline *planner.Timeline, outlook *forecast.Outlook, window int) (cost float64) {
	for day, level := range timeline.Evening {
		if timeline.Short.At(day) == 0 {
			gap := math.Abs(float64(level - stock.Limit.At(day)))
			cost += mul(float64(stock.ExcessCost), meanExcess(gap, deviation(outlook, day, window)))
		}
	}
	return cost
}

// addedShortage looks at the low points: the last morning before each delivery, and the last of the horizon.
func (u *Uncertainty) addedShortage(stock *planner.Stock, timeline *planner.Timeline, outlook *forecast.Outlook) float64 {
	var lost float64
	days := len(timeline.Evening)
	for day, margin := range margins(stock, timeline) {
		if !delivers(stock, timeline, day) && day < days-1 {
			continue
		}
		m := morningOf(stock, days, day, outlook, u.Late)
		lost += meanExcess(math.Abs(margin), m.deviation) + mul(m.late, max(0, m.nextDemand-max(0, margin)))
	}
	return mul(lost, float64(stock.ShortageCost))
}

// Chances returns, by day, the chance that some of a customer's demand for a commodity is lost. It is nil
// for a stock with no forecast.
func (u *Uncertainty) Chances(in *planner.Instance, projection planner.Projection, customer, commodity int) (chances []float64) {
	stock, timeline := &in.Customers[customer].Stocks[commodity], &projection.Customers[customer][commodity]
	outlook := u.Outlooks[in.Vertex(customer)*len(in.Commodities)+commodity]
	if outlook == nil {
		return nil
	}
	all := margins(stock, timeline)
	for day, margin := range all {
		var chance float64
		if demand := float64(stock.Flow.At(day)); demand > 0 {
			spread := deviation(outlook, day, customerWindow)
			chance = exceeds(margin+0.5, spread)
			if day > 0 && delivers(stock, timeline, day-1) {
				chance = mul(1-u.Late, chance) + mul(u.Late, exceeds(max(0, all[day-1])-demand+0.5, spread))
			}
		}
		chances = append(chances, chance)
	}
	return chances
}

// margins returns what is left after each morning's demand, or minus what has been lost since the last delivery.
func margins(stock *planner.Stock, timeline *planner.Timeline) (all []float64) {
	margin := stock.Initial
	for day, evening := range timeline.Evening {
		margin -= stock.Flow.At(day)
		all = append(all, float64(margin))
		if delivers(stock, timeline, day) {
			margin = evening
		}
	}
	return all
}

func delivers(stock *planner.Stock, timeline *planner.Timeline, day int) bool {
	return timeline.Moved.At(day)+stock.Arrivals.At(day) > 0
}
