package anneal

import "slices"

// visit is a customer's view of one stop.
type visit struct {
	route   slot
	arrival int8
	// first marks a route's first stop.
	first bool
	depot vertex
}

// enter tells a route's customers of it; leave undoes that.
func (s *State) enter(index slot) {
	r := &s.routes[index]
	for stop, customer := range r.customers() {
		s.visits[customer] = append(s.visits[customer], visit{index, r.arrivals[stop], stop == 0, r.depot})
	}
	s.driving += min(1, int(r.size))
	s.taken[index] = r.size > 0 || r.anchor != nil
}

func (s *State) leave(index slot) {
	r := &s.routes[index]
	for _, customer := range r.customers() {
		visits := s.visits[customer]
		last := len(visits) - 1
		visits[slices.IndexFunc(visits, func(v visit) bool { return v.route == index })] = visits[last]
		s.visits[customer] = visits[:last]
	}
	s.driving -= min(1, int(r.size))
}

// commit writes drafts to their slots. The timelines must have their loads already.
func (s *State) commit(drafts []draft) {
	for i := range drafts {
		d := &drafts[i]
		r := &s.routes[d.slot]
		if !r.equals(&d.path) {
			s.leave(d.slot)
			r.trip = d.trip
			s.enter(d.slot)
		}
		r.free, r.penalty = d.free, d.penalty
		copy(r.load, d.load[:int(d.size)*s.width])
	}
}
