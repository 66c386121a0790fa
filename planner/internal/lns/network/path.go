package network

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Path is a route without its load. A path with no stops is no truck at all.
type Path struct {
	Day   int16
	Depot Vertex
	Size  int16
	Stops [model.MaxStops]Vertex
}

// Trip is a path that can be driven, with its arrival days and cost.
type Trip struct {
	Path
	Arrivals  [model.MaxStops]int8
	Transport int64
}

// Customers returns the stops in use.
func (p *Path) Customers() []Vertex { return p.Stops[:p.Size] }

// IndexOf returns a customer's stop, or -1.
func (p *Path) IndexOf(customer Vertex) int { return slices.Index(p.Customers(), customer) }

// Equals reports whether two paths are the same.
func (p *Path) Equals(other *Path) bool {
	return p.Day == other.Day && p.Depot == other.Depot && slices.Equal(p.Customers(), other.Customers())
}

// Remove takes a stop out, and returns its customer.
func (p *Path) Remove(index int) Vertex {
	customer := p.Stops[index]
	p.Size--
	for i := index; i < int(p.Size); i++ {
		p.Stops[i] = p.Stops[i+1]
	}
	return customer
}

// Insert adds a stop before the one at an index.
func (p *Path) Insert(index int, customer Vertex) {
	for i := int(p.Size); i > index; i-- {
		p.Stops[i] = p.Stops[i-1]
	}
	p.Stops[index] = customer
	p.Size++
}

// CheapestPosition returns where a customer adds the fewest kilometres to a path, and how many.
func (n *Network) CheapestPosition(p *Path, customer Vertex) (position int, detour int32) {
	detour = math.MaxInt32
	from := p.Depot
	for i, next := range p.Customers() {
		if extra := n.Km(from, customer) + n.Km(customer, next) - n.Km(from, next); extra < detour {
			position, detour = i, extra
		}
		from = next
	}
	if extra := n.Km(from, customer); extra < detour {
		return int(p.Size), extra
	}
	return position, detour
}

// Schedule works out a trip's arrivals and cost from its path, and reports whether it is allowed.
func (n *Network) Schedule(t *Trip) bool {
	t.Transport = 0
	if t.Size == 0 {
		return true
	}
	if t.Day < 0 || int(t.Day) >= n.Days || n.Sites[t.Depot].closed>>uint(t.Day)&1 != 0 {
		return false
	}
	at, km, hours, day := t.Depot, int64(0), 0.0, int(t.Day)
	for i, next := range t.Customers() {
		km += int64(n.Km(at, next))
		if table := n.Instance.Hours; table != nil {
			hours += table[at][next]
			day = int(t.Day) + int(hours/n.Instance.HoursPerDay)
		}
		if day >= n.Days || n.Sites[next].closed>>uint(day)&1 != 0 {
			return false
		}
		t.Arrivals[i], at = int8(day), next
	}
	t.Transport = n.Vehicle.Price(int(t.Size), km)
	return true
}

// DirectDays returns the nights on the road from a depot straight to a customer.
func (n *Network) DirectDays(depot, customer Vertex) int16 {
	return int16(min(n.Days, n.Instance.TravelDays(n.Instance.TravelHours(int(depot), int(customer)))))
}
