package loading

// dropEmptyStops reports false if a shortened trip would come on a closed day. A pinned path keeps its stops.
func (l *Loader) dropEmptyStops() bool {
	width := l.net.Width
	for i := range l.proposal.drafts {
		d := &l.proposal.drafts[i]
		if d.restores || l.asPrevious(d) && l.solution.Route(d.Slot).Previous.Given.PathPinned {
			continue
		}
		size := d.Size
		for stop := int(d.Size) - 1; stop >= 0; stop-- {
			if isZero(l.net.StopLoad(&d.Truck, stop)) {
				d.Remove(stop)
				copy(d.Load[stop*width:], d.Load[(stop+1)*width:int(size)*width])
				copy(d.Arrivals[stop:], d.Arrivals[stop+1:size])
			}
		}
		if d.Size == size {
			continue
		}
		arrivals := d.Arrivals
		allowed := l.net.Schedule(&d.Trip)
		if !allowed {
			return false
		}
		for stop := range d.Customers() {
			if arrivals[stop] != d.Arrivals[stop] {
				l.redate(d, stop, arrivals[stop])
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

// redate moves a stop's delivery from the day that it was loaded for to the day on which it now arrives.
func (l *Loader) redate(d *Draft, stop int, from int8) {
	for i, quantity := range l.net.StopLoad(&d.Truck, stop) {
		if demand := l.net.Sites[d.Stops[stop]].FirstDemand + int32(i); quantity > 0 {
			l.stock.Deliver(demand, from, -quantity)
			l.stock.Deliver(demand, d.Arrivals[stop], quantity)
		}
	}
}
