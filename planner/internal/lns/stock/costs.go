package stock

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

// Forbidden is the cost of what breaks a rule. No move gains as much.
const Forbidden = 1 << 50

// ShortagePrice returns what a lost unit of a demand costs now.
func (s *Stock) ShortagePrice(need *network.Demand) int64 {
	if need.Mandatory {
		return min(need.Shortage, s.shortageCap)
	}
	return need.Shortage
}

// ShortageCap returns the most that a lost unit of mandatory demand costs now.
func (s *Stock) ShortageCap() int64 { return s.shortageCap }

// CapShortage bounds the price of a lost unit of mandatory demand, so that a hot search can pass
// through plans that lose some. network.MaxUnitPrice lifts the bound.
func (s *Stock) CapShortage(price int64) {
	differs := min(price, s.net.DearestMandatory) != min(s.shortageCap, s.net.DearestMandatory)
	s.shortageCap = price
	if differs {
		s.costDemands()
	}
}

// Survey returns what a demand's timeline costs now, and fills the outlook for a delivery on a day.
func (s *Stock) Survey(demand int32, day int8, outlook timeline.Outlook) int64 {
	need, rows := &s.net.Demands[demand], s.Customer(demand)
	excess := timeline.Survey(rows, s.net.Windows[day], outlook)
	cost := need.Excess*excess + s.ShortagePrice(need)*int64(outlook[len(outlook)-1])
	if need.Breakpoints != nil {
		cost += timeline.BreakpointCost(outlook.Lost(), rows.Room(), need.Breakpoints)
		s.Effort++
	}
	if need.Capacity != nil && timeline.BreakpointCost(outlook.Lost(), rows.Room(), need.Capacity) > 0 {
		cost += Forbidden
	}
	return cost
}

// DepotStep returns what a depot saves by giving one more unit on a day than those taken, and for how
// many units that holds. A unit that a strict depot lacks saves minus Forbidden.
func (s *Stock) DepotStep(supply int32, day int16, taken int32) (saving int64, run int32) {
	rows, nights := s.Depot(supply), s.net.Windows[day]
	first, run, overdrawn := timeline.DepotStep(rows, nights, taken)
	if overdrawn && s.strict {
		return -Forbidden, run
	}
	if s.breakpointSize == 0 {
		return int64(first), run
	}
	price, until := timeline.BreakpointStep(s.zeros(), rows, s.DepotBreakpoints(supply), nights, taken)
	s.Effort++
	return int64(first) - int64(price), min(run, until)
}

func (s *Stock) supplyCost(supply int32) int64 {
	rows := s.Depot(supply)
	if s.breakpointSize == 0 {
		return timeline.DepotCost(rows)
	}
	s.Effort++
	return timeline.DepotCost(rows) + timeline.BreakpointCost(s.zeros(), rows, s.DepotBreakpoints(supply))
}

func (s *Stock) zeros() []int32 { return s.net.Windows[s.net.Days] }

// surveyDemand returns a demand's cost, and whether any of it is lost.
func (s *Stock) surveyDemand(demand int32) (cost int64, short bool) {
	cost = s.Survey(demand, 0, s.scratch)
	return cost, s.scratch[len(s.scratch)-1] > 0
}

func (s *Stock) costDemands() {
	for i := range s.demandCosts {
		s.demandCosts[i], s.short[i] = s.surveyDemand(int32(i))
	}
}

func (s *Stock) costSupplies() {
	for i := range s.supplyCosts {
		s.supplyCosts[i] = s.supplyCost(int32(i))
	}
}
