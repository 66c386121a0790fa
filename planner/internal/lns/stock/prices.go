package stock

import (
	"math"

	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

// Prices relaxes the depots' stock constraint in the manner of an augmented Lagrangian.
//
// The true cost of one more unit at a depot overnight is minus infinity below zero, and from there on
// the slope of the night's curve. Prices keeps an estimate of that marginal cost at the optimum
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
			curve := supply.Curves[day]
			if known != nil {
				saving := min(known[day]*s.net.Scale-later, float64(curve[len(curve)-1].Slope))
				// The relaxation knows no holding cost.
				estimates[day], later = saving+float64(max(0, curve[0].Slope)), later+saving
			} else {
				estimates[day] = float64(curve.SlopeAt(max(0, depot[day]-1)))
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
		for day, stock := range s.Depot(int32(i))[:s.net.Days] {
			estimate, curve := p.estimates[i*s.net.Days+day], supply.Curves[day]
			// At a bend, any cost between the two slopes is marginal.
			marginal := clamp(estimate, trueSlope(curve, stock-1), trueSlope(curve, stock))
			estimate += share * clamp(marginal-estimate, -width, width)
			estimate = clamp(estimate, -network.MaxUnitPrice, network.MaxUnitPrice)
			p.estimates[i*s.net.Days+day] = estimate
			s.priceNight(int32(i), day, int32(max(estimate-width, -network.MaxUnitPrice)), int32(min(estimate+width, network.MaxUnitPrice)))
		}
	}
	s.costSupplies()
}

// trueSlope is the cost of raising the stock by one.
func trueSlope(curve network.Curve, stock int32) float64 {
	if stock < 0 {
		return -math.MaxFloat64
	}
	return float64(curve.SlopeAt(stock))
}

// priceNight writes a night's curve to a supply's rows, with its slopes held between two bounds. Below
// zero the slope is the lower bound, unless the stock is strict.
func (s *Stock) priceNight(supply int32, day int, low, high int32) {
	depot, curve, stride := s.Depot(supply), s.net.Supplies[supply].Curves[day], s.net.Stride
	limit, slope, others := depot[timeline.LimitRow*stride+day], low, 0
	var atZero, atLimit int32
	for _, piece := range curve {
		rise := min(max(piece.Slope, low), high) - slope
		slope += rise
		switch piece.Level {
		case 0:
			atZero = rise
		case limit:
			atLimit = rise
		default:
			levels, prices := s.DepotBreakpoints(supply).Rows(others, stride)
			levels[day], prices[day], others = -piece.Level, rise, others+1
		}
	}
	if s.strict {
		atZero = 0
	}
	depot[timeline.ExcessRow*stride+day], depot[timeline.StoredRow*stride+day] = slope, slope-atLimit
	depot[timeline.OverdrawnRow*stride+day] = slope - atLimit - atZero
}

// mostDepotBreakpoints counts the bends of a night's curve other than those at zero and at the limit.
func mostDepotBreakpoints(n *network.Network) (most int) {
	for _, supply := range n.Supplies {
		limits := n.Instance.Depots[supply.Depot].Stocks[supply.Commodity].Limit
		for day, curve := range supply.Curves {
			most = max(most, len(curve)-1-int(min(1, limits.At(day))))
		}
	}
	return most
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
	for i := range s.net.Supplies {
		for day := range s.net.Days {
			s.priceNight(int32(i), day, -network.MaxUnitPrice, network.MaxUnitPrice)
		}
	}
	s.costSupplies()
}

// CopyPrices takes over the depots' prices from another stock. It reads nothing that a move writes.
func (s *Stock) CopyPrices(other *Stock) {
	s.strict = other.strict
	s.CapShortage(other.shortageCap)
	copy(s.rows.DepotBreakpoints, other.rows.DepotBreakpoints)
	first := timeline.OverdrawnRow * s.net.Stride
	for i := range s.net.Supplies {
		copy(s.Depot(int32(i))[first:], other.Depot(int32(i))[first:])
	}
	s.costSupplies()
}
