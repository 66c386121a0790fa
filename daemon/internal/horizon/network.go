package horizon

import (
	"cmp"
	"slices"

	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// reviewNetwork warns of master data with which no plan can be right.
func (c *cutter) reviewNetwork() {
	if c.rules.Version < 2 {
		return
	}
	for _, fault := range explain.Faults(c.Instance) {
		c.warn(string(fault.Reason), events.Warning{Site: fault.Site, Commodity: fault.Commodity}, "%s", fault.Detail)
	}
	c.reviewUnits()
	for _, customer := range c.Instance.Customers {
		for _, stock := range c.state.Stocks[customer.Code] {
			if len(stock.Demand.Touching(c.Date, c.end)) > 0 {
				return
			}
		}
	}
	c.warn(WarnNoDemand, events.Warning{}, "no customer has a demand forecast for any day from %s to %s", c.Date, c.end-1)
}

// reviewUnits looks for a truck in millimetres with packaging in a larger unit. The opposite mistake
// shows as packaging that does not fit.
func (c *cutter) reviewUnits() {
	const shortestTruckInMillimetres, mostUnitsInARow = 5000, 50
	in := c.Instance
	longest := slices.MaxFunc(in.Commodities, func(a, b planner.Commodity) int { return cmp.Compare(a.Length, b.Length) })
	length := slices.MaxFunc(in.VehicleTypes(), func(a, b planner.Vehicle) int { return cmp.Compare(a.Length, b.Length) }).Length
	truck := units.Length(in.Scale, length)
	if truck.Float() >= shortestTruckInMillimetres && length > mostUnitsInARow*longest.Length {
		c.warn(WarnSuspectUnits, events.Warning{}, "a truck of length %s holds %d of the longest packaging, %s of length %s; "+
			"the truck seems to be in millimetres and the packaging in another unit", truck, length/longest.Length, longest.Code, units.Length(in.Scale, longest.Length))
	}
}
