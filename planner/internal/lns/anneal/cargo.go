package anneal

import "slices"

// empty unloads one stop of a truck from the timelines, and returns the length that this frees.
func (p *Part) empty(t *truck, stop int) (length int32) {
	first, supplyOf := p.sites[t.stops[stop]].firstDemand, p.sites[t.depot].supplyOf
	for i, quantity := range p.stopLoad(t, stop) {
		if quantity > 0 {
			need := &p.demands[first+int32(i)]
			p.deliver(first+int32(i), t.arrivals[stop], -quantity)
			p.withdraw(supplyOf[need.commodity], t.day, -quantity)
			length += quantity * need.length
		}
	}
	return length
}

func (p *Part) unload(t *truck) {
	for stop := range t.customers() {
		p.empty(t, stop)
	}
}

// ship applies a truck's load to the timelines, less that of a truck on the same path if there is one.
func (p *Part) ship(t, less *truck) {
	for stop, customer := range t.customers() {
		for i, quantity := range p.stopLoad(t, stop) {
			if less != nil {
				quantity -= less.load[stop*p.width+i]
			}
			if demand := p.sites[customer].firstDemand + int32(i); quantity != 0 {
				p.deliver(demand, t.arrivals[stop], quantity)
				p.withdraw(p.sites[t.depot].supplyOf[p.demands[demand].commodity], t.day, quantity)
			}
		}
	}
}

// exchangeCargo gives the timelines the loads of some drafts, in place of those that their slots have.
func (p *Part) exchangeCargo(drafts []draft) {
	for i := range drafts {
		t, old := &drafts[i].truck, &p.routes[drafts[i].slot].truck
		if !t.equals(&old.path) {
			p.unload(old)
			old = nil
		}
		p.ship(t, old)
	}
}

func (p *Part) emptyOpenStops(d *draft) {
	for stop := range d.customers() {
		if d.open>>uint(stop)&1 != 0 {
			d.free += p.empty(&d.truck, stop)
			clear(p.stopLoad(&d.truck, stop))
		}
	}
}

// restoreLoad gives a draft its anchor's load, and reports whether the depot has it.
func (p *Part) restoreLoad(d *draft) bool {
	a := p.routes[d.slot].anchor
	copy(d.load, a.load)
	d.free, d.open = a.free, 0
	p.ship(&d.truck, nil)
	return !p.overdraws()
}

// overdraws reports whether the move so far takes more from a strict depot than it has.
func (p *Part) overdraws() bool {
	return p.strict && slices.ContainsFunc(p.journal.supplies, func(entry touchedSupply) bool {
		return slices.Min(p.depot(entry.supply)[:p.days]) < 0
	})
}

// dropEmptyStops reports false if a shortened trip would come on a closed day.
func (p *Part) dropEmptyStops() bool {
	for i := range p.drafts {
		d := &p.drafts[i]
		if d.restores {
			continue
		}
		arrivals, size := d.arrivals, d.size
		for stop := int(d.size) - 1; stop >= 0; stop-- {
			if isZero(p.stopLoad(&d.truck, stop)) {
				d.remove(stop)
				copy(d.load[stop*p.width:], d.load[(stop+1)*p.width:])
				copy(arrivals[stop:], arrivals[stop+1:])
			}
		}
		if d.size == size {
			continue
		}
		if !p.schedule(&d.trip) {
			return false
		}
		for stop := range d.customers() {
			if arrivals[stop] != d.arrivals[stop] {
				p.redate(d, stop, arrivals[stop])
			}
		}
	}
	return true
}

func isZero(load []int32) bool {
	var bits int32
	for _, quantity := range load {
		bits |= quantity
	}
	return bits == 0
}

func (p *Part) redate(d *draft, stop int, from int8) {
	for i, quantity := range p.stopLoad(&d.truck, stop) {
		if demand := p.sites[d.stops[stop]].firstDemand + int32(i); quantity > 0 {
			p.deliver(demand, from, -quantity)
			p.deliver(demand, d.arrivals[stop], quantity)
		}
	}
}
