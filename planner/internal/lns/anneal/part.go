package anneal

import "github.com/backhaul/backhaul/planner/internal/lns/timeline"

// Part is one region of a split state, and all the memory that searching it needs.
type Part struct {
	*State
	id     int16
	random Random

	customers []vertex
	// active routes have stops, spare ones are free for use, anchored ones can be restored.
	active, spare, anchored []slot

	// focus is the route that the next few moves start from, which keeps their data in the cache.
	focus slot

	shares      []share
	ownDepots   []int32
	supplyCosts []int64

	drafts  []draft
	journal journal
	loader  loader
	// effort counts timeline operations: a measure of time that does not depend on the machine.
	effort int64
	tally  Tally
}

func newPart(s *State, id int16) *Part {
	p := &Part{
		State: s, id: id,
		shares:      make([]share, len(s.supplies)),
		ownDepots:   make([]int32, len(s.depotRows)),
		supplyCosts: make([]int64, len(s.supplies)),
		drafts:      make([]draft, maxDrafts),
		journal:     newJournal(s.Network),
		loader:      newLoader(s.Network),
	}
	for i := range p.drafts {
		p.drafts[i].load = make([]int32, s.maxStops*s.width)
	}
	return p
}

// Search tries a number of moves. The temperature is in typical trucks.
func (p *Part) Search(moves int64, temperature float64, menu *Menu) {
	p.takeShares()
	p.tally = Tally{}
	if len(p.customers) == 0 {
		return
	}
	scaled := int64(temperature * p.typicalTruck * p.scale)
	for tried := range moves {
		if tried%kFocus == 0 {
			p.focus = noSlot
		}
		p.try(menu.pick(&p.random), scaled)
	}
}

// try makes one move, and returns the change in cost if it is kept.
func (p *Part) try(option int, temperature int64) (delta int64, kept bool) {
	record := &p.tally[option]
	record.tried++
	p.drafts, p.effort = p.drafts[:0], proposalEffort
	if moves[option/styleCount].propose(p) {
		delta, kept = p.attempt(style(option%styleCount), p.random.tolerance(temperature))
		record.Eval++
	}
	record.effort += p.effort
	if kept {
		record.Acc++
		record.gain += max(0, -delta)
		record.net -= delta
	}
	return delta, kept
}

func (p *Part) depot(supply int32) timeline.Depot { return p.depotIn(p.ownDepots, supply) }

func (p *Part) activate(index slot) {
	p.routes[index].position = int32(len(p.active))
	p.active = append(p.active, index)
}

func (p *Part) deactivate(index slot) {
	position, last := p.routes[index].position, p.active[len(p.active)-1]
	p.active[position], p.routes[last].position = last, position
	p.active = p.active[:len(p.active)-1]
	if p.routes[index].anchor == nil {
		p.spare = append(p.spare, index)
	}
}
