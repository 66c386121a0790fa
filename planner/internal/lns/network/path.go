package network

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Path is a route without its load. A path with no stops is no truck at all.
type Path struct {
	Day     int16
	Depot   Vertex
	Size    int16
	Vehicle int8
	Stops   [model.MaxVehicleStops]Vertex
	// Waits holds the nights that the truck waits by choice before each stop.
	Waits [model.MaxVehicleStops]int8
}

// Customers returns the stops in use.
func (p *Path) Customers() []Vertex { return p.Stops[:p.Size] }

// IndexOf returns a customer's stop, or -1.
func (p *Path) IndexOf(customer Vertex) int { return slices.Index(p.Customers(), customer) }

// Equals reports whether two paths are the same.
func (p *Path) Equals(other *Path) bool {
	if p.Day != other.Day || p.Depot != other.Depot || p.Size != other.Size || p.Vehicle != other.Vehicle {
		return false
	}
	for i, customer := range p.Customers() {
		if customer != other.Stops[i] || p.Waits[i] != other.Waits[i] {
			return false
		}
	}
	return true
}

// SameSites reports whether two paths visit the same sites in the same order.
func (p *Path) SameSites(other *Path) bool {
	return p.Depot == other.Depot && slices.Equal(p.Customers(), other.Customers())
}

// Remove takes a stop out, and returns its customer.
func (p *Path) Remove(index int) Vertex {
	customer := p.Stops[index]
	p.Size--
	for i := index; i < int(p.Size); i++ {
		p.Stops[i], p.Waits[i] = p.Stops[i+1], p.Waits[i+1]
	}
	return customer
}

// Insert adds a stop before the one at an index.
func (p *Path) Insert(index int, customer Vertex) {
	for i := int(p.Size); i > index; i-- {
		p.Stops[i], p.Waits[i] = p.Stops[i-1], p.Waits[i-1]
	}
	p.Stops[index], p.Waits[index] = customer, 0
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
	extra := n.Km(from, customer)
	if n.Vehicles[p.Vehicle].Returns {
		extra += n.Km(customer, p.Depot) - n.Km(from, p.Depot)
	}
	if extra < detour {
		return int(p.Size), extra
	}
	return position, detour
}
