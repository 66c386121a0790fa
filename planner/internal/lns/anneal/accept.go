package anneal

import (
	"github.com/backhaul/backhaul/planner/internal/lns/loading"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
)

// attempt loads the proposed paths, and keeps them if the cost rises by no more than a random tolerance.
func (s *Searcher) attempt(order loading.Order, temperature int64) (delta int64, kept bool) {
	tolerance, stock := s.random.Exponential(temperature), s.solution.Stock
	allowed := s.loader.Load(order)
	if allowed {
		drafts := s.proposal.Drafts()
		delta = stock.Delta()
		for i := range drafts {
			delta += s.solution.Price(&drafts[i].Change)
		}
		tolerance += s.growthBonus(temperature)
	}
	if !allowed || delta > tolerance {
		stock.Undo()
		return 0, false
	}
	stock.Keep()
	s.solution.Apply(s.logMove(tolerance))
	return delta, true
}

// growthBonus makes up for the odds of the proposals: any route or stop is soon offered for removal, but
// a good new one is seldom drawn. The bonus ends before the search is cold.
func (s *Searcher) growthBonus(temperature int64) int64 {
	const tenthsPerRoute, tenthsPerStop, lowestTemperature = 20, 4, 0.02
	worth := func(p *network.Path) int64 { return tenthsPerRoute*int64(min(1, p.Size)) + tenthsPerStop*int64(p.Size) }
	var tenths int64
	drafts := s.proposal.Drafts()
	for i := range drafts {
		d := &drafts[i]
		tenths += worth(&d.Path)
		if d.Slot != solution.NoSlot {
			tenths -= worth(&s.solution.Route(d.Slot).Path)
		}
	}
	return tenths * max(0, temperature-s.net.Trucks(lowestTemperature)) / 10
}

// logMove gives the new routes of an accepted move their slots, and returns what the move really changes.
func (s *Searcher) logMove(tolerance int64) []solution.Change {
	begin, drafts := len(s.kept.Changes), s.proposal.Drafts()
	for i := range drafts {
		d := &drafts[i]
		if d.Slot == solution.NoSlot && d.Size > 0 {
			d.Slot = s.region.Open()
		}
		if d.Slot != solution.NoSlot && !s.net.SameTruck(&d.Truck, &s.solution.Route(d.Slot).Truck) {
			s.kept.Changes.Add(s.net, &d.Change)
		}
	}
	changes := s.kept.Changes[begin:]
	for i := range changes {
		if slot := changes[i].Slot; changes[i].Size == 0 && s.solution.Route(slot).Previous == nil {
			s.region.Spare = append(s.region.Spare, slot)
		}
	}
	if len(changes) > 0 {
		s.kept.moves = append(s.kept.moves, keptMove{len(s.kept.Changes), tolerance})
	}
	return changes
}
