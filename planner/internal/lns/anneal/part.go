package anneal

import (
	"slices"
	"time"

	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

const (
	// effortPerWork makes a unit of work about one move.
	effortPerWork = 100
	movesPerFocus = 4
)

// visit is a customer's view of one stop.
type visit struct {
	route   slot
	arrival int8
	depot   vertex
}

// Part is one region of a split state, and all the memory that searching it needs.
type Part struct {
	*State
	id     int16
	random Random

	// customers are those that the part sees: its region's, then guests from other regions.
	customers []vertex
	sees      []bool
	visits    [][]visit
	// active routes have stops, spare ones are free for use, anchored ones can be restored.
	active, spare, anchored []slot

	// focus is the route that the next few moves start from, which keeps their data in the cache.
	focus slot

	shares []share
	// The part works on copies of the timelines, which end a search as the differences that it made.
	ownCustomers, ownDepots  []int32
	demandCosts, supplyCosts []int64
	openingStocks            []int32

	drafts  []draft
	journal journal
	loader  loader
	// effort counts timeline operations: a measure of time that does not depend on the machine.
	effort int64
	tally  tally
	// busy is how long the last search took. It is only reported.
	busy time.Duration
}

func newPart(s *State, id int16) *Part {
	p := &Part{
		State: s, id: id,
		shares:        make([]share, len(s.supplies)),
		ownDepots:     make([]int32, len(s.depotRows)),
		supplyCosts:   make([]int64, len(s.supplies)),
		ownCustomers:  make([]int32, len(s.customerRows)),
		demandCosts:   make([]int64, len(s.demands)),
		openingStocks: make([]int32, len(s.supplies)*s.stride),
		sees:          make([]bool, len(s.sites)),
		visits:        make([][]visit, len(s.sites)),
		drafts:        make([]draft, maxDrafts),
		journal:       newJournal(s.Network),
		loader:        newLoader(s.Network),
	}
	for i := range p.drafts {
		p.drafts[i].load = make([]int32, s.maxStops*s.width)
	}
	return p
}

// Search makes moves until it has done so much work. The temperature is in typical trucks.
func (p *Part) Search(work int64, temperature float64, menu *Menu) {
	began := time.Now()
	p.begin()
	scaled := p.trucks(temperature)
	for tried, spent := 0, int64(0); spent < work*effortPerWork && len(p.customers) > 0; tried++ {
		if tried%movesPerFocus == 0 {
			p.focus = noSlot
		}
		p.try(menu.pick(&p.random), scaled)
		spent += p.effort
	}
	p.end()
	p.busy = time.Since(began)
}

// try makes one move, and returns the change in cost if it is kept.
func (p *Part) try(option int, temperature int64) (delta int64, kept bool) {
	p.drafts, p.effort = p.drafts[:0], proposalEffort
	if moves[option/styleCount].propose(p) {
		delta, kept = p.attempt(style(option%styleCount), p.random.tolerance(temperature))
	}
	record := &p.tally[option]
	record.tried++
	record.effort += p.effort
	if kept {
		// A cooling search is helped by any real change, uphill or down, and no more by a huge one.
		record.reward += min(max(delta, -delta), 2*temperature+p.trucks(0.02))
		record.gain -= delta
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

func (p *Part) customer(demand int32) timeline.Customer { return p.customerIn(p.ownCustomers, demand) }

func (p *Part) demandCost(demand int32) int64 {
	return p.demands[demand].cost(p.customer(demand), p.windows[0], p.loader.scratch)
}

// enter tells a route's customers of it; leave undoes that.
func (p *Part) enter(index slot) {
	r := &p.routes[index]
	for stop, customer := range r.customers() {
		p.visits[customer] = append(p.visits[customer], visit{index, r.arrivals[stop], r.depot})
	}
}

func (p *Part) leave(index slot) {
	for _, customer := range p.routes[index].customers() {
		visits := p.visits[customer]
		last := len(visits) - 1
		visits[slices.IndexFunc(visits, func(v visit) bool { return v.route == index })] = visits[last]
		p.visits[customer] = visits[:last]
	}
}
