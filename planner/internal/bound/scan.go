package bound

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// removalWork is the work of removing a profit, where looking at a group takes one.
const removalWork = 100

// candidate is a visit that gains something.
type candidate struct {
	visit
	// gain is never below that of the visit's best load, since prices only rise during a scan.
	gain float64
	// surplus is the gain less one stop's part of the visit's own trip, when the candidates were last sorted.
	surplus float64
	// removals is the customer's count when the gain was found.
	removals int
}

// scanner finds the groups of visits that make a profit, offers each as a column, and raises prices until it
// makes none. A group of n places counts for n stops' part of its truck, even if it has fewer visits.
type scanner struct {
	*pricedSites
	paths *paths
	pool  *pool
	// removals counts, by customer, the profits that were removed.
	removals []int

	// The rest belongs to the departure that is being scanned.
	from       departure
	candidates []candidate
	chosen     []*candidate
	visits     []visit
	loads      [largestGroup][]parcel
	workLeft   int
	unsorted   bool
}

// scan reports whether it has made sure, with so much work, that no group of a departure makes a profit.
func (s *scanner) scan(ctx context.Context, from departure, work int) bool {
	s.from = from
	s.findCandidates()
	for i := range s.candidates {
		s.choose(0, &s.candidates[i])
		s.check(s.candidates[i].trip)
	}
	if s.paths.places(from.vehicle) == 1 {
		return true
	}
	// In a group that makes a profit, the visit with the highest surplus has one above zero.
	s.workLeft, s.unsorted = work, true
	for rest := s.candidates; len(rest) > 0; rest = rest[1:] {
		if s.unsorted {
			s.sortBySurplus(rest)
		}
		if rest[0].surplus <= 0 {
			break
		}
		s.choose(0, &rest[0])
		s.extend(rest[1:], rest[0].trip)
		if s.workLeft <= 0 || ctx.Err() != nil {
			return false
		}
	}
	return true
}

func (s *scanner) findCandidates() {
	tariff, stopCost := &s.tariffs[s.from.vehicle], float64(s.vehicles[s.from.vehicle].StopCost)
	s.candidates = s.candidates[:0]
	for c := range s.in.Customers {
		lane := &tariff.Lanes[c][s.from.depot]
		for arrival := s.from.day + lane.Soonest; arrival < s.in.Days; arrival++ {
			price, possible := tariff.Price(lane, s.from.day, arrival)
			if !possible || s.in.Customers[c].ClosedOn(arrival) {
				continue
			}
			next := candidate{visit: visit{customer: c, arrival: arrival, trip: price - stopCost}}
			s.reload(0, &next)
			if next.gain > 0 {
				s.candidates = append(s.candidates, next)
			}
		}
	}
}

// reload finds a candidate's best load and gain anew, in the given place of the group.
func (s *scanner) reload(place int, c *candidate) {
	s.loads[place], c.gain = s.bestLoad(s.loads[place], s.from, c.visit)
	c.removals = s.removals[c.customer]
}

func (s *scanner) sortBySurplus(candidates []candidate) {
	for i := range candidates {
		c := &candidates[i]
		if c.removals != s.removals[c.customer] {
			s.reload(0, c)
		}
		c.surplus = c.gain - s.perStop(c.trip)
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.surplus, a.surplus) })
	s.unsorted = false
}

// perStop returns the part of a trip that each of the most stops pays for.
func (s *scanner) perStop(trip float64) float64 {
	return s.byStops(s.from, trip) / float64(s.vehicles[s.from.vehicle].MaxStops)
}

// choose puts a candidate in a place of the group, and empties the later places.
func (s *scanner) choose(place int, c *candidate) {
	s.chosen, s.visits = append(s.chosen[:place], c), append(s.visits[:place], c.visit)
}

func gainOf(group []*candidate) (gain float64) {
	for _, c := range group {
		gain += c.gain
	}
	return gain
}

// extend checks the groups that add some of the sorted candidates to the chosen ones, which need a trip.
// A further visit never makes the trip cheaper, so it adds at most its surplus to the profit.
func (s *scanner) extend(candidates []candidate, trip float64) {
	place := len(s.chosen)
	free, paid := s.paths.places(s.from.vehicle)-place, float64(place)*s.perStop(trip)
	for i := range candidates {
		next := &candidates[i]
		if gainOf(s.chosen[:place])-paid+float64(free)*next.surplus <= 0 || s.workLeft <= 0 {
			return
		}
		if slices.ContainsFunc(s.visits[:place], func(v visit) bool { return v.customer == next.customer }) {
			continue
		}
		s.workLeft--
		s.choose(place, next)
		longer := s.paths.trip(s.from, s.visits)
		s.check(longer)
		if free > 1 {
			s.extend(candidates[i+1:], longer)
		}
	}
}

// check removes the profit of the chosen group, if it has any.
func (s *scanner) check(trip float64) {
	places := float64(s.paths.places(s.from.vehicle))
	price := places * s.perStop(trip)
	if gainOf(s.chosen) <= price || s.reloadChosen() <= price {
		return
	}
	found := group{from: s.from, size: len(s.visits), trip: trip, share: places / float64(s.vehicles[s.from.vehicle].MaxStops)}
	copy(found.visits[:], s.visits)
	s.pool.add(found, s.loads)
	s.removeProfit(price)
	s.workLeft, s.unsorted = s.workLeft-removalWork, true
}

func (s *scanner) reloadChosen() (gain float64) {
	for place, c := range s.chosen {
		s.reload(place, c)
	}
	return gainOf(s.chosen)
}

// removeProfit takes the same share from the gain of each of the group's parcels, until its best loads gain no
// more than a price. The growing margin ends the loop whatever the rounding.
func (s *scanner) removeProfit(price float64) {
	stops := float64(len(s.chosen)) * float64(s.vehicles[s.from.vehicle].StopCost)
	margin := 1e-9 * math.Max(1, price)
	for gain := gainOf(s.chosen); gain > price; gain, margin = s.reloadChosen(), 4*margin {
		share := (gain - price) / (gain + stops)
		for place, to := range s.visits {
			for _, p := range s.loads[place] {
				s.raise(s.from, to.customer, p, share*p.gain+margin*p.size)
			}
			s.removals[to.customer]++
		}
	}
}
