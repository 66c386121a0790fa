package anneal

import "github.com/backhaul/backhaul/planner/internal/lns/timeline"

// Weighing more candidates gains no more than it costs.
const (
	companionsWeighed = 16
	firstStopsWeighed = 20
	// candidateEffort is what drawing a candidate costs, and again what each of its commodities does.
	candidateEffort = 3
)

// byNeed makes a move choose its new stops by lost demand, and not blindly. The blind moves stay, since
// a stop can also pay by relieving another truck or a full depot.
func byNeed(propose func(*Part) bool) func(*Part) bool {
	return func(p *Part) bool {
		p.seeksNeed = true
		found := propose(p)
		p.seeksNeed = false
		return found
	}
}

// needOf guesses what a truck from a depot would gain by meeting the demand that a customer now loses.
// Every unit is charged the depot's price for the first.
func (p *Part) needOf(customer, depot vertex, day int16) (gain int64) {
	arrival := int(day + p.directDays(depot, customer))
	if day < 0 || arrival >= p.days {
		return 0
	}
	supplyOf, outlook := p.sites[depot].supplyOf, p.loader.scratch
	var length int64
	for i := p.sites[customer].firstDemand; i < p.sites[customer].endDemand; i++ {
		need := &p.demands[i]
		supply := supplyOf[need.commodity]
		if supply < 0 || p.demandCosts[i] == 0 {
			continue
		}
		p.effort += candidateEffort
		saving, _, overdrawn := timeline.DepotStep(p.depot(supply), p.windows[day], 0)
		if worth := need.shortage + int64(saving); worth > 0 && (!overdrawn || !p.strict) {
			timeline.Survey(p.customer(i), p.windows[arrival], outlook)
			unmet := int64(outlook[len(outlook)-1] - outlook.LostBy(arrival))
			gain, length = gain+unmet*worth, length+unmet*int64(need.length)
		}
	}
	if length > p.instance.TruckLength {
		return int64(float64(gain) * float64(p.instance.TruckLength) / float64(length))
	}
	return gain
}

// neediestCompanion returns the best of several companions by need less detour, or noVertex.
func (p *Part) neediestCompanion(of *path, around vertex) vertex {
	best, most := noVertex, int64(0)
	for range companionsWeighed {
		customer := p.anyCompanion(of, around)
		if customer == noVertex {
			continue
		}
		p.effort += candidateEffort
		_, detour := p.cheapestPosition(of, customer)
		if gain := p.needOf(customer, of.depot, of.day) - p.kmCost*int64(detour); best == noVertex || gain > most {
			best, most = customer, gain
		}
	}
	return best
}

// neediestDeparture returns the best of several departures. Later stops will share the way, so the
// first is charged only part of it.
func (p *Part) neediestDeparture() (best path, first vertex) {
	var most int64
	for i := range firstStopsWeighed {
		opened, customer := p.anyDeparture()
		p.effort += candidateEffort
		gain := p.needOf(customer, opened.depot, opened.day) - p.kmCost*int64(p.km(opened.depot, customer))*3/5
		if i == 0 || gain > most {
			best, first, most = opened, customer, gain
		}
	}
	return best, first
}
