package solution

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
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

// Short reports whether any of a demand is lost.
func (v View) Short(demand int32) bool { return v.s.Stock.Short(demand) }

// LostAfter returns the demand that is lost after a day, which a delivery on that day could meet.
func (v View) LostAfter(demand int32, day int8, scratch timeline.Outlook) int32 {
	timeline.Survey(v.s.Stock.Customer(demand), v.s.net.Windows[day], scratch)
	return scratch[len(scratch)-1] - scratch.LostBy(int(day))
}

// DepotSaving returns what a depot saves by giving one more unit on a day.
func (v View) DepotSaving(supply int32, day int16) int64 {
	saving, _ := v.s.Stock.DepotStep(supply, day, 0)
	return saving
}

// HasTruck reports whether a path's depot has its vehicle on its day, given that the slot's own truck is free.
func (v View) HasTruck(slot Slot, p *network.Path) bool {
	if p.Day < 0 || int(p.Day) >= v.s.net.Days || v.s.Quotas.Left(model.TruckQuota{Vertex: int(p.Depot), Day: int(p.Day), Vehicle: int(p.Vehicle)}) > 0 {
		return true
	}
	if slot == NoSlot {
		return false
	}
	own := &v.s.routes[slot]
	return own.Size > 0 && own.Depot == p.Depot && own.Day == p.Day && own.Vehicle == p.Vehicle
}
