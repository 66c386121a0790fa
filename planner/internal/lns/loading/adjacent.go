package loading

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
)

// draftAdjacentVisits adds to the proposal the visits that could make up for a delivery that goes, or
// give way to one that comes.
func (l *Loader) draftAdjacentVisits() {
	for i := range l.proposal.drafts {
		d, old := &l.proposal.drafts[i].Trip, l.oldTrip(&l.proposal.drafts[i])
		if d.Size > 0 && d.Equals(&old.Path) {
			l.draftAround(d, l.random.Below(int(d.Size)))
			continue
		}
		for stop := range old.Customers() {
			if !sameVisit(old, stop, d) {
				l.draftAround(old, stop)
			}
		}
		for stop := range d.Customers() {
			if !sameVisit(d, stop, old) {
				l.draftAround(d, stop)
			}
		}
	}
}

func sameVisit(t *network.Trip, stop int, other *network.Trip) bool {
	i := other.IndexOf(t.Stops[stop])
	return i >= 0 && other.Depot == t.Depot && other.Arrivals[i] == t.Arrivals[stop]
}

// draftAround opens the customer's last visit before a stop and its first after, among those whose
// depot has some of the same commodities.
func (l *Loader) draftAround(t *network.Trip, stop int) {
	customer, day, sites := t.Stops[stop], t.Arrivals[stop], l.net.Sites
	shared := sites[customer].Commodities.Intersect(&sites[t.Depot].Commodities)
	before, after := solution.Visit{Route: solution.NoSlot, Arrival: -1}, solution.Visit{Route: solution.NoSlot, Arrival: 127}
	visits := l.solution.Visits(customer)
	for _, v := range visits {
		nearest := &after
		if v.Arrival <= day {
			nearest = &before
		}
		closer := v.Arrival <= day && v.Arrival > before.Arrival || v.Arrival > day && v.Arrival < after.Arrival
		if closer && shared.Meets(&sites[v.Depot].Commodities) && l.mayReload(v.Route) {
			*nearest = v
		}
	}
	l.effort += int64(len(visits) / 2)
	l.openStop(before.Route, customer)
	l.openStop(after.Route, customer)
}

// mayReload is false for the routes that the move itself changes, and for those whose load has a price.
func (l *Loader) mayReload(slot solution.Slot) bool {
	if l.solution.LoadHasPrice(slot) {
		return false
	}
	d := l.proposal.draftOf(slot)
	return d == nil || d.samePath
}

func (l *Loader) openStop(slot solution.Slot, customer network.Vertex) {
	if slot == solution.NoSlot {
		return
	}
	d := l.proposal.draftOf(slot)
	if d == nil {
		d = l.draftUnchanged(slot)
	}
	if d != nil {
		d.open |= 1 << d.IndexOf(customer)
	}
}

// draftUnchanged adds a route to the proposal as it is, or returns nil if the proposal is full.
func (l *Loader) draftUnchanged(slot solution.Slot) *Draft {
	if len(l.proposal.drafts) == maxDrafts {
		return nil
	}
	d := l.proposal.newDraft(slot)
	d.samePath = true
	l.net.CopyTruck(&d.Truck, &l.solution.Route(slot).Truck)
	return d
}
