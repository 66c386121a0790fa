package stock

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/cacheline"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

// edits remembers the timelines that a move has changed, to price the move and to undo it.
type edits struct {
	demands  []editedDemand
	supplies []editedSupply
	// demandEntry and supplyEntry give one more than the index in the lists above, or 0.
	demandEntry, supplyEntry []int32
	// savedDemands and savedSupplies are the old rows, in the order of the lists.
	savedDemands, savedSupplies []int32
}

type editedDemand struct {
	demand int32
	// stale says that the timeline has changed since cost was worked out.
	stale bool
	short bool
	cost  int64
}

type editedSupply struct {
	supply int32
	cost   int64
}

func newEdits(n *network.Network) edits {
	// Few moves change more timelines than a full truck's, old and new.
	usual := 2 * n.LoadSize()
	return edits{
		demands: cacheline.Make[editedDemand](usual)[:0], supplies: cacheline.Make[editedSupply](usual)[:0],
		demandEntry: cacheline.Make[int32](len(n.Demands)), supplyEntry: cacheline.Make[int32](len(n.Supplies)),
	}
}

// Deliver adds a quantity to a customer's stock on the evening of a day.
func (s *Stock) Deliver(demand int32, day int8, quantity int32) {
	e, rows := &s.edits, s.Customer(demand)
	if e.demandEntry[demand] == 0 {
		e.demands = append(e.demands, editedDemand{demand: demand})
		e.demandEntry[demand] = int32(len(e.demands))
		e.savedDemands = append(e.savedDemands, rows...)
	}
	timeline.Deliver(rows, s.net.Windows[day], s.net.Windows[day+1], quantity)
	s.Effort += 2
	e.demands[e.demandEntry[demand]-1].stale = true
}

// NoteCost saves Delta from surveying an edited demand whose cost the caller already knows.
func (s *Stock) NoteCost(demand int32, cost int64, short bool) {
	entry := &s.edits.demands[s.edits.demandEntry[demand]-1]
	entry.cost, entry.short, entry.stale = cost, short, false
}

// Withdraw takes a quantity from a depot's stock on a day.
func (s *Stock) Withdraw(supply int32, day int16, quantity int32) {
	e, rows := &s.edits, s.Depot(supply)
	if e.supplyEntry[supply] == 0 {
		e.supplies = append(e.supplies, editedSupply{supply: supply})
		e.supplyEntry[supply] = int32(len(e.supplies))
		e.savedSupplies = append(e.savedSupplies, rows[:s.net.Stride]...)
	}
	timeline.Withdraw(rows, s.net.Windows[day], quantity)
	s.Effort += 2
}

// Delta returns what the current edits add to the shortage and storage costs.
func (s *Stock) Delta() (delta int64) {
	for i := range s.edits.demands {
		entry := &s.edits.demands[i]
		if entry.stale {
			entry.cost, entry.short = s.surveyDemand(entry.demand)
			entry.stale = false
		}
		// Capping the sum keeps thousands of forbidden edits from overflowing it.
		delta = min(delta+entry.cost-s.demandCosts[entry.demand], 1<<60)
	}
	for i := range s.edits.supplies {
		entry := &s.edits.supplies[i]
		entry.cost = s.supplyCost(entry.supply)
		delta += entry.cost - s.supplyCosts[entry.supply]
	}
	return delta
}

// ShortNow reports whether any of a demand is lost under the current edits.
func (s *Stock) ShortNow(demand int32) bool {
	index := s.edits.demandEntry[demand]
	if index == 0 {
		return s.short[demand]
	}
	entry := &s.edits.demands[index-1]
	if entry.stale {
		entry.cost, entry.short = s.surveyDemand(demand)
		entry.stale = false
	}
	return entry.short
}

// Overdraws reports whether the current edits take more from a strict depot than it has.
func (s *Stock) Overdraws() bool {
	return s.strict && slices.ContainsFunc(s.edits.supplies, func(entry editedSupply) bool {
		return slices.Min(s.Depot(entry.supply)[:s.net.Days]) < 0
	})
}

// Keep makes the current edits final. Delta must have priced them.
func (s *Stock) Keep() {
	for _, entry := range s.edits.demands {
		s.demandCosts[entry.demand], s.short[entry.demand] = entry.cost, entry.short
	}
	for _, entry := range s.edits.supplies {
		s.supplyCosts[entry.supply] = entry.cost
	}
	s.edits.clear()
}

// Undo puts back the timelines as they were before the current edits.
func (s *Stock) Undo() {
	stride := s.net.Stride
	for i, entry := range s.edits.demands {
		copy(s.Customer(entry.demand), s.edits.savedDemands[i*timeline.CustomerRows*stride:])
	}
	for i, entry := range s.edits.supplies {
		copy(s.Depot(entry.supply)[:stride], s.edits.savedSupplies[i*stride:])
	}
	s.edits.clear()
}

func (e *edits) clear() {
	for _, entry := range e.demands {
		e.demandEntry[entry.demand] = 0
	}
	for _, entry := range e.supplies {
		e.supplyEntry[entry.supply] = 0
	}
	e.demands, e.supplies = e.demands[:0], e.supplies[:0]
	e.savedDemands, e.savedSupplies = e.savedDemands[:0], e.savedSupplies[:0]
}
