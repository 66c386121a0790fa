package anneal

import "math/bits"

// Clues are what can be told of a move before any truck is loaded. Each has a few levels.
const (
	// moveClue is the kind of move.
	moveClue = iota
	// detourClue is the rise in transport costs beyond the tolerance.
	detourClue
	// laterClue and earlierClue are the days by which the stops that stay are moved.
	laterClue
	earlierClue
	// lossClue is the worth of the loads that lose their stop or their source.
	lossClue
	// needClue is what shortage and excess cost at the new stops.
	needClue
	// balanceClue is the loss and the detour less the need.
	balanceClue
	clueCount

	// zeroLevel is the middle of the levels, which must also have room for every kind of move.
	zeroLevel  = moveCount / 2
	levelCount = 2*zeroLevel + 1
	// clueEffort is what reading the clues costs, in timeline operations.
	clueEffort = 8
)

type clues [clueCount]uint8

func (p *Part) readClues(move int, tolerance int64) (c clues) {
	var loss, need int64
	var later, earlier int
	detour := -tolerance
	for i := range p.drafts {
		d := &p.drafts[i]
		detour += d.transport
		for stop, customer := range d.customers() {
			if old, at := p.formerVisit(customer); old == nil {
				need += p.needAt(customer, d.depot)
			} else {
				shift := int(d.arrivals[stop] - old.arrivals[at])
				later, earlier = later+max(0, shift), earlier+max(0, -shift)
			}
		}
		if d.slot != noSlot {
			old := &p.routes[d.slot].truck
			detour, loss = detour-old.transport, loss+p.strandedWorth(old)
		}
	}
	p.effort += clueEffort
	unit := p.trucks(1.0/32) + 1
	return clues{
		uint8(move), level(detour / unit), level(int64(later)), level(int64(earlier)),
		level(loss / unit), level(need / unit), level((loss + detour - need) / unit),
	}
}

// level is a signed logarithm.
func level(amount int64) uint8 {
	if amount < 0 {
		return uint8(zeroLevel - min(zeroLevel, bits.Len64(uint64(-amount))))
	}
	return uint8(zeroLevel + min(zeroLevel, bits.Len64(uint64(amount))))
}

// formerVisit finds a customer on the routes that the move changes, as they are now.
func (p *Part) formerVisit(customer vertex) (*trip, int) {
	for i := range p.drafts {
		if index := p.drafts[i].slot; index != noSlot {
			if stop := p.routes[index].indexOf(customer); stop >= 0 {
				return &p.routes[index].trip, stop
			}
		}
	}
	return nil, 0
}

func (p *Part) needAt(customer, depot vertex) (need int64) {
	supplyOf := p.sites[depot].supplyOf
	for i := p.sites[customer].firstDemand; i < p.sites[customer].endDemand; i++ {
		if supplyOf[p.demands[i].commodity] >= 0 {
			need += p.demandCosts[i]
		}
	}
	return need
}

// strandedWorth prices, at its shortage cost, what a truck carries and no draft could carry in its place.
func (p *Part) strandedWorth(old *truck) (worth int64) {
	for stop, customer := range old.customers() {
		depot := noVertex
		for i := range p.drafts {
			if p.drafts[i].indexOf(customer) >= 0 {
				depot = p.drafts[i].depot
			}
		}
		if depot == old.depot {
			continue
		}
		demands := p.demands[p.sites[customer].firstDemand:]
		for i, quantity := range p.stopLoad(old, stop) {
			if depot == noVertex || p.sites[depot].supplyOf[demands[i].commodity] < 0 {
				worth += int64(quantity) * demands[i].shortage
			}
		}
	}
	return worth
}
