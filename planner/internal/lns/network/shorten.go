package network

import "slices"

// Shortens reports whether it pays to shorten every new path. Travel must take no time, so that the order of
// the stops matters for the distance alone, and paths must be too long for the moves to find their order.
func (n *Network) Shortens() bool { return n.Instance.Hours == nil && n.MaxStops > 5 }

// Shorten orders a path's stops by local search: it moves single stops and reverses stretches for as
// long as that saves distance. It returns the number of distances that it looked up.
func (n *Network) Shorten(p *Path) (lookups int) {
	for improved := p.Size > 1; improved; {
		improved = n.relocateStops(p) || p.Size > 2 && n.reverseStretch(p)
		lookups += 4 * int(p.Size) * int(p.Size)
	}
	return lookups
}

// leg returns the distance from a site to the stop at an index, or to the path's end if that is past the last.
func (n *Network) leg(p *Path, from Vertex, index int) int32 {
	switch {
	case index < int(p.Size):
		return n.Km(from, p.Stops[index])
	case n.Vehicles[p.Vehicle].Returns:
		return n.Km(from, p.Depot)
	}
	return 0
}

func (p *Path) before(index int) Vertex {
	if index == 0 {
		return p.Depot
	}
	return p.Stops[index-1]
}

func (n *Network) relocateStops(p *Path) (improved bool) {
	for stop := range int(p.Size) {
		from, customer := p.before(stop), p.Remove(stop)
		saved := n.Km(from, customer) + n.leg(p, customer, stop) - n.leg(p, from, stop)
		position, detour := n.CheapestPosition(p, customer)
		if detour >= saved {
			position = stop
		}
		p.Insert(position, customer)
		improved = improved || detour < saved
	}
	return improved
}

func (n *Network) reverseStretch(p *Path) bool {
	for first := range int(p.Size) {
		from, longer := p.before(first), int32(0)
		for last := first + 1; last < int(p.Size); last++ {
			a, b := p.Stops[last-1], p.Stops[last]
			longer += n.Km(b, a) - n.Km(a, b)
			if longer+n.Km(from, b)+n.leg(p, p.Stops[first], last+1) < n.Km(from, p.Stops[first])+n.leg(p, b, last+1) {
				slices.Reverse(p.Stops[first : last+1])
				return true
			}
		}
	}
	return false
}
