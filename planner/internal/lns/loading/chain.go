package loading

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

// mostChainTrucks bounds the search for one chain, and mostChains the chains of one move.
const mostChainTrucks, mostChains = 24, 12

// link is a truck that could take more of a demand, in the search for a chain.
type link struct {
	truck *network.Truck
	slot  solution.Slot
	// draft is the truck's index in the proposal, or -1.
	draft        int
	stop         int
	demand, most int32
	// from is the link whose truck gives the units up, at fromStop, or -1 if they are lost now.
	from, fromStop int
}

// meetByChains meets the mandatory demand that the move leaves short by augmenting paths, as in a maximum flow. A
// truck that visits the customer takes more. If it is full, it hands part of another delivery to a truck
// that visits that customer too, and so on until one has room or carries more than is needed.
// It reports whether it looked for any chain.
func (l *Loader) meetByChains(changed int) (looked bool) {
	chains := 0
	for i := range changed {
		for _, trip := range [2]*network.Trip{l.oldTrip(&l.proposal.drafts[i]), &l.proposal.drafts[i].Trip} {
			for _, customer := range trip.Customers() {
				site := &l.net.Sites[customer]
				for demand := site.FirstDemand; demand < site.EndDemand; demand++ {
					for found := true; found && chains < mostChains && l.net.Demands[demand].Mandatory && l.stock.ShortNow(demand); chains++ {
						found = l.augment(customer, demand)
					}
				}
			}
		}
	}
	return chains > 0
}

// augment searches breadth first for one chain, applies it, and reports whether it did.
func (l *Loader) augment(customer network.Vertex, demand int32) bool {
	l.links = l.links[:0]
	l.addLinks(customer, demand, -1, 0)
	for i := 0; i < len(l.links); i++ { //nolint:intrange // The links grow meanwhile.
		t := l.links[i].truck
		unit := l.unitOf(t, l.links[i].demand)
		if t.Free.Holds(unit) {
			return l.applyChain(i)
		}
		for stop, other := range t.Customers() {
			for m, quantity := range l.net.StopLoad(t, stop) {
				given := l.net.Sites[other].FirstDemand + int32(m)
				if quantity == 0 || given == l.links[i].demand {
					continue
				}
				if spare := min(quantity, l.addLinks(other, given, i, stop)); spare > 0 {
					return l.giveUp(i, stop, given, spare) && l.applyChain(i)
				}
			}
		}
	}
	return false
}

func (l *Loader) unitOf(t *network.Truck, demand int32) network.Room {
	return l.net.Vehicles[t.Vehicle].Units[l.net.Demands[demand].Commodity]
}

// addLinks adds the trucks that could take over units of a demand, from a link's stop or from what is
// lost. It returns how many of that stop's units the customer does not need at all.
func (l *Loader) addLinks(customer network.Vertex, demand int32, from, fromStop int) (spare int32) {
	l.levels.Read(l.stock.Customer(demand), l.net.Demands[demand].Capacity, l.net.Days)
	l.effort += 3
	given, carried := -1, int32(0)
	if from >= 0 {
		t := l.links[from].truck
		given, carried = int(t.Arrivals[fromStop]), l.net.StopLoad(t, fromStop)[demand-l.net.Sites[customer].FirstDemand]
		if spare = l.levels.Spare(given, l.net.Days-1); spare > 0 {
			return spare
		}
	}
	add := func(t *network.Truck, slot solution.Slot, draft, stop int) {
		if len(l.links) == mostChainTrucks || l.linked(t) || l.net.SupplyFor(t.Depot, demand) < 0 {
			return
		}
		var most int32
		switch day := int(t.Arrivals[stop]); {
		case from < 0:
			most = l.levels.Wanted(day)
			if most > 0 {
				saving, _ := l.stock.DepotStep(l.net.SupplyFor(t.Depot, demand), t.Day, 0)
				if saving+l.stock.ShortagePrice(&l.net.Demands[demand]) <= 0 {
					return
				}
			}
		case day >= given:
			most = min(carried, l.levels.Spare(given, day))
		default:
			most = min(carried, l.levels.Room(day, given))
		}
		if most > 0 {
			l.links = append(l.links, link{t, slot, draft, stop, demand, most, from, fromStop})
		}
	}
	for i := range l.proposal.drafts {
		d := &l.proposal.drafts[i]
		if stop := d.IndexOf(customer); stop >= 0 && !d.restores {
			add(&d.Truck, d.Slot, i, stop)
		}
	}
	for _, v := range l.solution.Visits(customer) {
		if !l.proposal.Has(v.Route) && !l.solution.LoadHasPrice(v.Route) {
			t := &l.solution.Route(v.Route).Truck
			add(t, v.Route, -1, t.IndexOf(customer))
		}
	}
	l.effort += int64(len(l.proposal.drafts)) / 2
	return 0
}

func (l *Loader) linked(t *network.Truck) bool {
	for i := range l.links {
		if l.links[i].truck == t {
			return true
		}
	}
	return false
}

// giveUp takes units that nobody needs out of a link's truck, as many as the link needs room for.
func (l *Loader) giveUp(index, stop int, demand, spare int32) bool {
	d := l.draftFor(&l.links[index])
	if d != nil {
		l.change(d, stop, demand, -min(spare, l.unitsFor(index, l.unitOf(&d.Truck, demand))))
	}
	return d != nil
}

// unitsFor returns how many units of some size make room for all that a chain can bring to its link.
func (l *Loader) unitsFor(index int, unit network.Room) int32 {
	length := int64(timeline.Endless)
	for i := index; i >= 0; i = l.links[i].from {
		length = min(length, int64(l.links[i].most)*int64(l.unitOf(l.links[i].truck, l.links[i].demand).Length))
	}
	return int32((length + int64(unit.Length) - 1) / int64(unit.Length))
}

// applyChain moves units along a chain from its last link to its first, and reports whether any were met.
func (l *Loader) applyChain(last int) bool {
	for i := last; i >= 0; i = l.links[i].from {
		k := &l.links[i]
		d := l.draftFor(k)
		if d == nil {
			return false
		}
		unit := l.unitOf(&d.Truck, k.demand)
		units := d.Free.Fitting(unit, min(k.most, l.unitsFor(i, unit)))
		if units == 0 {
			return false
		}
		if k.from >= 0 {
			giver := l.draftFor(&l.links[k.from])
			if giver == nil {
				return false
			}
			l.change(giver, k.fromStop, k.demand, -units)
		}
		l.change(d, k.stop, k.demand, units)
	}
	return true
}

// draftFor returns a link's truck as a draft, or nil if the proposal is full.
func (l *Loader) draftFor(k *link) *Draft {
	if k.draft < 0 {
		if l.draftUnchanged(k.slot) == nil {
			return nil
		}
		k.draft = len(l.proposal.drafts) - 1
	}
	return &l.proposal.drafts[k.draft]
}

func (l *Loader) change(d *Draft, stop int, demand, units int32) {
	l.net.StopLoad(&d.Truck, stop)[demand-l.net.Sites[d.Stops[stop]].FirstDemand] += units
	d.Free = d.Free.Plus(l.unitOf(&d.Truck, demand), -units)
	l.stock.Deliver(demand, d.Arrivals[stop], units)
	l.stock.Withdraw(l.net.SupplyFor(d.Depot, demand), d.Day, units)
}
