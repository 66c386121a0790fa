package network

import (
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Truck is a trip and what it carries.
type Truck struct {
	// Free is the room that the load leaves empty.
	Free Room
	// Load has a row of Network.Width quantities for each stop, in the order of the customer's demands.
	Load []int32
	Trip
}

// LoadSize is the length of a truck's Load.
func (n *Network) LoadSize() int { return n.MaxStops * n.Width }

// NewTruck returns a truck with no stops.
func (n *Network) NewTruck() Truck { return Truck{Load: make([]int32, n.LoadSize())} }

// CopyTruck makes one truck equal to another, without sharing memory.
func (n *Network) CopyTruck(to, from *Truck) {
	to.Trip, to.Free = from.Trip, from.Free
	copy(to.Load, from.Load[:int(from.Size)*n.Width])
}

// SameTruck reports whether two trucks have the same path and load.
func (n *Network) SameTruck(a, b *Truck) bool {
	if !a.Equals(&b.Path) {
		return false
	}
	for stop := range a.Customers() {
		if !slices.Equal(n.StopLoad(a, stop), n.StopLoad(b, stop)) {
			return false
		}
	}
	return true
}

// StopLoad returns the quantities of one stop, one for each of the customer's demands.
func (n *Network) StopLoad(t *Truck, stop int) []int32 {
	s := &n.Sites[t.Stops[stop]]
	return t.Load[stop*n.Width:][:s.EndDemand-s.FirstDemand]
}

// Encode returns a truck as a route of the model.
func (n *Network) Encode(t *Truck) model.Route {
	route := model.Route{Day: int(t.Day), Depot: int(t.Depot), Vehicle: int(t.Vehicle), Stops: make([]model.Stop, t.Size)}
	for stop, customer := range t.Customers() {
		route.Stops[stop].Customer, route.Stops[stop].Wait = int(customer)-n.Depots, int(t.Waits[stop])
		for i, quantity := range n.StopLoad(t, stop) {
			if quantity > 0 {
				item := model.Item{Commodity: int(n.Demands[int(n.Sites[customer].FirstDemand)+i].Commodity), Quantity: int64(quantity)}
				route.Stops[stop].Load = append(route.Stops[stop].Load, item)
			}
		}
	}
	return route
}

// Decode fills a truck from a route that passes model.CheckRoute. It reports false if the depot never
// has something that the route carries.
func (n *Network) Decode(route model.Route, t *Truck) (supplied bool) {
	t.Path = Path{Day: int16(route.Day), Depot: Vertex(route.Depot), Size: int16(len(route.Stops)), Vehicle: int8(route.Vehicle)}
	clear(t.Load)
	supplied = true
	for stop, delivery := range route.Stops {
		t.Stops[stop], t.Waits[stop] = Vertex(n.Depots+delivery.Customer), int8(delivery.Wait)
		customer := &n.Sites[t.Stops[stop]]
		for _, item := range delivery.Load {
			for i, need := range n.Demands[customer.FirstDemand:customer.EndDemand] {
				if int(need.Commodity) == item.Commodity && item.Quantity > 0 {
					n.StopLoad(t, stop)[i] += int32(item.Quantity)
					supplied = supplied && n.Sites[t.Depot].SupplyOf[item.Commodity] >= 0
				}
			}
		}
	}
	// The route keeps its waits as they were given, needless or not, so that it compares equal to itself.
	given := t.Waits
	n.Schedule(&t.Trip)
	t.Waits = given
	t.Free, _ = n.RoomLeft(t, &n.Vehicles[t.Vehicle])
	return supplied
}

// CheckRoutes reports the first route that cannot be decoded.
func (n *Network) CheckRoutes(routes []model.Route) error {
	scratch := n.NewTruck()
	for i, route := range routes {
		if broken := model.CheckRoute(n.Instance, route); len(broken) > 0 {
			return fmt.Errorf("route %d: %s", i, broken[0].Detail)
		}
		supplied := n.Decode(route, &scratch)
		if !supplied {
			return fmt.Errorf("route %d carries what its depot never has", i)
		}
	}
	return nil
}
