package routing

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// A move offers the search each way in which it can change one truck, or two. It works on copies.

func relocate(s *search, t, _ *truck) {
	for from, v := range t.visits() {
		for to := range t.count {
			if draft := t.without(from); to != from && s.add(&draft, to, v) {
				s.offer(draft)
			}
		}
	}
}

func swapStops(s *search, t, _ *truck) {
	for j := range t.count {
		for i := range j {
			draft := *t
			draft.stops[i], draft.stops[j] = t.stops[j], t.stops[i]
			s.offer(draft)
		}
	}
}

func reverseMiddle(s *search, t, _ *truck) {
	for j := range t.count {
		for i := range j {
			draft := *t
			slices.Reverse(draft.stops[i : j+1])
			s.offer(draft)
		}
	}
}

// deleteRoute also tries to delete each stop alone.
func deleteRoute(s *search, t, _ *truck) {
	s.offer(truck{})
	for i := range t.count {
		s.offer(t.without(i))
	}
}

func changeDay(s *search, t, _ *truck) {
	for _, step := range []int{-1, 1} {
		draft := *t
		draft.day += step
		s.offer(draft)
	}
}

// insert gives a stop of either truck to the other.
func insert(s *search, a, b *truck) {
	s.give(a, b, func(giver, taker truck) { s.offer(giver, taker) })
	s.give(b, a, func(giver, taker truck) { s.offer(taker, giver) })
}

func (s *search) give(giver, taker *truck, offer func(giver, taker truck)) {
	for i, v := range giver.visits() {
		if !s.vehicle.Fits(taker.length+v.length, 0) {
			continue
		}
		for position := range taker.count + 1 {
			draft := *taker
			if !s.add(&draft, position, v) {
				break
			}
			offer(giver.without(i), draft)
			if draft.count == taker.count {
				break
			}
		}
	}
}

// swapBetween trades a stop of one truck for a stop of the other, each at its shortest detour.
func swapBetween(s *search, a, b *truck) {
	for i, v := range a.visits() {
		for j, w := range b.visits() {
			if !s.vehicle.Fits(max(a.length-v.length+w.length, b.length-w.length+v.length), 0) {
				continue
			}
			if first, second := a.without(i), b.without(j); s.addNearest(&first, w) && s.addNearest(&second, v) {
				s.offer(first, second)
			}
		}
	}
}

// merge puts both loads on either truck, and so on either truck's day.
func merge(s *search, a, b *truck) {
	if !s.vehicle.Fits(a.length+b.length, 0) {
		return
	}
	if draft := *a; s.addNearest(&draft, b.visits()...) {
		s.offer(draft, truck{})
	}
	if draft := *b; s.addNearest(&draft, a.visits()...) {
		s.offer(truck{}, draft)
	}
}

// exchangeTails cuts both trucks' lists of stops and trades the ends.
func exchangeTails(s *search, a, b *truck) {
	for i := range a.count + 1 {
		for j := range b.count + 1 {
			if i == a.count && j == b.count {
				continue
			}
			first, second := *a, *b
			first.count, second.count = i, j
			if s.addLast(&first, b.visits()[j:]) && s.addLast(&second, a.visits()[i:]) {
				s.offer(first, second)
			}
		}
	}
}

func (t *truck) without(position int) truck {
	draft := *t
	draft.count = len(slices.Delete(draft.visits(), position, position+1))
	return draft
}

// add puts a visit at a position, or joins it to the truck's visit at the same customer. It reports false
// if that would pass the stop limit.
func (s *search) add(t *truck, position int, v *visit) bool {
	for i, own := range t.visits() {
		if own.customer == v.customer {
			t.stops[i] = &visit{v.customer, joinLoads(own.load, v.load), own.length + v.length}
			return true
		}
	}
	if t.count == s.in.MaxStops {
		return false
	}
	copy(t.stops[position+1:], t.stops[position:t.count])
	t.stops[position] = v
	t.count++
	return true
}

// joinLoads adds up two loads that are in order of commodity.
func joinLoads(a, b []model.Item) []model.Item {
	joined := make([]model.Item, 0, len(a)+len(b))
	for len(a) > 0 && len(b) > 0 {
		if a[0].Commodity > b[0].Commodity {
			a, b = b, a
		}
		item := a[0]
		a = a[1:]
		if item.Commodity == b[0].Commodity {
			item.Quantity, b = item.Quantity+b[0].Quantity, b[1:]
		}
		joined = append(joined, item)
	}
	return append(append(joined, a...), b...)
}

func (s *search) addLast(t *truck, visits []*visit) bool {
	for _, v := range visits {
		if !s.add(t, t.count, v) {
			return false
		}
	}
	return true
}

// addNearest puts each visit where its detour is shortest.
func (s *search) addNearest(t *truck, visits ...*visit) bool {
	for _, v := range visits {
		km, vertex := s.in.Km, s.in.Vertex(v.customer)
		at, best, shortest := t.depot, 0, int32(0)
		for position := range t.count + 1 {
			detour := km[at][vertex]
			if position < t.count {
				next := s.in.Vertex(t.stops[position].customer)
				detour, at = detour+km[vertex][next]-km[at][next], next
			}
			if position == 0 || detour < shortest {
				best, shortest = position, detour
			}
		}
		if !s.add(t, best, v) {
			return false
		}
	}
	return true
}
