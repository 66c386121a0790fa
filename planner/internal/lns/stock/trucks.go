package stock

import "github.com/backhaul/backhaul/planner/internal/lns/network"

// UnloadStop takes one stop of a truck out of the timelines, and returns the room that the truck then has.
func (s *Stock) UnloadStop(t *network.Truck, stop int) network.Room {
	n, free := s.net, t.Free
	first, supplyOf, units := n.Sites[t.Stops[stop]].FirstDemand, n.Sites[t.Depot].SupplyOf, n.Vehicles[t.Vehicle].Units
	for i, quantity := range n.StopLoad(t, stop) {
		if quantity > 0 {
			commodity := n.Demands[first+int32(i)].Commodity
			s.Deliver(first+int32(i), t.Arrivals[stop], -quantity)
			s.Withdraw(supplyOf[commodity], t.Day, -quantity)
			free = free.Plus(units[commodity], quantity)
		}
	}
	return free
}

// Unload takes a truck out of the timelines.
func (s *Stock) Unload(t *network.Truck) {
	for stop := range t.Customers() {
		s.UnloadStop(t, stop)
	}
}

// Load adds a truck to the timelines.
func (s *Stock) Load(t *network.Truck) { s.loadDifference(t, nil) }

// Exchange puts a truck in the place of another in the timelines.
func (s *Stock) Exchange(old, t *network.Truck) {
	if t.Equals(&old.Path) {
		s.loadDifference(t, old)
		return
	}
	s.Unload(old)
	s.Load(t)
}

// loadDifference adds a truck's load, less that of a truck on the same path if there is one.
func (s *Stock) loadDifference(t, less *network.Truck) {
	n := s.net
	for stop, customer := range t.Customers() {
		for i, quantity := range n.StopLoad(t, stop) {
			if less != nil {
				quantity -= less.Load[stop*n.Width+i]
			}
			if demand := n.Sites[customer].FirstDemand + int32(i); quantity != 0 {
				s.Deliver(demand, t.Arrivals[stop], quantity)
				s.Withdraw(n.SupplyFor(t.Depot, demand), t.Day, quantity)
			}
		}
	}
}
