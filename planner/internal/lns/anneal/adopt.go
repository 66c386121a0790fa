package anneal

import (
	"errors"
	"math"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Adopt ends a loan. It replaces the region's routes by those that came back, if they obey the rules
// and cost no more than annealing could explain. Otherwise the region stays as it was.
func (l *Loan) Adopt(answer []model.Route, temperature float64) error {
	l.End()
	s := l.state
	routes, err := l.translate(answer)
	if err != nil {
		return err
	}
	drafts := l.draftAll(routes)
	// At equilibrium the cost wanders by about the temperature for each route, in random directions.
	const deviations = 20
	if !s.parts[0].replace(drafts, s.trucks(deviations*temperature*math.Sqrt(float64(1+len(drafts))))) {
		return errors.New("the routes cost too much")
	}
	return nil
}

// translate numbers an answer's customers as the whole instance does, and checks its routes.
func (l *Loan) translate(answer []model.Route) ([]model.Route, error) {
	if len(answer) > 2*len(l.starts)+len(l.seen)*l.state.days {
		return nil, errors.New("there are too many routes")
	}
	routes := make([]model.Route, len(answer))
	for i, given := range answer {
		routes[i] = given.Renumbered(func(local int) int {
			if local < 0 || local >= len(l.seen) {
				return -1
			}
			return l.seen[local]
		})
	}
	return routes, l.state.checkRoutes(routes)
}

// draftAll writes the replacement of all the region's routes as one move. An anchored route keeps its slot.
func (l *Loan) draftAll(routes []model.Route) []draft {
	s := l.state
	drafts, anchored := make([]draft, len(l.starts)), map[string]int{}
	for i, index := range l.starts {
		drafts[i].slot = index
		if a := s.routes[index].anchor; a != nil {
			anchored[a.given.ID] = i
		}
	}
	spare := slot(0)
	for _, given := range routes {
		i, known := anchored[given.ID]
		if delete(anchored, given.ID); !known {
			index := s.spareSlot(spare)
			i, spare, drafts = len(drafts), index+1, append(drafts, draft{slot: index})
		}
		drafts[i].truck = s.newTruck()
		s.decode(given, &drafts[i].truck)
	}
	return drafts
}

// spareSlot returns the first slot from some slot on that is free for use.
func (s *State) spareSlot(from slot) slot {
	for ; ; from++ {
		if int(from) == len(s.routes) {
			s.grow(1)
		}
		if !s.taken[from] {
			return from
		}
	}
}
