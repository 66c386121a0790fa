package anneal

// pair is two trucks that stop near each other at about the same time, with copies of their paths.
type pair struct {
	slots [2]slot
	paths [2]path
	stops [2]int
}

func (p *Part) pickPair(two *pair) bool {
	if two.slots[0], two.paths[0] = p.anyRoute(); two.slots[0] == noSlot {
		return false
	}
	stop := p.anyStop(&two.paths[0])
	two.stops[0] = stop
	two.slots[1], two.stops[1] = p.nearbyRoute(two.paths[0].stops[stop], p.routes[two.slots[0]].arrivals[stop], two.slots[0])
	if two.slots[1] == noSlot {
		return false
	}
	two.paths[1] = p.routes[two.slots[1]].path
	return true
}

func (p *Part) proposePair(two *pair) bool {
	if p.random.oneIn(4) {
		two.paths[p.random.Below(2)].day += p.dayShift()
	}
	return p.propose(two.slots[0], &two.paths[0]) && p.propose(two.slots[1], &two.paths[1])
}

// moveStop hands a stop to another truck, which gives one up if it has too many.
func (p *Part) moveStop() bool {
	var two pair
	if !p.pickPair(&two) {
		return false
	}
	customer, taker := two.paths[0].remove(two.stops[0]), &two.paths[1]
	if int(taker.size) == p.maxStops && taker.indexOf(customer) < 0 {
		taker.remove(p.anyStop(taker))
	}
	return p.add(taker, customer) && p.proposePair(&two)
}

func (p *Part) swapStops() bool {
	var two pair
	if !p.pickPair(&two) {
		return false
	}
	if p.random.oneIn(2) {
		two.stops[1] = p.anyStop(&two.paths[1])
	}
	first, second := two.paths[0].remove(two.stops[0]), two.paths[1].remove(two.stops[1])
	return first != second && p.serves(two.paths[0].depot, second) &&
		p.add(&two.paths[0], second) && p.add(&two.paths[1], first) && p.proposePair(&two)
}

func (p *Part) swapTails() bool {
	var two pair
	if !p.pickPair(&two) {
		return false
	}
	old := two.paths
	two.paths[0].size, two.paths[1].size = int16(two.stops[0]), int16(two.stops[1]+p.random.Below(2))
	cuts := [2]int16{two.paths[0].size, two.paths[1].size}
	for side := range 2 {
		for _, customer := range old[side].customers()[cuts[side]:] {
			if !p.add(&two.paths[1-side], customer) {
				return false
			}
		}
	}
	return p.proposePair(&two)
}

// tradeDepartures has two trucks exchange their days, their depots or both, which leaves the draw on
// the depots much as it was.
func (p *Part) tradeDepartures() bool {
	var two pair
	if !p.pickPair(&two) {
		return false
	}
	a, b := &two.paths[0], &two.paths[1]
	dayA, dayB, depotA, depotB := a.day, b.day, a.depot, b.depot
	if depotA != depotB && !p.random.oneIn(3) {
		p.moveToDepot(a, depotB)
		p.moveToDepot(b, depotA)
		if p.random.oneIn(2) {
			return p.proposePair(&two)
		}
	} else if dayA == dayB {
		return false
	}
	a.day, b.day = dayB, dayA
	return p.proposePair(&two)
}

// splitRoute gives a stop a truck of its own, which may take on neighbours.
func (p *Part) splitRoute() bool {
	index, changed := p.anyRoute()
	if changed.size < 2 || len(p.spare) == 0 {
		return false
	}
	stop := p.anyStop(&changed)
	customer := changed.remove(stop)
	opened := path{depot: changed.depot}
	if p.random.oneIn(2) {
		opened.depot = p.anySource(customer)
	}
	opened.day = int16(p.routes[index].arrivals[stop]) - p.directDays(opened.depot, customer)
	if p.random.oneIn(2) {
		opened.day += p.dayShift()
	}
	p.addWithCompanions(&opened, customer)
	return p.propose(index, &changed) && p.propose(noSlot, &opened)
}

// dissolveRoute closes a route and offers each of its stops to a truck nearby.
func (p *Part) dissolveRoute() bool {
	index, closed := p.anyRoute()
	if index == noSlot || !p.propose(index, &path{}) {
		return false
	}
	for stop, customer := range closed.customers() {
		taker, _ := p.nearbyRoute(customer, p.routes[index].arrivals[stop], index)
		if taker == noSlot || p.draftOf(taker) != nil {
			continue
		}
		if changed := p.routes[taker].path; p.add(&changed, customer) && !p.propose(taker, &changed) {
			return false
		}
	}
	return len(p.drafts) > 1
}

// reloadPair lets two trucks of one depot divide its stock anew, on each other's days or their own.
func (p *Part) reloadPair() bool {
	var two pair
	if two.slots[0], two.paths[0] = p.anyRoute(); two.slots[0] == noSlot {
		return false
	}
	a, b := &two.paths[0], &two.paths[1]
	for range 24 {
		two.slots[1] = p.starts[p.random.Below(len(p.starts))]
		*b = p.routes[two.slots[1]].path
		if two.slots[1] != two.slots[0] && b.size > 0 && a.depot == b.depot && max(a.day-b.day, b.day-a.day) <= 4 {
			if p.random.oneIn(2) {
				a.day, b.day = b.day, a.day
			}
			return p.proposePair(&two)
		}
		p.effort++
	}
	return false
}
