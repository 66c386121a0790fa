// Package anneal improves a solution by simulated annealing on one thread. It draws a move, has its
// trucks loaded, and keeps the result if the cost rises by no more than a random tolerance.
package anneal

import (
	"slices"
	"time"

	"github.com/backhaul/backhaul/planner/internal/lns/cacheline"
	"github.com/backhaul/backhaul/planner/internal/lns/loading"
	"github.com/backhaul/backhaul/planner/internal/lns/moves"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
)

// Effort counts timeline operations: a measure of time that does not depend on the machine.
const (
	// effortPerWork makes a unit of work about one move.
	effortPerWork = 100
	// proposalEffort is what drawing a move costs.
	proposalEffort = 15
)

// movesPerRoute is how many moves in a row start from the same route.
const movesPerRoute = 4

// Searcher searches one solution, in steps. In each step its moves start from one region.
type Searcher struct {
	net      *network.Network
	solution *solution.Solution
	random   random.Source
	region   solution.Region
	proposal *loading.Proposal
	context  *moves.Context
	loader   *loading.Loader

	kept Log
	// effortLeft is what the step still allows, and tried counts its moves.
	effortLeft int64
	tried      int
	tally      tally
	// busy is how long the moves in the tally took. It is only reported.
	busy time.Duration
}

// NewSearcher returns a searcher that changes the given solution.
func NewSearcher(sol *solution.Solution) *Searcher {
	s := cacheline.New(Searcher{net: sol.Network(), solution: sol, proposal: loading.NewProposal(sol.Network())})
	s.context, s.loader = moves.NewContext(sol, &s.region, s.proposal, &s.random), loading.New(sol, s.proposal, &s.random)
	return s
}

// Solution returns the solution under search.
func (s *Searcher) Solution() *solution.Solution { return s.solution }

// Kept returns the moves that this step has kept.
func (s *Searcher) Kept() *Log { return &s.kept }

// BeginStep gives the searcher a region, an amount of work and its random numbers.
func (s *Searcher) BeginStep(share solution.Share, work int64, source random.Source) {
	s.random, s.effortLeft, s.tried = source, work*effortPerWork, 0
	s.solution.Cut(share, &s.region)
	s.region.Routes = slices.DeleteFunc(s.region.Routes, s.skips)
	s.context.Rewind()
	s.kept.clear()
	// What others did to the stock since the last step is no move's effort.
	s.loader.TakeEffort()
}

// skips draws whether no move starts from a route in this step. A route that is dear to change is
// mostly skipped, since few moves gain enough to pay its price.
func (s *Searcher) skips(slot solution.Slot) bool {
	const leastPrice, stepsPerTry = 0.1, 8
	return s.solution.LeastChangePrice(slot) > s.net.Trucks(leastPrice) && !s.random.OneIn(stepsPerTry)
}

// SearchUntil makes moves until only so much of the step's work is left. The temperature is in typical trucks.
func (s *Searcher) SearchUntil(left int64, temperature float64, weights *Weights) {
	began := time.Now()
	scaled := s.net.Trucks(temperature)
	for ; s.effortLeft > left*effortPerWork && len(s.region.Customers) > 0; s.tried++ {
		if s.tried%movesPerRoute == 0 {
			s.context.Advance()
		}
		s.try(weights.pick(&s.random), scaled)
	}
	s.busy += time.Since(began)
}

// try makes one move, and returns the change in cost if it is kept.
func (s *Searcher) try(option int, temperature int64) (delta int64, kept bool) {
	s.proposal.Clear()
	proposed := moves.Table[option/loading.Orders].Propose(s.context)
	if proposed {
		delta, kept = s.attempt(loading.Order(option%loading.Orders), temperature)
	}
	effort := proposalEffort + s.context.TakeEffort() + s.loader.TakeEffort()
	s.effortLeft -= effort
	record := &s.tally[option]
	record.tried++
	record.effort += effort
	if kept {
		// A cooling search is helped by any real change, uphill or down, and no more by a huge one.
		record.reward += min(max(delta, -delta), 2*temperature+s.net.Trucks(0.02))
		record.gain -= delta
	}
	return delta, kept
}
