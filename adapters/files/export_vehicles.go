package files

import (
	"slices"

	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// detailed reports whether a network has vehicle types, a price for waiting, CO2 or weights. Only then do
// tables gain columns for them, so that a program which reads the others goes on working.
func (s exportedPlan) detailed() bool {
	return len(s.Instance.Vehicles) > 0 || slices.ContainsFunc(s.Instance.Commodities, func(m planner.Commodity) bool { return m.Weight > 0 })
}

// withDetails adds cells to a row of a detailed network.
func (s exportedPlan) withDetails(row []any, details ...any) []any {
	if s.detailed() {
		return slices.Concat(row, details)
	}
	return row
}

// vehicleTitles name the values of vehicleCells.
var vehicleTitles = []any{"vehicle", "weight", "co2_kg", "nights_stood", "last_day"}

func (s exportedPlan) vehicleCells(route planner.Route) []any {
	in := s.Instance
	schedule := in.Schedule(route)
	return []any{
		in.VehicleOf(route).Code, units.Weight(in.Scale, in.RouteWeight(route)).Float(), units.Kg(in.RouteCO2(route)).Float(),
		schedule.NightsStood, s.date(schedule.LastDay),
	}
}
