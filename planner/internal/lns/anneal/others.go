package anneal

import "math/bits"

func firstBit(mask uint16) int { return bits.TrailingZeros16(mask) }

// draftOtherVisits adds to the move the visits that could make up for a delivery that goes, or give
// way to one that comes.
func (p *Part) draftOtherVisits() {
	none := trip{}
	for i := range p.drafts {
		d, old := &p.drafts[i].trip, &none
		if index := p.drafts[i].slot; index != noSlot {
			old = &p.routes[index].trip
		}
		if d.size > 0 && d.equals(&old.path) {
			p.draftAdjacentVisits(d, p.random.Below(int(d.size)))
			continue
		}
		for stop := range old.customers() {
			if !sameVisit(old, stop, d) {
				p.draftAdjacentVisits(old, stop)
			}
		}
		for stop := range d.customers() {
			if !sameVisit(d, stop, old) {
				p.draftAdjacentVisits(d, stop)
			}
		}
	}
}

func sameVisit(t *trip, stop int, other *trip) bool {
	i := other.indexOf(t.stops[stop])
	return i >= 0 && other.depot == t.depot && other.arrivals[i] == t.arrivals[stop]
}

// draftAdjacentVisits opens the customer's last visit before a stop and its first after, among those
// whose depot has some of the same commodities.
func (p *Part) draftAdjacentVisits(t *trip, stop int) {
	customer, day := t.stops[stop], t.arrivals[stop]
	shared := p.sites[customer].commodities.within(&p.sites[t.depot].commodities)
	before, after := visit{route: noSlot, arrival: -1}, visit{route: noSlot, arrival: 127}
	for _, v := range p.visits[customer] {
		nearest := &after
		if v.arrival <= day {
			nearest = &before
		}
		closer := v.arrival <= day && v.arrival > before.arrival || v.arrival > day && v.arrival < after.arrival
		if closer && shared.meets(&p.sites[v.depot].commodities) && p.mayReload(v.route) {
			*nearest = v
		}
	}
	p.effort += int64(len(p.visits[customer]) / 2)
	p.openStop(before.route, customer)
	p.openStop(after.route, customer)
}

// mayReload spares the routes that the move itself changes, and those whose load has a price.
func (p *Part) mayReload(index slot) bool {
	r := &p.routes[index]
	if r.anchor != nil && r.penalty < p.stability.reload[r.day] && r.equals(&r.anchor.path) {
		return false
	}
	d := p.draftOf(index)
	return d == nil || d.side
}

func (p *Part) openStop(index slot, customer vertex) {
	if index == noSlot {
		return
	}
	d := p.draftOf(index)
	if d == nil {
		if len(p.drafts) == maxDrafts {
			return
		}
		r := &p.routes[index]
		d = p.newDraft(index)
		d.trip, d.free, d.side = r.trip, r.free, true
		copy(d.load, r.load[:int(r.size)*p.width])
	}
	d.open |= 1 << d.indexOf(customer)
}
