package pool

import "github.com/backhaul/backhaul/planner/internal/lns/solution"

// CaughtUpCopies returns the copies as the next step would find them.
func (p *Pool) CaughtUpCopies() (copies []*solution.Solution) {
	for _, searcher := range p.searchers[1:] {
		searcher.Solution().CatchUp(p.Solution, p.changed, false)
		copies = append(copies, searcher.Solution())
	}
	return copies
}
