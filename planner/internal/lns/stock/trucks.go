package stock

import "github.com/backhaul/backhaul/planner/internal/lns/network"

// UnloadStop takes one stop of a truck out of the timelines, and returns the length that this frees.
func (s *Stock) UnloadStop(t *network.Truck, stop int) (length int32) {
	n := s.net
	first, supplyOf := n.Sites[t.Stops[stop]].FirstDemand, n.Sites[t.Depot].SupplyOf
	for i, quantity := range n.StopLoad(t, stop) {
		if quantity > 0 {
			need := &n.Demands[first+int32(i)]
			s.Deliver(first+int32(i), t.Arrivals[stop], -quantity)
			s.Withdraw(supplyOf[need.Commodity], t.Day, -quantity)
			length += quantity * need.Length
		}
	}
	return length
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
