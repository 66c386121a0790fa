package stock

import (
	"math"

	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

// Prices relaxes the depots' stock constraint in the manner of an augmented Lagrangian.
//
// The true cost of one more unit at a depot overnight is minus infinity below zero, nothing up to the
// limit, and the excess cost above it. Prices keeps an estimate of that marginal cost at the optimum
// for every supply and night, and has the search pay the true cost clamped to a band around the
// estimate. A narrow band makes stock a good that can be bought and sold at nearly its worth; an
// endless band is the true problem. Estimates follow the marginal cost that the search runs into.
type Prices struct {
	estimates []float64
}

// NewPrices starts from what a depot saves by giving up a unit, indexed [depot][commodity][day].
// Where that is unknown it starts from the marginal costs that the stock has now.
func NewPrices(s *Stock, savings [][][]float64) *Prices {
	p := &Prices{estimates: make([]float64, len(s.net.Supplies)*s.net.Days)}
	for i, supply := range s.net.Supplies {
		depot, estimates := s.Depot(int32(i)), p.estimates[i*s.net.Days:][:s.net.Days]
		var known []float64
		if savings != nil {
			known = savings[supply.Depot][supply.Commodity]
		}
		later := 0.0
		for day := s.net.Days - 1; day >= 0; day-- {
			if known != nil {
				estimates[day] = min(known[day]*s.net.Scale-later, float64(supply.Excess))
				later += estimates[day]
			} else if depot.Row(timeline.StockRow)[day] > depot.Row(timeline.LimitRow)[day] {
				estimates[day] = float64(supply.Excess)
			}
		}
	}
	return p
}

// Update moves each estimate by a share of the way to the marginal cost at the present stock, and
// makes the depots pay by the new estimates. The band is in typical trucks per typical load.
func (p *Prices) Update(s *Stock, band, share float64) {
	s.strict = false
	width := band * s.net.Truck / s.net.Load * s.net.Scale
	for i, supply := range s.net.Supplies {
		depot, excess := s.Depot(int32(i)), float64(supply.Excess)
		limits, overdrawn := depot.Row(timeline.LimitRow), depot.Row(timeline.OverdrawnRow)
		stored, above := depot.Row(timeline.StoredRow), depot.Row(timeline.ExcessRow)
		for day, stock := range depot.Row(timeline.StockRow)[:s.net.Days] {
			estimate := p.estimates[i*s.net.Days+day]
			// On the edge between two bands, any cost between theirs is marginal.
			marginal := clamp(estimate, trueSlope(stock-1, limits[day], excess), trueSlope(stock, limits[day], excess))
			estimate += share * clamp(marginal-estimate, -width, width)
			estimate = clamp(estimate, -network.MaxUnitPrice, network.MaxUnitPrice)
			p.estimates[i*s.net.Days+day] = estimate

			low, high := clamp(estimate-width, -network.MaxUnitPrice, network.MaxUnitPrice), estimate+width
			overdrawn[day], stored[day], above[day] = int32(low), int32(clamp(0, low, high)), int32(clamp(excess, low, high))
		}
	}
	s.costSupplies()
}

// trueSlope is the cost of raising the stock by one.
func trueSlope(stock, limit int32, excess float64) float64 {
	switch {
	case stock < 0:
		return -math.MaxFloat64
	case stock < limit:
		return 0
	}
	return excess
}

func clamp(value, low, high float64) float64 {
	if value < low {
		return low
	}
	if value > high {
		return high
	}
	return value
}

// MakeStrict charges the true costs and forbids overdrawing. What is overdrawn already is for the caller to mend.
func (s *Stock) MakeStrict() {
	s.strict = true
	for i, supply := range s.net.Supplies {
		depot := s.Depot(int32(i))
		clear(depot.Row(timeline.OverdrawnRow))
		clear(depot.Row(timeline.StoredRow))
		for day := range s.net.Days {
			depot.Row(timeline.ExcessRow)[day] = int32(supply.Excess)
		}
	}
	s.costSupplies()
}

// CopyPrices takes over the depots' prices from another stock. It reads nothing that a move writes.
func (s *Stock) CopyPrices(other *Stock) {
	s.strict = other.strict
	first := timeline.OverdrawnRow * s.net.Stride
	for i := range s.net.Supplies {
		copy(s.Depot(int32(i))[first:], other.Depot(int32(i))[first:])
	}
	s.costSupplies()
}
