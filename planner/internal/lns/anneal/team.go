package anneal

import (
	"math"

	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/run"
)

// Stint is a stretch of search under one temperature and one set of prices.
type Stint struct {
	// Workers decides the result, and Threads only how soon it comes.
	Workers, Threads int
	Work             int64
	// Temperature is in typical trucks.
	Temperature float64
}

// team is the workers of a state. The first searches the state itself, and each other one a copy.
type team struct {
	parts []*Part
	relay run.Relay
	// news holds the routes that any worker changed in the last step, as the state now has them.
	news   ledger
	inNews []bool
}

// Search makes moves in short steps. In a step every worker starts its moves from its own region, but
// sees the whole plan, and may change any of it. Then the moves that the copies kept are priced again on
// the state, in a fixed order, and kept only if they still pass.
func (s *State) Search(stint Stint, menu *Menu, random *Random) error {
	parts, steps := s.hire(stint.Workers), int64(1)
	if len(parts) > 1 {
		steps = 1 + stint.Work/s.stepWork(len(parts))
	}
	legs := make([]run.Leg, len(parts))
	for step := range steps {
		s.reserveSlots(len(parts))
		turn := random.Next()
		ofFirst, ofCopy := splitWork(stint.Work/steps, len(parts), len(s.news.drafts))
		for i, p := range parts {
			p.random, legs[i].Work = Random(random.Next()), ofCopy
			legs[i].Begin = func() {
				if i > 0 {
					p.catchUp(s, step == 0)
				}
				p.claim(share{i, len(parts), turn})
				p.beginStep(legs[i].Work)
			}
			legs[i].RunUntil = func(left int64) { p.searchUntil(left, stint.Temperature, menu) }
		}
		legs[0].Work = ofFirst
		if err := s.relay.Balance(legs, stint.Threads); err != nil {
			return err
		}
		s.merge(parts)
	}
	menu.learn(parts)
	return nil
}

// stepWork is short enough that about nine kept moves in ten are still good when they reach the state.
func (s *State) stepWork(workers int) int64 {
	return int64(float64(s.Size())*math.Sqrt(20/float64(workers))) + int64(workers)
}

// splitWork lets all workers end a step together, although the copies must first take over the changed
// routes. A route takes about as long as 0.7 moves.
func splitWork(work int64, workers, changedRoutes int) (ofFirst, ofCopy int64) {
	count := int64(workers)
	lead := min(int64(changedRoutes)*7/10, work/count/4)
	ofCopy = max(1, (work-lead)/count)
	return max(1, work-ofCopy*(count-1)), ofCopy
}

func (s *State) hire(workers int) []*Part {
	if len(s.parts) == 0 {
		s.parts = append(s.parts, newPart(s))
	}
	for len(s.parts) < workers {
		s.parts = append(s.parts, newPart(s.Clone()))
	}
	s.parts = s.parts[:workers]
	return s.parts
}

// dropCopies must follow any change to the routes that is not a worker's move.
func (s *State) dropCopies() {
	s.hire(1)
	s.news.clear()
}

// reserveSlots leaves every worker room for new routes.
func (s *State) reserveSlots(workers int) {
	if wanted := s.driving*5/4 + len(s.sites)/4 + 8*workers + len(s.stability.anchored); len(s.routes) < wanted {
		s.grow(wanted*9/8 - len(s.routes))
	}
}

func (s *State) merge(parts []*Part) {
	if s.news.clear(); len(parts) == 1 {
		return
	}
	for _, p := range parts[1:] {
		begin := 0
		for _, move := range p.kept.moves {
			parts[0].replace(p.kept.drafts[begin:move.end], move.tolerance)
			begin = move.end
		}
	}
	s.inNews = append(s.inNews[:0], make([]bool, len(s.routes))...)
	for _, p := range parts {
		for i := range p.kept.drafts {
			if index := p.kept.drafts[i].slot; !s.inNews[index] {
				s.inNews[index] = true
				s.news.add(s.Network, index, &s.routes[index].truck, s.routes[index].penalty)
			}
		}
	}
}

// catchUp makes a copy equal to the state as the last merge left it. It runs while the first worker is
// already changing that state, so it reads only what no move writes.
func (p *Part) catchUp(original *State, newPrices bool) {
	p.grow(len(original.routes) - len(p.routes))
	if newPrices {
		p.strict = original.strict
		for i := range p.supplies {
			const from = timeline.OverdrawnRow
			copy(p.depot(int32(i))[from*p.stride:], original.depot(int32(i))[from*p.stride:])
		}
		p.costSupplies()
	}
	news := original.news.drafts
	p.exchangeCargo(news)
	p.stockDelta()
	p.closeJournal(true)
	p.commit(news)
}
