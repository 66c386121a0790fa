package anneal

import (
	"cmp"
	"slices"
)

// share names one of several equal regions. Another turn gives other borders.
type share struct {
	index, count int
	turn         uint64
}

// region is a stretch of the tour of all customers, and the routes that go with it.
type region struct {
	customers []vertex
	// starts are the routes that moves start from. Some may have closed since.
	starts []slot
}

// cut finds a share's region. A route belongs to the region of its first stop.
func (s *State) cut(sh share, r *region) {
	r.customers, r.starts = r.customers[:0], r.starts[:0]
	total := len(s.tour)
	for _, customer := range s.tour {
		total += len(s.visits[customer])
	}
	from, to, passed := total*sh.index/sh.count, total*(sh.index+1)/sh.count, 0
	first := int(sh.turn % uint64(max(1, len(s.tour))))
	for _, stretch := range [2][]vertex{s.tour[first:], s.tour[:first]} {
		for _, customer := range stretch {
			if from <= passed && passed < to {
				r.customers = append(r.customers, customer)
			}
			passed += 1 + len(s.visits[customer])
		}
	}
	for _, customer := range r.customers {
		for _, v := range s.visits[customer] {
			if v.first {
				r.starts = append(r.starts, v.route)
			}
		}
	}
}

// claim gives the part its region, and its share of the empty and the anchored slots.
func (p *Part) claim(sh share) {
	p.cut(sh, &p.region)
	if len(p.stability.anchored) > 0 {
		p.starts = slices.DeleteFunc(p.starts, p.rests)
	}
	p.spare, p.anchored, p.next = p.spare[:0], p.anchored[:0], 0
	first := (sh.index + int(sh.turn>>40)) % sh.count
	for i := first; i < len(p.routes); i += sh.count {
		if !p.taken[i] {
			p.spare = append(p.spare, slot(i))
		}
	}
	for i := first; i < len(p.stability.anchored); i += sh.count {
		if index := p.stability.anchored[i]; p.routes[index].anchor.size > 0 && !p.routes[index].lent {
			p.anchored = append(p.anchored, index)
		}
	}
}

// arrange orders customers so that any stretch of them lies close together, beginning near a site. It
// halves them between two far ends, and needs only distances, since coordinates may be missing.
func (n *Network) arrange(customers []vertex, near vertex) {
	if len(customers) < 2 {
		return
	}
	farthest := func(from vertex) vertex {
		return slices.MaxFunc(customers, func(a, b vertex) int { return cmp.Compare(n.km(from, a), n.km(from, b)) })
	}
	end := farthest(near)
	begin := farthest(end)
	lean := func(v vertex) int32 { return n.km(begin, v) - n.km(end, v) }
	slices.SortFunc(customers, func(a, b vertex) int { return cmp.Or(cmp.Compare(lean(a), lean(b)), cmp.Compare(a, b)) })
	half := len(customers) / 2
	n.arrange(customers[:half], near)
	n.arrange(customers[half:], customers[half-1])
}
