// Package loading decides what trucks carry. A move proposes paths, and the loader empties those
// trucks and loads them again, together with nearby visits to the same customers.
package loading

import (
	"github.com/backhaul/backhaul/planner/internal/lns/cacheline"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
)

const maxDrafts = 16

// Draft is what a route would become if the move is kept.
type Draft struct {
	solution.Change
	// open has a bit for each stop that is to be loaded anew.
	open uint64
	// restores says that the load is the previous plan's rather than the loader's.
	restores bool
	// samePath says that the loader added the draft, to change part of its load.
	samePath bool
}

// Proposal is the routes that one move changes.
type Proposal struct {
	net    *network.Network
	drafts []Draft
}

// NewProposal returns an empty proposal.
func NewProposal(n *network.Network) *Proposal {
	p := cacheline.New(Proposal{n, cacheline.Make[Draft](maxDrafts)})
	for i := range p.drafts {
		p.drafts[i].Load = cacheline.Make[int32](n.LoadSize())
	}
	p.Clear()
	return p
}

// Clear empties the proposal.
func (p *Proposal) Clear() { p.drafts = p.drafts[:0] }

// Drafts returns the routes so far.
func (p *Proposal) Drafts() []Draft { return p.drafts }

// Add proposes a path for a slot, or for a new route with solution.NoSlot. A path with no stops closes
// the route. Add reports whether the path can be driven; if not, the move must be given up.
func (p *Proposal) Add(slot solution.Slot, path *network.Path) bool {
	d := p.newDraft(slot)
	d.Path, d.open, d.Free = *path, 1<<path.Size-1, p.net.Vehicles[path.Vehicle].Empty
	return p.net.Schedule(&d.Trip)
}

// Has reports whether the proposal changes a slot.
func (p *Proposal) Has(slot solution.Slot) bool { return p.draftOf(slot) != nil }

// RestoreLoad gives the first route the load that it had in the previous plan.
func (p *Proposal) RestoreLoad() { p.drafts[0].restores = true }

func (p *Proposal) newDraft(slot solution.Slot) *Draft {
	p.drafts = p.drafts[:len(p.drafts)+1]
	d := &p.drafts[len(p.drafts)-1]
	d.Slot, d.open, d.restores, d.samePath = slot, 0, false, false
	return d
}

func (p *Proposal) draftOf(slot solution.Slot) *Draft {
	for i := range p.drafts {
		if p.drafts[i].Slot == slot {
			return &p.drafts[i]
		}
	}
	return nil
}
