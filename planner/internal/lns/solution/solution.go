// Package solution holds a plan under search: its routes, each customer's visits, the stock that they
// lead to, and the prices of differing from the previous plan.
package solution

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/stock"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Slot is a route's place in a solution.
type Slot = int32

// NoSlot stands for no route.
const NoSlot Slot = -1

// Route is what a slot holds. A truck with no stops leaves the slot empty.
type Route struct {
	// Previous is the previous plan's route, where a change to it has a price. The slot is reserved for it.
	Previous *Previous
	// ChangeCost is what the route pays now for differing from the previous plan.
	ChangeCost int64
	locked     bool
	network.Truck
}

// Visit is a customer's view of one stop.
type Visit struct {
	Route   Slot
	Arrival int8
	// first marks a route's first stop.
	first bool
	Depot network.Vertex
}

// Solution is a plan under search. Unless its stock is strict, it may take more from a depot than there is.
type Solution struct {
	net    *network.Network
	Stock  *stock.Stock
	Quotas Quotas
	prices changePrices
	routes []Route
	// taken marks the slots that hold a route or are reserved.
	taken []bool
	// visits lists each customer's stops, and driving counts the routes that they belong to.
	visits  [][]Visit
	driving int
	// customers is the network's Served, without those that are locked.
	customers []network.Vertex
	locked    []bool
	revision  int
}

// New loads a feasible plan. Changes to the previous routes are priced as stability says.
func New(n *network.Network, plan model.Plan, previous []model.Route, stability model.Stability) *Solution {
	s := &Solution{
		net: n, Stock: stock.New(n), Quotas: newQuotas(n),
		visits: make([][]Visit, len(n.Sites)), customers: n.Served, locked: make([]bool, len(n.Sites)),
	}
	s.grow(len(plan.Routes))
	for i, given := range plan.Routes {
		n.Decode(given, &s.routes[i].Truck)
		s.Stock.Load(&s.routes[i].Truck)
		s.addVisits(Slot(i))
		s.Quotas.Exchange(&network.Trip{}, &s.routes[i].Trip)
	}
	s.Stock.Delta()
	s.Stock.Keep()
	s.linkPrevious(plan, previous, stability)
	return s
}

// Clone returns a solution that can be searched without changing this one.
func (s *Solution) Clone() *Solution {
	twin := &Solution{
		net: s.net, Stock: s.Stock.Clone(), Quotas: s.Quotas.clone(),
		prices: s.prices, driving: s.driving, customers: s.customers, locked: slices.Clone(s.locked),
	}
	for _, visits := range s.visits {
		twin.visits = append(twin.visits, slices.Clone(visits))
	}
	twin.grow(len(s.routes))
	copy(twin.taken, s.taken)
	for i, r := range s.routes {
		copy(twin.routes[i].Load, r.Load)
		r.Load = twin.routes[i].Load
		twin.routes[i] = r
	}
	return twin
}

// Network returns the network that the solution is for.
func (s *Solution) Network() *network.Network { return s.net }

// Route returns what a slot holds, which the caller must not change.
func (s *Solution) Route(slot Slot) *Route { return &s.routes[slot] }

// Slots returns the number of slots, empty ones included.
func (s *Solution) Slots() int { return len(s.routes) }

// Visits returns a customer's stops, in no order.
func (s *Solution) Visits(customer network.Vertex) []Visit { return s.visits[customer] }

// Revision rises whenever the routes change other than by a move. A copy of an older revision cannot catch up.
func (s *Solution) Revision() int { return s.revision }

// Plan returns the routes. It is feasible if the stock is strict.
func (s *Solution) Plan() model.Plan {
	var plan model.Plan
	for slot := range s.routes {
		if s.routes[slot].Size > 0 {
			plan.Routes = append(plan.Routes, s.Encode(Slot(slot)))
		}
	}
	return plan
}

// Encode returns one route, with the ID that it has in the previous plan.
func (s *Solution) Encode(slot Slot) model.Route {
	r := &s.routes[slot]
	encoded := s.net.Encode(&r.Truck)
	if r.Previous != nil {
		encoded.ID = r.Previous.Given.ID
	}
	return encoded
}

// Reserve leaves each of some searchers room for new routes.
func (s *Solution) Reserve(searchers int) {
	if wanted := s.driving*5/4 + len(s.net.Sites)/4 + 8*searchers + len(s.prices.reserved); len(s.routes) < wanted {
		s.grow(wanted*9/8 - len(s.routes))
	}
}

// SpareSlot returns the first slot from some slot on that is free for use.
func (s *Solution) SpareSlot(from Slot) Slot {
	for ; ; from++ {
		if int(from) == len(s.routes) {
			s.grow(1)
		}
		if !s.taken[from] {
			return from
		}
	}
}

// grow adds empty slots.
func (s *Solution) grow(count int) {
	size := s.net.LoadSize()
	loads := make([]int32, count*size)
	s.taken = append(s.taken, make([]bool, count)...)
	for i := range count {
		s.routes = append(s.routes, Route{Truck: network.Truck{Load: loads[i*size:][:size]}})
	}
}

func (s *Solution) addVisits(slot Slot) {
	r := &s.routes[slot]
	for stop, customer := range r.Customers() {
		s.visits[customer] = append(s.visits[customer], Visit{slot, r.Arrivals[stop], stop == 0, r.Depot})
	}
	s.driving += min(1, int(r.Size))
	s.taken[slot] = r.Size > 0 || r.Previous != nil
}

func (s *Solution) removeVisits(slot Slot) {
	r := &s.routes[slot]
	for _, customer := range r.Customers() {
		visits := s.visits[customer]
		last := len(visits) - 1
		visits[slices.IndexFunc(visits, func(v Visit) bool { return v.Route == slot })] = visits[last]
		s.visits[customer] = visits[:last]
	}
	s.driving -= min(1, int(r.Size))
}
