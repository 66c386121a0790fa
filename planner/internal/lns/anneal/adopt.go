package anneal

import (
	"errors"
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Adopt ends a Task. It replaces the part's routes by those that came back, if they obey the rules
// and cost no more than annealing could explain. Otherwise the part stays as it was.
func (p *Part) Adopt(answer []model.Route, temperature float64) error {
	defer p.end()
	routes, err := p.translate(answer)
	if err != nil {
		return err
	}
	scratch := p.drafts
	defer func() { p.drafts = scratch }()
	if p.drafts, err = p.draftAll(routes); err != nil {
		return err
	}
	for _, index := range p.active {
		for stop := range p.routes[index].customers() {
			p.empty(&p.routes[index].truck, stop)
		}
	}
	for i := range p.drafts {
		p.ship(&p.drafts[i].truck)
	}
	// At equilibrium the cost wanders by about the temperature for each route, in random directions.
	const deviations = 20
	plausible := p.routeDelta()+p.stockDelta() <= p.trucks(deviations*temperature*math.Sqrt(float64(1+len(p.drafts))))
	if p.closeJournal(plausible); !plausible {
		return errors.New("the routes cost too much")
	}
	p.commit()
	return nil
}

// Abandon ends a Task that got no answer.
func (p *Part) Abandon() { p.end() }

// translate numbers an answer's customers as the whole instance does, and checks its routes.
func (p *Part) translate(answer []model.Route) ([]model.Route, error) {
	customers, routes := p.customerIndices(), make([]model.Route, len(answer))
	for i, given := range answer {
		routes[i] = given.Renumbered(func(local int) int {
			if local < 0 || local >= len(customers) {
				return -1
			}
			return customers[local]
		})
	}
	return routes, p.checkRoutes(routes)
}

// draftAll writes the replacement of all the part's routes as one move. Closed routes come first, so
// that their slots are spare when the new ones need them.
func (p *Part) draftAll(routes []model.Route) ([]draft, error) {
	anchored, room := map[string]slot{}, len(p.spare)
	for _, index := range slices.Concat(p.active, p.anchored) {
		if a := p.routes[index].anchor; a != nil {
			anchored[a.given.ID] = index
		} else {
			room++
		}
	}
	opened, reused := make([]draft, len(routes)), map[slot]bool{}
	for i, given := range routes {
		opened[i] = draft{slot: noSlot, truck: truck{load: make([]int32, p.maxStops*p.width)}}
		p.decode(given, &opened[i].truck)
		if index, known := anchored[given.ID]; known && !reused[index] {
			opened[i].slot, reused[index] = index, true
		} else if room--; room < 0 {
			return nil, errors.New("there are too many routes")
		}
	}
	var closed []draft
	for _, index := range p.active {
		if !reused[index] {
			closed = append(closed, draft{slot: index})
		}
	}
	return append(closed, opened...), nil
}
