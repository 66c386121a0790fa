package anneal

import "slices"

const noVertex vertex = -1

// anyRoute returns one of the region's trucks with a copy of its path.
func (p *Part) anyRoute() (slot, path) {
	for p.focus == noSlot || p.routes[p.focus].size == 0 {
		if p.focus != noSlot {
			p.starts = slices.DeleteFunc(p.starts, func(index slot) bool { return index == p.focus })
		}
		if len(p.starts) == 0 {
			return noSlot, path{}
		}
		p.focus, p.next = p.starts[p.next%len(p.starts)], p.next%len(p.starts)+1
	}
	return p.focus, p.routes[p.focus].path
}

func (p *Part) anyCustomer() vertex { return p.tour[p.random.Below(len(p.tour))] }

func (p *Part) anyStop(of *path) int { return p.random.Below(int(of.size)) }

// near returns a customer close to a site, or noVertex.
func (p *Part) near(v vertex) vertex {
	neighbours := p.sites[v].neighbours
	for attempt := 0; attempt < 3 && len(neighbours) > 0; attempt++ {
		if customer := neighbours[p.random.early(len(neighbours))]; !p.lent[customer] {
			return customer
		}
	}
	return noVertex
}

// companion returns a customer that could join a path, or noVertex.
func (p *Part) companion(of *path, around vertex) vertex {
	if p.seeksNeed {
		return p.neediestCompanion(of, around)
	}
	return p.anyCompanion(of, around)
}

func (p *Part) anyCompanion(of *path, around vertex) vertex {
	for range 3 {
		customer := p.near(around)
		if p.random.oneIn(12) {
			customer = p.onTheWay(of)
		}
		if customer != noVertex && p.serves(of.depot, customer) && of.indexOf(customer) < 0 {
			return customer
		}
	}
	return noVertex
}

// onTheWay returns the smallest detour among a few customers from anywhere.
func (p *Part) onTheWay(of *path) vertex {
	best, least := noVertex, int32(0)
	const candidates = 6
	for range candidates {
		customer := p.anyCustomer()
		if _, detour := p.cheapestPosition(of, customer); best == noVertex || detour < least {
			best, least = customer, detour
		}
	}
	p.effort += 2 * candidates
	return best
}

// nearbyRoute returns another truck that stops near a customer around a day, and that stop.
func (p *Part) nearbyRoute(customer vertex, day int8, except slot) (slot, int) {
	for range 3 {
		neighbour := p.near(customer)
		if neighbour == noVertex || p.random.oneIn(8) {
			neighbour = customer
		}
		best, least := noSlot, 1<<30
		for _, v := range p.visits[neighbour] {
			// The noise is worth two and a half days.
			distance := int(max(v.arrival-day, day-v.arrival))*16 + p.random.Below(40)
			if distance < least && v.route != except && p.serves(v.depot, customer) {
				best, least = v.route, distance
			}
		}
		p.effort += int64(len(p.visits[neighbour]) / 2)
		if best != noSlot {
			return best, p.routes[best].indexOf(neighbour)
		}
	}
	return noSlot, 0
}

// departure returns a path with no stops yet, and a customer of the region for its first.
func (p *Part) departure() (path, vertex) {
	if p.seeksNeed {
		return p.neediestDeparture()
	}
	return p.anyDeparture()
}

func (p *Part) anyDeparture() (path, vertex) {
	customer := p.customers[p.random.Below(len(p.customers))]
	return path{day: int16(p.random.Below(p.days)), depot: p.anySource(customer)}, customer
}

func (p *Part) anySource(customer vertex) vertex {
	sources := p.sites[customer].sources
	if len(sources) == 0 {
		return vertex(p.random.Below(p.depots))
	}
	return sources[p.random.Below(len(sources))]
}

// dayShift is never zero, and mostly one day either way.
func (p *Part) dayShift() int16 {
	shift := int16(1 + p.random.early(p.days))
	if p.random.oneIn(2) {
		return -shift
	}
	return shift
}

// add puts a customer on a path, mostly where it adds the least distance; elsewhere may suit the days
// better. It reports whether the customer is on the path afterwards.
func (p *Part) add(to *path, customer vertex) bool {
	if customer == noVertex {
		return false
	}
	if to.indexOf(customer) >= 0 {
		return true
	}
	if int(to.size) == p.maxStops {
		return false
	}
	position, _ := p.cheapestPosition(to, customer)
	if p.instance.Hours != nil && p.random.oneIn(8) {
		position = p.random.Below(int(to.size) + 1)
	}
	to.insert(position, customer)
	return true
}

// moveToDepot gives a path another depot, and keeps about the same day of arrival.
func (p *Part) moveToDepot(changed *path, depot vertex) {
	old := *changed
	changed.day += p.directDays(old.depot, old.stops[0]) - p.directDays(depot, old.stops[0])
	changed.day = max(0, changed.day)
	changed.depot, changed.size = depot, 0
	for _, customer := range old.customers() {
		if p.serves(depot, customer) {
			p.add(changed, customer)
		}
	}
}
