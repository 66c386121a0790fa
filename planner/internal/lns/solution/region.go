package solution

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/network"
)

// Share names one of several regions of equal size.
type Share struct {
	Index, Count int
	// Offset is a random number that moves the borders.
	Offset uint64
}

// Region is a group of customers that lie close together, and the slots that go with it.
type Region struct {
	Customers []network.Vertex
	// Routes have their first stop at one of the customers. Some may have closed since the region was cut.
	Routes []Slot
	// Spare slots are free for new routes, and Reserved ones have a previous route that can be restored.
	Spare, Reserved []Slot
}

// Cut fills in a share's region. No customer or slot is in two regions of the same count and offset.
func (s *Solution) Cut(share Share, r *Region) {
	r.Customers, r.Routes, r.Spare, r.Reserved = r.Customers[:0], r.Routes[:0], r.Spare[:0], r.Reserved[:0]
	s.cutCustomers(share, r)
	for _, customer := range r.Customers {
		for _, v := range s.visits[customer] {
			if v.first {
				r.Routes = append(r.Routes, v.Route)
			}
		}
	}
	first := (share.Index + int(share.Offset>>40)) % share.Count
	for i := first; i < len(s.routes); i += share.Count {
		if !s.taken[i] {
			r.Spare = append(r.Spare, Slot(i))
		}
	}
	for i := first; i < len(s.prices.reserved); i += share.Count {
		if slot := s.prices.reserved[i]; s.routes[slot].Previous.Size > 0 && !s.routes[slot].locked {
			r.Reserved = append(r.Reserved, slot)
		}
	}
}

// cutCustomers weighs each customer by its visits, so that the regions have about as many routes each.
func (s *Solution) cutCustomers(share Share, r *Region) {
	total := len(s.customers)
	for _, customer := range s.customers {
		total += len(s.visits[customer])
	}
	from, to, passed := total*share.Index/share.Count, total*(share.Index+1)/share.Count, 0
	first := int(share.Offset % uint64(max(1, len(s.customers))))
	for _, stretch := range [2][]network.Vertex{s.customers[first:], s.customers[:first]} {
		for _, customer := range stretch {
			if from <= passed && passed < to {
				r.Customers = append(r.Customers, customer)
			}
			passed += 1 + len(s.visits[customer])
		}
	}
}

// Open takes a spare slot for a new route.
func (r *Region) Open() Slot {
	last := len(r.Spare) - 1
	slot := r.Spare[last]
	r.Spare, r.Routes = r.Spare[:last], append(r.Routes, slot)
	return slot
}

// Lock hides a region's customers and routes from moves, while another process searches them.
func (s *Solution) Lock(r *Region) {
	for _, slot := range r.Routes {
		s.removeVisits(slot)
	}
	s.markLocked(r, true)
}

// Unlock undoes Lock.
func (s *Solution) Unlock(r *Region) {
	for _, slot := range r.Routes {
		s.addVisits(slot)
	}
	s.markLocked(r, false)
}

func (s *Solution) markLocked(r *Region, locked bool) {
	for _, customer := range r.Customers {
		s.locked[customer] = locked
	}
	for _, slot := range r.Routes {
		s.routes[slot].locked = locked
	}
	s.customers = slices.DeleteFunc(slices.Clone(s.net.Served), func(customer network.Vertex) bool { return s.locked[customer] })
	s.revision++
}
