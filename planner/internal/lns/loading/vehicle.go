package loading

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/model"
)

var noTrip network.Trip

// oldTrip returns what a draft replaces.
func (l *Loader) oldTrip(d *Draft) *network.Trip {
	if d.Slot == solution.NoSlot {
		return &noTrip
	}
	return &l.solution.Route(d.Slot).Trip
}

// withinQuotas reports whether the drafts keep the limits on trucks. With downsize, each first gets the
// cheapest vehicle that is left and takes its load.
func (l *Loader) withinQuotas(drafts []Draft, downsize bool) bool {
	quotas := &l.solution.Quotas
	if !quotas.Limited() && !downsize {
		return true
	}
	for i := range drafts {
		quotas.Exchange(l.oldTrip(&drafts[i]), &drafts[i].Trip)
	}
	for i := range drafts {
		if d := &drafts[i]; downsize && d.Size > 0 && !l.asPrevious(d) {
			l.downsize(d)
		}
	}
	hold := quotas.Hold()
	for i := range drafts {
		quotas.Exchange(&drafts[i].Trip, l.oldTrip(&drafts[i]))
	}
	l.effort += int64(len(drafts))
	return hold
}

// asPrevious reports whether a draft has the path of the previous plan, so that another vehicle would have a price.
func (l *Loader) asPrevious(d *Draft) bool {
	if d.Slot == solution.NoSlot {
		return false
	}
	previous := l.solution.Route(d.Slot).Previous
	return previous != nil && d.Equals(&previous.Path)
}

func (l *Loader) downsize(d *Draft) {
	quotas := &l.solution.Quotas
	for v := range l.net.Vehicles {
		if int8(v) == d.Vehicle || quotas.Left(model.TruckQuota{Vertex: int(d.Depot), Day: int(d.Day), Vehicle: v}) <= 0 {
			continue
		}
		l.effort += 2
		free, fits := l.net.RoomLeft(&d.Truck, &l.net.Vehicles[v])
		if !fits {
			continue
		}
		other := d.Trip
		other.Vehicle = int8(v)
		allowed := l.net.Schedule(&other)
		if allowed && other.Transport < d.Transport {
			quotas.Exchange(&d.Trip, &other)
			d.Trip, d.Free = other, free
		}
	}
}
