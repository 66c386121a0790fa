package anneal

import "slices"

const (
	maxDrafts = 16
	// proposalEffort is what drawing a move costs, in timeline operations.
	proposalEffort = 15
)

// draft is what a route would become if the move is kept.
type draft struct {
	truck
	// slot is noSlot for a new route.
	slot slot
	// open has a bit for each stop that is to be loaded anew.
	open uint16
	// restores says that the load is the anchor's rather than the loader's.
	restores bool
	// side says that the path stays and only some of the load changes.
	side    bool
	penalty int64
}

// style is how a move treats the other visits to the customers that it affects.
type style int

const (
	// alone leaves them as they are.
	alone style = iota
	// latestFirst empties them too, and loads all trucks from the last to the first, so that an early
	// truck carries only what no later one can.
	latestFirst
	// changedFirst empties them too, and lets the changed trucks choose first.
	changedFirst
	// othersAfter reloads them once the changed trucks are loaded.
	othersAfter
	styleCount = 4
)

// propose adds a new path for a route to the move, and reports whether it can be driven.
func (p *Part) propose(index slot, changed *path) bool {
	d := p.newDraft(index)
	d.path, d.open, d.free = *changed, 1<<changed.size-1, int32(p.instance.TruckLength)
	return p.schedule(&d.trip)
}

func (p *Part) newDraft(index slot) *draft {
	p.drafts = p.drafts[:len(p.drafts)+1]
	d := &p.drafts[len(p.drafts)-1]
	d.slot, d.open, d.restores, d.side = index, 0, false, false
	return d
}

func (p *Part) draftOf(index slot) *draft {
	for i := range p.drafts {
		if p.drafts[i].slot == index {
			return &p.drafts[i]
		}
	}
	return nil
}

// attempt loads the proposed paths, and keeps them if the cost rises by no more than a random tolerance.
func (p *Part) attempt(how style, temperature int64) (delta int64, kept bool) {
	tolerance := p.random.tolerance(temperature)
	if p.reload(how) && p.dropEmptyStops() {
		delta = p.routeDelta(p.drafts) + p.stockDelta()
		tolerance += p.growthBonus(temperature)
		kept = delta <= tolerance
	}
	p.closeJournal(kept)
	if kept {
		p.commit(p.note(tolerance))
	}
	return delta, kept
}

// growthBonus makes up for the odds of the proposals: any route or stop is soon offered for removal, but
// a good new one is a lucky draw. It is gone before the search is cold.
func (p *Part) growthBonus(temperature int64) int64 {
	const tenthsPerRoute, tenthsPerStop, lowestTemperature = 40, 7, 0.02
	worth := func(t *path) int64 { return tenthsPerRoute*int64(min(1, t.size)) + tenthsPerStop*int64(t.size) }
	var tenths int64
	for i := range p.drafts {
		d := &p.drafts[i]
		if tenths += worth(&d.path); d.slot != noSlot {
			tenths -= worth(&p.routes[d.slot].path)
		}
	}
	return tenths * max(0, temperature-p.trucks(lowestTemperature)) / 10
}

func (p *Part) reload(how style) bool {
	changed := len(p.drafts)
	if how != alone {
		p.draftOtherVisits()
	}
	for i := range p.drafts[:changed] {
		d := &p.drafts[i]
		clear(d.load[:int(d.size)*p.width])
		if d.slot != noSlot {
			p.unload(&p.routes[d.slot].truck)
		}
	}
	if how != othersAfter {
		for i := changed; i < len(p.drafts); i++ {
			p.emptyOpenStops(&p.drafts[i])
		}
	}
	if p.drafts[0].restores && !p.restoreLoad(&p.drafts[0]) {
		return false
	}
	if how == latestFirst {
		p.fillLatestFirst(p.drafts)
		return true
	}
	p.fillLatestFirst(p.drafts[:changed])
	if how == changedFirst {
		p.fillLatestFirst(p.drafts[changed:])
		return true
	}
	for i := changed; i < len(p.drafts); i++ {
		p.emptyOpenStops(&p.drafts[i])
		p.fill(&p.drafts[i])
	}
	return true
}

func (p *Part) fillLatestFirst(drafts []draft) {
	var order [maxDrafts]int32
	count := 0
	for i := range drafts {
		if d := &drafts[i]; d.open != 0 {
			day := int32(d.arrivals[firstBit(d.open)])
			order[count] = -day<<16 | int32(p.random.Below(256))<<8 | int32(i)
			count++
		}
	}
	slices.Sort(order[:count])
	for _, key := range order[:count] {
		p.fill(&drafts[key&0xff])
	}
}

// routeDelta returns the change in transport costs and change prices.
func (p *Part) routeDelta(drafts []draft) (delta int64) {
	for i := range drafts {
		d := &drafts[i]
		var a *anchor
		if d.slot != noSlot {
			old := &p.routes[d.slot]
			a, delta = old.anchor, delta-old.transport-old.penalty
		}
		d.penalty = p.penaltyOf(&d.truck, a)
		delta += d.transport + d.penalty
	}
	return delta
}
