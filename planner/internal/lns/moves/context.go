package moves

import (
	"github.com/backhaul/backhaul/planner/internal/lns/cacheline"
	"github.com/backhaul/backhaul/planner/internal/lns/loading"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

// Context is all that a move can reach.
type Context struct {
	net      *network.Network
	view     solution.View
	region   *solution.Region
	proposal *loading.Proposal
	random   *random.Source

	// focus is the route that moves start from, and next the index of the one after it in the region.
	// Going through them in order keeps a move's data in the cache.
	focus solution.Slot
	next  int
	// seeksNeed is set while a move by need is proposed.
	seeksNeed bool
	outlook   timeline.Outlook
	// effort is what a move adds to if it does much work itself, in timeline operations.
	effort int64
}

// NewContext lets moves start from a region of a solution.
func NewContext(s *solution.Solution, region *solution.Region, proposal *loading.Proposal, source *random.Source) *Context {
	n := s.Network()
	return cacheline.New(Context{
		net: n, view: s.View(), region: region, proposal: proposal, random: source,
		focus: solution.NoSlot, outlook: cacheline.Make[int32](timeline.OutlookRows * n.Stride),
	})
}

// Rewind makes the next move start from the region's first route.
func (c *Context) Rewind() { c.focus, c.next = solution.NoSlot, 0 }

// Advance makes the next move start from the region's next route.
func (c *Context) Advance() { c.focus = solution.NoSlot }

// TakeEffort returns the effort of the moves since it was last called.
func (c *Context) TakeEffort() int64 {
	effort := c.effort
	c.effort = 0
	return effort
}
