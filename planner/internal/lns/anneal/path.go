package anneal

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// path is a route without its load. A path with no stops is no truck at all.
type path struct {
	day   int16
	depot vertex
	size  int16
	stops [model.MaxStops]vertex
}

// trip is a path that can be driven, with its arrival days and cost.
type trip struct {
	path
	arrivals  [model.MaxStops]int8
	transport int64
}

func (p *path) customers() []vertex { return p.stops[:p.size] }

func (p *path) indexOf(customer vertex) int { return slices.Index(p.customers(), customer) }

func (p *path) equals(other *path) bool {
	return p.day == other.day && p.depot == other.depot && slices.Equal(p.customers(), other.customers())
}

func (p *path) remove(index int) vertex {
	customer := p.stops[index]
	p.size--
	for i := index; i < int(p.size); i++ {
		p.stops[i] = p.stops[i+1]
	}
	return customer
}

func (p *path) insert(index int, customer vertex) {
	for i := int(p.size); i > index; i-- {
		p.stops[i] = p.stops[i-1]
	}
	p.stops[index] = customer
	p.size++
}

// cheapestPosition returns where a customer adds the fewest kilometres to a path, and how many.
func (n *Network) cheapestPosition(p *path, customer vertex) (position int, detour int32) {
	detour = math.MaxInt32
	from := p.depot
	for i, next := range p.customers() {
		if extra := n.km(from, customer) + n.km(customer, next) - n.km(from, next); extra < detour {
			position, detour = i, extra
		}
		from = next
	}
	if extra := n.km(from, customer); extra < detour {
		return int(p.size), extra
	}
	return position, detour
}

// schedule works out a trip's arrivals and cost from its path, and reports whether it is allowed.
func (n *Network) schedule(t *trip) bool {
	t.transport = 0
	if t.size == 0 {
		return true
	}
	if t.day < 0 || int(t.day) >= n.days || n.sites[t.depot].closed>>uint(t.day)&1 != 0 {
		return false
	}
	at, km, hours, day := t.depot, int64(0), 0.0, int(t.day)
	for i, next := range t.customers() {
		km += int64(n.km(at, next))
		if table := n.instance.Hours; table != nil {
			hours += table[at][next]
			day = int(t.day) + int(hours/n.instance.HoursPerDay)
		}
		if day >= n.days || n.sites[next].closed>>uint(day)&1 != 0 {
			return false
		}
		t.arrivals[i], at = int8(day), next
	}
	t.transport = n.truckCost + n.stopCost*int64(t.size) + n.kmCost*km
	return true
}

// directDays returns the nights on the road from a depot straight to a customer.
func (n *Network) directDays(depot, customer vertex) int16 {
	return int16(min(n.days, n.instance.TravelDays(n.instance.TravelHours(int(depot), int(customer)))))
}
