package loading

import (
	"math/bits"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/cacheline"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/lns/stock"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

// Order says how a move treats the adjacent visits: the last before and the first after each visit that it changes.
type Order int

const (
	// alone leaves them as they are.
	alone Order = iota
	// latestFirst empties them too, and loads all trucks from the last to the first, so that an early
	// truck carries only what no later one can.
	latestFirst
	// changedFirst empties them too, and lets the changed trucks choose first.
	changedFirst
	// othersAfter reloads them once the changed trucks are loaded.
	othersAfter
)

// Orders is the number of orders, which count from 0.
const Orders = 4

// Loader loads the trucks of a proposal. It edits a solution's stock, and leaves its routes alone.
type Loader struct {
	net      *network.Network
	solution *solution.Solution
	stock    *stock.Stock
	proposal *Proposal
	random   *random.Source
	filler   filler
	links    []link
	levels   timeline.Levels
	effort   int64
}

// New returns a loader for whatever a proposal holds.
func New(s *solution.Solution, proposal *Proposal, source *random.Source) *Loader {
	return cacheline.New(Loader{
		net: s.Network(), solution: s, stock: s.Stock, proposal: proposal, random: source,
		links: cacheline.Make[link](mostChainTrucks)[:0], filler: newFiller(s.Network(), s.Stock, source),
	})
}

// TakeEffort returns the timeline operations since it was last called.
func (l *Loader) TakeEffort() int64 {
	effort := l.effort + l.filler.effort + l.stock.Effort
	l.effort, l.filler.effort, l.stock.Effort = 0, 0, 0
	return effort
}

// Load loads the proposal's trucks and drops the stops that get nothing. It reports whether the result
// is allowed. Either way, the caller must then keep or undo the stock's edits.
func (l *Loader) Load(order Order) bool {
	changed := len(l.proposal.drafts)
	allowed := l.withinQuotas(l.proposal.drafts, false)
	if !allowed {
		return false
	}
	if order != alone {
		l.draftAdjacentVisits()
	}
	drafts := l.proposal.drafts
	for i := range drafts[:changed] {
		d := &drafts[i]
		clear(d.Load[:int(d.Size)*l.net.Width])
		if d.Slot != solution.NoSlot {
			l.stock.Unload(&l.solution.Route(d.Slot).Truck)
		}
	}
	if order != othersAfter {
		for i := changed; i < len(drafts); i++ {
			l.emptyOpenStops(&drafts[i])
		}
	}
	if drafts[0].restores {
		l.restoreLoad(&drafts[0])
		if l.stock.Overdraws() {
			return false
		}
	}
	l.fillInOrder(order, drafts, changed)
	if l.net.DearestMandatory > 0 && l.meetByChains(changed) && l.stock.Overdraws() {
		return false
	}
	return l.dropEmptyStops() && l.withinQuotas(l.proposal.drafts, len(l.net.Vehicles) > 1)
}

func (l *Loader) fillInOrder(order Order, drafts []Draft, changed int) {
	switch order {
	case alone, latestFirst:
		l.fillLatestFirst(drafts)
	case changedFirst:
		l.fillLatestFirst(drafts[:changed])
		l.fillLatestFirst(drafts[changed:])
	case othersAfter:
		l.fillLatestFirst(drafts[:changed])
		for i := changed; i < len(drafts); i++ {
			l.emptyOpenStops(&drafts[i])
			l.filler.fill(&drafts[i], true)
		}
	}
}

func (l *Loader) fillLatestFirst(drafts []Draft) {
	var keys [maxDrafts]int32
	count := 0
	for i := range drafts {
		if d := &drafts[i]; d.open != 0 {
			day := int32(d.Arrivals[bits.TrailingZeros64(d.open)])
			keys[count] = -day<<16 | int32(l.random.Below(256))<<8 | int32(i)
			count++
		}
	}
	slices.Sort(keys[:count])
	for _, key := range keys[:count] {
		l.filler.fill(&drafts[key&0xff], len(l.proposal.drafts) > 1)
	}
}

func (l *Loader) emptyOpenStops(d *Draft) {
	for stop := range d.Customers() {
		if d.open>>uint(stop)&1 != 0 {
			d.Free = l.stock.UnloadStop(&d.Truck, stop)
			clear(l.net.StopLoad(&d.Truck, stop))
		}
	}
}

func (l *Loader) restoreLoad(d *Draft) {
	previous := l.solution.Route(d.Slot).Previous
	copy(d.Load, previous.Load)
	d.Free, d.open = previous.Free, 0
	l.stock.Load(&d.Truck)
}
