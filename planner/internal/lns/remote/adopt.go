package remote

import (
	"encoding/json"
	"errors"
	"math"

	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Adopt ends an assignment. It replaces the region's routes by those of the answer, if they obey the
// rules and cost no more than annealing could explain. Otherwise the region stays as it was.
func (a *Assignment) Adopt(answer []byte, temperature float64) error {
	a.Cancel()
	routes, err := a.decode(answer)
	if err != nil {
		return err
	}
	changes := a.changes(routes)
	// At equilibrium the cost wanders by about the temperature for each route, in random directions.
	const deviations = 20
	tolerance := a.solution.Network().Trucks(deviations * temperature * math.Sqrt(float64(1+len(changes))))
	kept := a.solution.Replace(changes, tolerance)
	if !kept {
		return errors.New("the routes cost too much")
	}
	return nil
}

// decode numbers an answer's customers as the whole instance does, and checks its routes.
func (a *Assignment) decode(answer []byte) ([]model.Route, error) {
	var plan model.Plan
	if err := json.Unmarshal(answer, &plan); err != nil {
		return nil, err
	}
	n := a.solution.Network()
	if len(plan.Routes) > 2*len(a.region.Routes)+len(a.customers)*n.Days {
		return nil, errors.New("there are too many routes")
	}
	for i, given := range plan.Routes {
		plan.Routes[i] = given.Renumbered(func(local int) int {
			if local < 0 || local >= len(a.customers) {
				return -1
			}
			return a.customers[local]
		})
	}
	return plan.Routes, n.CheckRoutes(plan.Routes)
}

// changes replaces all the region's routes in one move. A route of the previous plan keeps its slot.
func (a *Assignment) changes(routes []model.Route) []solution.Change {
	s := a.solution
	changes, byID := make([]solution.Change, len(a.region.Routes)), map[string]int{}
	for i, slot := range a.region.Routes {
		changes[i].Slot = slot
		if previous := s.Route(slot).Previous; previous != nil {
			byID[previous.Given.ID] = i
		}
	}
	var spare solution.Slot
	for _, given := range routes {
		i, known := byID[given.ID]
		delete(byID, given.ID)
		if !known {
			slot := s.SpareSlot(spare)
			i, spare, changes = len(changes), slot+1, append(changes, solution.Change{Slot: slot})
		}
		changes[i].Truck = s.Network().NewTruck()
		s.Network().Decode(given, &changes[i].Truck)
	}
	return changes
}
