package anneal

import "slices"

const nobody = -1

// Split divides the customers into regions that can be searched at the same time. A part owns the
// routes of its region, and a share of every depot's stock and storage. Merge must follow before any
// other use of the state.
//
// In a strict state a route that crosses a border rests, so no two parts touch one customer, and the
// merged cost is at most the parts' sum. Otherwise it goes to one of its regions, which then sees its
// other stops as guests. Two parts now and then meet the same need; later moves put that right.
func (s *State) Split(count int, random *Random) []*Part {
	for len(s.parts) < count {
		s.parts = append(s.parts, newPart(s, int16(len(s.parts))))
	}
	parts := s.parts[:count]
	customers := make([]int64, 0, len(s.sites))
	for v := s.depots; v < len(s.sites); v++ {
		if s.owners[v] = nobody; len(s.sites[v].sources) > 0 {
			customers = append(customers, int64(v))
		}
	}
	s.countVisits()
	s.bisect(customers, parts, random)
	s.dealRoutes(parts, random)
	s.shareDepots(parts, random)
	for _, part := range parts {
		part.random = Random(random.Next())
	}
	return parts
}

// bisect cuts a set of customers in two between two random ones. It needs only distances, since
// coordinates may be missing. The low 16 bits of each entry are the vertex.
func (s *State) bisect(customers []int64, parts []*Part, random *Random) {
	if len(parts) == 1 {
		part := parts[0]
		part.customers = part.customers[:0]
		for _, entry := range customers {
			part.customers = append(part.customers, vertex(entry&0xffff))
			s.owners[entry&0xffff] = part.id
		}
		return
	}
	if len(customers) > 0 {
		a, b := vertex(customers[random.Below(len(customers))]&0xffff), vertex(customers[random.Below(len(customers))]&0xffff)
		for i, entry := range customers {
			v := vertex(entry & 0xffff)
			customers[i] = int64(s.km(a, v)-s.km(b, v))<<16 | int64(v)
		}
		slices.Sort(customers)
	}
	weight := func(entry int64) int { return 1 + int(s.visitCounts[entry&0xffff]) }
	total, half := 0, len(parts)/2
	for _, entry := range customers {
		total += weight(entry)
	}
	cut := 0
	for left := total * half / len(parts); left > 0; cut++ {
		left -= weight(customers[cut])
	}
	s.bisect(customers[:cut], parts[:half], random)
	s.bisect(customers[cut:], parts[half:], random)
}

func (s *State) countVisits() {
	s.visitCounts = append(s.visitCounts[:0], make([]int32, len(s.sites))...)
	for i := range s.routes {
		for _, customer := range s.routes[i].customers() {
			s.visitCounts[customer]++
		}
	}
}

func (s *State) dealRoutes(parts []*Part, random *Random) {
	for _, part := range parts {
		part.active, part.spare, part.anchored = part.active[:0], part.spare[:0], part.anchored[:0]
	}
	if wanted := s.Routes()*5/4 + len(s.sites)/4 + 8*len(parts) + s.stability.anchors; len(s.routes) < wanted {
		s.grow(wanted*9/8 - len(s.routes))
	}
	for i := range s.routes {
		r := &s.routes[i]
		if r.size == 0 && r.anchor == nil {
			part := parts[i%len(parts)]
			part.spare = append(part.spare, slot(i))
			continue
		}
		stops := &r.path
		if r.size == 0 {
			stops = &r.anchor.path
		}
		owner := s.soleOwner(stops)
		if owner == nobody && stops.size > 0 && !s.strict {
			owner = s.owners[stops.stops[random.Below(int(stops.size))]]
		}
		if owner == nobody {
			continue
		}
		part := parts[owner]
		if r.size > 0 {
			part.activate(slot(i))
		}
		if r.anchor != nil && r.anchor.size > 0 && (!s.strict || s.soleOwner(&r.anchor.path) == owner) {
			part.anchored = append(part.anchored, slot(i))
		}
	}
}

func (s *State) soleOwner(p *path) int16 {
	if p.size == 0 {
		return nobody
	}
	owner := s.owners[p.stops[0]]
	for _, customer := range p.customers()[1:] {
		if s.owners[customer] != owner {
			return nobody
		}
	}
	return owner
}
