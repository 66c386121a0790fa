package solution

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

// View is what a move may see of a solution. Nothing that it returns may be changed.
type View struct{ s *Solution }

// View returns the solution for reading.
func (s *Solution) View() View { return View{s} }

// Route returns what a slot holds.
func (v View) Route(slot Slot) *Route { return &v.s.routes[slot] }

// Visits returns a customer's stops, in no order.
func (v View) Visits(customer network.Vertex) []Visit { return v.s.visits[customer] }

// Customers returns all customers that a move may add to a route.
func (v View) Customers() []network.Vertex { return v.s.customers }

// Locked reports whether moves must leave a customer alone.
func (v View) Locked(customer network.Vertex) bool { return v.s.locked[customer] }

// DemandCost returns what a demand's shortage and storage cost.
func (v View) DemandCost(demand int32) int64 { return v.s.Stock.DemandCost(demand) }

// LostAfter returns the demand that is lost after a day, which a delivery on that day could meet.
func (v View) LostAfter(demand int32, day int8, scratch timeline.Outlook) int32 {
	v.s.Stock.Survey(demand, day, scratch)
	return scratch[len(scratch)-1] - scratch.LostBy(int(day))
}

// DepotSaving returns what a depot saves by giving one more unit on a day, and whether it may.
func (v View) DepotSaving(supply int32, day int16) (saving int64, available bool) {
	first, _, overdrawn := timeline.DepotStep(v.s.Stock.Depot(supply), v.s.net.Windows[day], 0)
	return int64(first), !overdrawn || !v.s.Stock.Strict()
}
