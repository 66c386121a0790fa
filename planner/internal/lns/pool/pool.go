// Package pool searches one solution with several searchers at once.
package pool

import (
	"math"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/run"
)

// Sweep is a stretch of search under one temperature and one set of depot prices.
type Sweep struct {
	// Searchers decides the result, and Threads only how soon it comes.
	Searchers, Threads int
	Work               int64
	// Temperature is in typical trucks.
	Temperature float64
}

// Pool holds one searcher for each region. All but the first work on a copy of the solution.
type Pool struct {
	Solution  *solution.Solution
	searchers []*anneal.Searcher
	threads   run.Threads
	// revision is that of the solution when the copies were made.
	revision int
	// changed holds the routes that any searcher changed in the last step, as the solution now has them.
	changed   solution.Changes
	isChanged []bool
}

// New returns a pool that changes the given solution.
func New(s *solution.Solution) *Pool {
	return &Pool{Solution: s, searchers: []*anneal.Searcher{anneal.NewSearcher(s)}}
}

// Search makes moves in short steps. In a step every searcher starts its moves from its own region, but
// sees the whole plan, and may change any of it. Then the moves that the copies kept are priced again on
// the solution, in a fixed order, and kept only if they still pass.
func (p *Pool) Search(sweep Sweep, weights *anneal.Weights, source *random.Source) error {
	p.resize(sweep.Searchers)
	count, steps := len(p.searchers), int64(1)
	if count > 1 {
		steps = 1 + sweep.Work/p.stepWork()
	}
	loops := make([]run.Loop, count)
	for step := range steps {
		p.Solution.Reserve(count)
		offset := source.Next()
		ofFirst, ofCopy := splitWork(sweep.Work/steps, count, len(p.changed))
		for i, searcher := range p.searchers {
			own := random.Source(source.Next())
			loops[i].Work = ofCopy
			loops[i].Begin = func() {
				if i > 0 {
					searcher.Solution().CatchUp(p.Solution, p.changed, step == 0)
				}
				searcher.BeginStep(solution.Share{Index: i, Count: count, Offset: offset}, loops[i].Work, own)
			}
			loops[i].RunUntil = func(left int64) { searcher.SearchUntil(left, sweep.Temperature, weights) }
		}
		loops[0].Work = ofFirst
		if err := p.threads.Balance(loops, sweep.Threads); err != nil {
			return err
		}
		p.merge()
	}
	weights.Learn(p.searchers)
	return nil
}

func (p *Pool) resize(count int) {
	if p.revision != p.Solution.Revision() {
		p.revision, p.searchers, p.changed = p.Solution.Revision(), p.searchers[:1], p.changed[:0]
	}
	for len(p.searchers) < count {
		p.searchers = append(p.searchers, anneal.NewSearcher(p.Solution.Clone()))
	}
	p.searchers = p.searchers[:count]
}

// stepWork is short enough that about nine kept moves in ten still pass at the merge.
func (p *Pool) stepWork() int64 {
	count := len(p.searchers)
	return int64(float64(p.Solution.Network().Size())*math.Sqrt(20/float64(count))) + int64(count)
}

// splitWork lets all searchers end a step together, although the copies must first take over the changed
// routes. A route takes about as long as 0.7 moves.
func splitWork(work int64, searchers, changedRoutes int) (ofFirst, ofCopy int64) {
	count := int64(searchers)
	lead := min(int64(changedRoutes)*7/10, work/count/4)
	ofCopy = max(1, (work-lead)/count)
	return max(1, work-ofCopy*(count-1)), ofCopy
}

func (p *Pool) merge() {
	p.changed = p.changed[:0]
	if len(p.searchers) == 1 {
		return
	}
	for _, searcher := range p.searchers[1:] {
		searcher.Kept().Repeat(p.Solution)
	}
	p.isChanged = append(p.isChanged[:0], make([]bool, p.Solution.Slots())...)
	for _, searcher := range p.searchers {
		changes := searcher.Kept().Changes
		for i := range changes {
			if slot := changes[i].Slot; !p.isChanged[slot] {
				p.isChanged[slot] = true
				p.changed.AddRoute(p.Solution, slot)
			}
		}
	}
}
