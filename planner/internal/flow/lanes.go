package flow

import (
	"iter"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Tariff says what the relaxation charges for shipping with one type of vehicle. A unit pays its size
// times the price of its lane.
type Tariff struct {
	// Sizes is indexed by commodity. Zero means that the vehicle cannot take it.
	Sizes []float64
	// Lanes is indexed [customer][depot].
	Lanes [][]Lane
	// Idle counts, for each day, the earlier nights on which a truck may have had to stand still. They
	// delay a shipment at no charge.
	Idle []int
}

// Lane is how a depot's trucks reach a customer.
type Lane struct {
	// The journey takes from Soonest to Latest nights.
	Soonest, Latest int
	// Prices is indexed by the nights of delay beyond Soonest. A lane with none is closed.
	Prices []float64
}

// Price returns a lane's price from one day to another, and whether a truck can take that long.
func (t *Tariff) Price(lane *Lane, day, arrival int) (price float64, possible bool) {
	nights := arrival - day
	delay := max(0, nights-lane.Soonest-(t.Idle[arrival]-t.Idle[day]))
	if nights < lane.Soonest || nights > lane.Latest || delay >= len(lane.Prices) {
		return 0, false
	}
	return lane.Prices[delay], true
}

// Departures lists the days on which a truck can leave to arrive on a given day, each with its price.
// The latest day comes first, and prices never fall.
func (t *Tariff) Departures(lane *Lane, arrival int) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for day := arrival - lane.Soonest; day >= 0; day-- {
			price, possible := t.Price(lane, day, arrival)
			if !possible || !yield(day, price) {
				return
			}
		}
	}
}

// directTariff prices a unit of length on trucks that make one stop.
func directTariff(in *model.Instance, fill Fill) Tariff {
	tariff, truck := Tariff{Lanes: make([][]Lane, len(in.Customers)), Idle: make([]int, in.Days)}, in.Truck()
	for _, commodity := range in.Commodities {
		tariff.Sizes = append(tariff.Sizes, float64(commodity.Length))
	}
	for c := range in.Customers {
		lanes, prices := make([]Lane, len(in.Depots)), make([]float64, len(in.Depots))
		for d := range lanes {
			nights := min(in.Days, in.TravelDays(in.TravelHours(d, in.Vertex(c))))
			prices[d] = float64(in.DirectPrice(&truck, d, c)) / fill(d, c)
			lanes[d] = Lane{Soonest: nights, Latest: nights, Prices: prices[d : d+1]}
		}
		tariff.Lanes[c] = lanes
	}
	return tariff
}
