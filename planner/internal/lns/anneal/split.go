package anneal

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

const nobody = -1

// Split divides the customers into regions that can be searched at the same time. A part owns the
// routes that stop in its region alone, and a share of every depot's stock and storage. Routes that
// cross a border rest until the next split. Merge must follow before any other use of the state.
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
	s.bisect(customers, parts, random)
	s.dealRoutes(parts)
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
	weight := func(entry int64) int { return 1 + len(s.visits[entry&0xffff]) }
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

func (s *State) dealRoutes(parts []*Part) {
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
			r.owner, part.spare = part.id, append(part.spare, slot(i))
			continue
		}
		if r.owner = s.ownerOf(r); r.owner == nobody {
			continue
		}
		part := parts[r.owner]
		if r.size > 0 {
			part.activate(slot(i))
		}
		if r.anchor != nil && r.anchor.size > 0 && s.soleOwner(&r.anchor.path) == r.owner {
			part.anchored = append(part.anchored, slot(i))
		}
	}
}

func (s *State) ownerOf(r *route) int16 {
	if r.size == 0 {
		return s.soleOwner(&r.anchor.path)
	}
	return s.soleOwner(&r.path)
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

// shareDepots gives each part a share of every supply, by its number of trucks from that depot.
// Stock and excess are divided alike, so each share lies in the same band of cost as the whole. The
// parts' costs then add up to the whole's, and by convexity the merged cost is never above their sum.
func (s *State) shareDepots(parts []*Part, random *Random) {
	cumulative := make([]int64, s.depots*len(parts))
	for p, part := range parts {
		for _, index := range part.active {
			cumulative[int(s.routes[index].depot)*len(parts)+p] += 8
		}
	}
	for i := range cumulative {
		if cumulative[i]++; i%len(parts) > 0 {
			cumulative[i] += cumulative[i-1]
		}
	}
	for i, supply := range s.supplies {
		weights := cumulative[supply.depot*len(parts):][:len(parts)]
		rounding := int64(random.Next() >> 48)
		var from int64
		for p, part := range parts {
			to := weights[p] << 16 / weights[len(parts)-1]
			part.shares[i] = share{from: int32(from), to: int32(to), rounding: int32(rounding)}
			from = to
		}
	}
}

// share is a stretch of the unit interval in 16-bit fixed point. Adjacent shares of any quantity add
// up exactly.
type share struct{ from, to, rounding int32 }

func (sh share) of(quantity int32) int32 {
	upTo := func(end int32) int64 { return (int64(quantity)*int64(end) + int64(sh.rounding)) >> 16 }
	return int32(upTo(sh.to) - upTo(sh.from))
}

// takeShares runs on the part's own goroutine, which keeps it out of the serial part of a round.
func (p *Part) takeShares() {
	copy(p.ownDepots, p.depotRows)
	for i, sh := range p.shares {
		depot := p.depot(int32(i))
		stocks, limits := depot.Row(timeline.StockRow), depot.Row(timeline.LimitRow)
		for day, stock := range stocks[:p.days] {
			stocks[day] = sh.of(stock)
			limits[day] = max(0, stocks[day]-sh.of(max(math.MinInt32+1, stock-limits[day])))
		}
		p.supplyCosts[i] = timeline.DepotCost(depot)
	}
}

// Merge ends a split.
func (s *State) Merge(parts []*Part) {
	for i := range s.supplies {
		stocks := s.depotIn(s.depotRows, int32(i))[:s.days]
		clear(stocks)
		for _, part := range parts {
			for day, stock := range part.depot(int32(i))[:s.days] {
				stocks[day] += stock
			}
		}
	}
}
