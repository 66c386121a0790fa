package loading

import "slices"

// dropEmptyStops reports false if a shortened trip would come on a closed day. A pinned path keeps its stops.
func (l *Loader) dropEmptyStops() bool {
	for i := range l.proposal.drafts {
		d := &l.proposal.drafts[i]
		if d.restores || l.asPrevious(d) && l.solution.Route(d.Slot).Previous.Given.PathPinned {
			continue
		}
		for stop := int(d.Size) - 1; stop >= 0; stop-- {
			if isZero(l.net.StopLoad(&d.Truck, stop)) && !l.dropStop(d, stop) {
				return false
			}
		}
	}
	return true
}

// dropStop keeps an empty stop that pays for itself by bringing later stops on better days.
func (l *Loader) dropStop(d *Draft, stop int) (allowed bool) {
	shorter := d.Trip
	shorter.Remove(stop)
	if !l.net.Schedule(&shorter) {
		return false
	}
	late, early := d.Arrivals[stop+1:d.Size], shorter.Arrivals[stop:shorter.Size]
	if !slices.Equal(late, early) {
		with := l.stock.Delta() + d.Transport
		l.redate(d, stop+1, late, early)
		if with < l.stock.Delta()+shorter.Transport {
			l.redate(d, stop+1, early, late)
			return true
		}
	}
	width := l.net.Width
	copy(d.Load[stop*width:], d.Load[(stop+1)*width:int(d.Size)*width])
	d.Trip = shorter
	return true
}

func isZero(load []int32) bool {
	var bits int32
	for _, quantity := range load {
		bits |= quantity
	}
	return bits == 0
}

// redate moves the deliveries from some stop on to other days.
func (l *Loader) redate(d *Draft, first int, from, to []int8) {
	for j, customer := range d.Customers()[first:] {
		for i, quantity := range l.net.StopLoad(&d.Truck, first+j) {
			if demand := l.net.Sites[customer].FirstDemand + int32(i); quantity > 0 && from[j] != to[j] {
				l.stock.Deliver(demand, from[j], -quantity)
				l.stock.Deliver(demand, to[j], quantity)
			}
		}
	}
}
