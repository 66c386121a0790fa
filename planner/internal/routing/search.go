// Package routing is the paper's routing local search (section 5): twelve neighbourhoods that move whole
// stops, each priced with its effect on the stock.
package routing

import (
	"math/rand/v2"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// stepsPerLook is how much work passes between two calls of Options.Expired.
const stepsPerLook = 2048

type neighbourhood struct {
	name  string
	scope scope
	move  func(s *search, a, b *truck)
}

const deleteName = "delete-route"

func neighbourhoods() []neighbourhood {
	return []neighbourhood{
		{"relocate", oneTruck, relocate},
		{"swap", oneTruck, swapStops},
		{"2-opt", oneTruck, reverseMiddle},
		{"change-day", oneTruck, changeDay},
		{deleteName, oneTruck, deleteRoute},
		{"merge", sameDepotAndDay, merge},
		{"insert", sameDepotAndDay, insert},
		{"swap-single-depot", sameDepotAndDay, swapBetween},
		{"merge-multi-day", sameDepotOtherDay, merge},
		{"insert-multi-depot", sameDayOtherDepot, insert},
		{"swap-multi-depot", sameDayOtherDepot, swapBetween},
		{"2-opt-multi-depot", sameDayOtherDepot, exchangeTails},
	}
}

// Neighbourhoods returns the names that Options.Without accepts.
func Neighbourhoods() []string {
	var names []string
	for _, n := range neighbourhoods() {
		names = append(names, n.name)
	}
	return names
}

// Options steer Improve.
type Options struct {
	// Iterations is the most passes over all neighbourhoods. A pass that gains nothing is the last.
	Iterations int
	Without    map[string]bool
	Random     *rand.Rand
	// Expired ends the search.
	Expired func() bool
}

type search struct {
	*state
	random  *rand.Rand
	expired func() bool
	steps   int
	ended   bool
	gain    int64

	// indices are the trucks that a move is working on; best is its best offer so far.
	indices    []int
	drafts     [2]truck
	best       [2]truck
	bestChange int64
}

// Improve returns a plan that is cheaper than a feasible one by the gain, and shares its loads.
func Improve(in *model.Instance, plan model.Plan, options Options) (improved model.Plan, gain int64) {
	s := &search{state: newState(in, plan), random: options.Random, expired: options.Expired}
	var deletion []neighbourhood
	byScope := map[scope][]neighbourhood{}
	for _, n := range neighbourhoods() {
		if options.Without[n.name] {
			continue
		}
		byScope[n.scope] = append(byScope[n.scope], n)
		if n.name == deleteName {
			deletion = append(deletion, n)
		}
	}
	pairUp := func(scopes ...scope) {
		for _, within := range scopes {
			s.improvePairs(within, byScope[within])
		}
	}
	for range options.Iterations {
		before := s.gain
		pairUp(sameDayOtherDepot)
		s.improveEach(deletion)
		pairUp(sameDepotAndDay, sameDepotOtherDay)
		s.improveEach(deletion)
		pairUp(sameDepotAndDay, sameDepotOtherDay)
		s.improveEach(byScope[oneTruck])
		if s.gain == before {
			break
		}
	}
	return s.plan(), s.gain
}

// step counts a piece of work and reports whether the search may go on.
func (s *search) step() bool {
	s.steps++
	if !s.ended && s.steps%stepsPerLook == 0 {
		s.ended = s.expired()
	}
	return !s.ended
}

// improveEach applies one-truck moves until none gains.
func (s *search) improveEach(moves []neighbourhood) {
	for before := int64(-1); before < s.gain; {
		before = s.gain
		for r := range s.trucks {
			if s.trucks[r].count > 0 && s.step() {
				s.applyBest(moves, r)
			}
		}
	}
}

func (s *search) improvePairs(within scope, moves []neighbourhood) {
	if len(moves) == 0 {
		return
	}
	for _, p := range s.pairs(within) {
		if s.trucks[p.a].count > 0 && s.trucks[p.b].count > 0 && s.step() {
			s.applyBest(moves, p.a, p.b)
		}
	}
}

// applyBest makes the best change that the moves offer for one or two trucks, if it gains.
func (s *search) applyBest(moves []neighbourhood, indices ...int) {
	s.indices, s.bestChange = append(s.indices[:0], indices...), 0
	for _, n := range moves {
		n.move(s, &s.trucks[indices[0]], &s.trucks[indices[len(indices)-1]])
	}
	if s.bestChange < 0 {
		s.commit(s.indices, s.best[:len(indices)])
		s.gain -= s.bestChange
	}
}

func (s *search) offer(drafts ...truck) {
	own := s.drafts[:copy(s.drafts[:], drafts)]
	if change := s.price(s.indices, own, s.bestChange); change < s.bestChange {
		s.best, s.bestChange = s.drafts, change
	}
}
