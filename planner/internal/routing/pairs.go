package routing

import (
	"cmp"
	"math"
	"slices"
)

const (
	// nearPartners is how many of its nearest partners a truck is tried with.
	nearPartners = 12
	// randomShare is the share of the other pairs that is tried too: the paper's p.
	randomShare = 0.01
	// maxPartners bounds the trucks that one truck looks through in one group.
	maxPartners = 600
	// mergeWindow is how many days apart two trucks may leave and still be merged.
	mergeWindow = 3
)

// scope is the trucks that a move applies to.
type scope int

const (
	oneTruck scope = iota
	sameDepotAndDay
	sameDepotOtherDay
	sameDayOtherDepot
)

type pair struct {
	a, b int
	km   int32
}

func comparePairs(p, q pair) int { return cmp.Or(cmp.Compare(p.km, q.km), p.a-q.a, p.b-q.b) }

// pairs samples the pairs of running trucks in a scope, nearest first.
func (s *search) pairs(within scope) []pair {
	groups := make([][]int, s.in.Days*len(s.in.Depots))
	group := func(day, depot int) *[]int {
		if within == sameDayOtherDepot {
			depot = 0
		}
		return &groups[day*len(s.in.Depots)+depot]
	}
	for r := range s.trucks {
		if t := &s.trucks[r]; t.count > 0 {
			*group(t.day, t.depot) = append(*group(t.day, t.depot), r)
		}
	}
	var pairs, near []pair
	for r := range s.trucks {
		t := &s.trucks[r]
		near = near[:0]
		if t.count == 0 || !s.step() {
			continue
		}
		for day := max(0, t.day-mergeWindow); day <= min(s.in.Days-1, t.day+mergeWindow); day++ {
			if (day != t.day) == (within == sameDepotOtherDay) {
				pairs, near = s.choosePartners(pairs, near, r, *group(day, t.depot), within)
			}
		}
		pairs = append(pairs, near...)
	}
	slices.SortFunc(pairs, comparePairs)
	return slices.Compact(pairs)
}

// choosePartners adds a truck's random partners in a group to pairs, and keeps its nearest in near.
func (s *search) choosePartners(pairs, near []pair, r int, group []int, within scope) (_, _ []pair) {
	stride := 1 + len(group)/maxPartners
	for i := s.random.IntN(stride); i < len(group); i += stride {
		other := group[i]
		if other == r || within == sameDayOtherDepot && s.trucks[other].depot == s.trucks[r].depot {
			continue
		}
		p := pair{a: min(r, other), b: max(r, other)}
		p.km = s.distance(&s.trucks[p.a], &s.trucks[p.b])
		if s.random.Float64() < randomShare/2 {
			pairs = append(pairs, p)
		}
		if len(near) < nearPartners || p.km < near[len(near)-1].km {
			place, _ := slices.BinarySearchFunc(near, p, comparePairs)
			near = slices.Insert(near, place, p)
			near = near[:min(len(near), nearPartners)]
		}
	}
	return pairs, near
}

// distance is the least distance from a stop of one truck to a stop of the other.
func (s *search) distance(a, b *truck) int32 {
	least := int32(math.MaxInt32)
	for _, v := range a.visits() {
		row := s.in.Km[s.in.Vertex(v.customer)][len(s.in.Depots):]
		for _, w := range b.visits() {
			least = min(least, row[w.customer])
		}
	}
	return least
}
