package anneal

// A move proposes new paths, and reports whether it found any.
type move struct {
	name    string
	propose func(*Part) bool
}

const moveCount = 23

var moves = [moveCount]move{
	{"reload", (*Part).reloadRoute},
	{"shift-day", (*Part).shiftDay},
	{"change-depot", (*Part).changeDepot},
	{"reorder", (*Part).reorder},
	{"add-stop", (*Part).addStop},
	{"drop-stop", (*Part).dropStop},
	{"replace-stop", (*Part).replaceStop},
	{"open-route", (*Part).openRoute},
	{"close-route", (*Part).closeRoute},
	{"redirect", (*Part).redirect},
	{"restore", (*Part).restore},
	{"move-stop", (*Part).moveStop},
	{"swap-stops", (*Part).swapStops},
	{"swap-tails", (*Part).swapTails},
	{"trade-departures", (*Part).tradeDepartures},
	{"split-route", (*Part).splitRoute},
	{"dissolve-route", (*Part).dissolveRoute},
	{"reload-pair", (*Part).reloadPair},
	{"add-stop-by-need", byNeed((*Part).addStop)},
	{"replace-stop-by-need", byNeed((*Part).replaceStop)},
	{"open-route-by-need", byNeed((*Part).openRoute)},
	{"redirect-by-need", byNeed((*Part).redirect)},
	{"split-route-by-need", byNeed((*Part).splitRoute)},
}

func (p *Part) reloadRoute() bool {
	index, same := p.anyRoute()
	return index != noSlot && p.propose(index, &same)
}

func (p *Part) shiftDay() bool {
	index, changed := p.anyRoute()
	changed.day += p.dayShift()
	return index != noSlot && p.propose(index, &changed)
}

func (p *Part) changeDepot() bool {
	index, changed := p.anyRoute()
	if index == noSlot {
		return false
	}
	depot := p.anySource(changed.stops[p.anyStop(&changed)])
	if depot == changed.depot {
		return false
	}
	p.moveToDepot(&changed, depot)
	if p.random.oneIn(2) {
		changed.day += p.dayShift()
	}
	return p.propose(index, &changed)
}

func (p *Part) reorder() bool {
	index, changed := p.anyRoute()
	if changed.size < 2 {
		return false
	}
	customer := changed.remove(p.anyStop(&changed))
	changed.insert(p.random.Below(int(changed.size)+1), customer)
	if p.random.oneIn(4) {
		changed.day += p.dayShift()
	}
	return !changed.equals(&p.routes[index].path) && p.propose(index, &changed)
}

func (p *Part) addStop() bool {
	index, changed := p.anyRoute()
	return index != noSlot && int(changed.size) < p.maxStops &&
		p.add(&changed, p.companion(&changed, changed.stops[p.anyStop(&changed)])) && p.propose(index, &changed)
}

func (p *Part) dropStop() bool {
	index, changed := p.anyRoute()
	if changed.size < 2 {
		return false
	}
	changed.remove(p.anyStop(&changed))
	return p.propose(index, &changed)
}

func (p *Part) replaceStop() bool {
	index, changed := p.anyRoute()
	if index == noSlot {
		return false
	}
	customer := p.companion(&changed, changed.stops[p.anyStop(&changed)])
	changed.remove(p.anyStop(&changed))
	return p.add(&changed, customer) && p.propose(index, &changed)
}

func (p *Part) openRoute() bool {
	opened, customer := p.departure()
	p.addWithCompanions(&opened, customer)
	return len(p.spare) > 0 && p.propose(noSlot, &opened)
}

// addWithCompanions takes several neighbours at once, since few customers pay for a truck alone.
func (p *Part) addWithCompanions(to *path, customer vertex) {
	p.add(to, customer)
	for range p.random.Below(p.maxStops) {
		p.add(to, p.companion(to, customer))
	}
}

// redirect sends a truck, and so its share of the depot's stock, to other customers altogether.
func (p *Part) redirect() bool {
	index, old := p.anyRoute()
	if index == noSlot {
		return false
	}
	changed, customer := path{day: old.day, depot: old.depot}, p.near(old.stops[p.anyStop(&old)])
	if p.random.oneIn(2) {
		customer = p.anyCustomer()
	}
	if customer == noVertex || !p.serves(old.depot, customer) {
		return false
	}
	if p.addWithCompanions(&changed, customer); p.random.oneIn(4) {
		changed.day += p.dayShift()
	}
	return p.propose(index, &changed)
}

func (p *Part) closeRoute() bool {
	index, _ := p.anyRoute()
	return index != noSlot && p.propose(index, &path{})
}

// restore gives a route the path that it had in the previous plan, and mostly the load too.
func (p *Part) restore() bool {
	if len(p.anchored) == 0 {
		return false
	}
	index := p.anchored[p.random.Below(len(p.anchored))]
	r := &p.routes[index]
	if r.penalty == 0 || !p.propose(index, &r.anchor.path) {
		return false
	}
	p.drafts[0].restores = !r.anchor.loadLost && !p.random.oneIn(4)
	return true
}
