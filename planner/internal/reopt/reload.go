package reopt

import (
	"context"

	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Reload chooses which of the routes with the given indices to keep, and loads those anew (section 6.1).
// They may leave from any depots. The MILP is exact.
func Reload(ctx context.Context, solver milp.Solver, limits milp.Limits, in *model.Instance, plan model.Plan, routes []int) (Outcome, error) {
	chosen := make([]bool, len(plan.Routes))
	for _, r := range routes {
		chosen[r] = true
	}
	var fixed, freed []model.Route
	var stake int64
	for r, route := range plan.Routes {
		if chosen[r] {
			freed, stake = append(freed, route), stake+in.RouteCost(route)
		} else {
			fixed = append(fixed, route)
		}
	}
	f := newFormulation(in, fixed)
	kept, shipments := make([]int, len(freed)), make([][]shipment, len(freed))
	for r, route := range freed {
		kept[r] = f.addTrucks(in.RouteCost(route), 1, 1)
		for i, p := range passages(in, route) {
			shipments[r] = f.addStop(shipments[r], p, usedBy(in, p.customer), kept[r], in.Truck().Length, route.Stops[i].Load)
		}
		f.limitLength(shipments[r], kept[r], in.Truck().Length)
	}
	solved, err := f.solve(ctx, solver, limits, stake)
	if err != nil {
		return Outcome{}, err
	}
	for r, route := range freed {
		if solved.count(kept[r]) > 0 {
			route = route.Clone()
			for i := range route.Stops {
				route.Stops[i].Load = solved.load(shipments[r], route.Stops[i].Customer)
			}
			fixed = append(fixed, route)
		}
	}
	return solved.outcome(in, fixed)
}

// addStop adds to a list a shipment of each commodity on one truck with so much room.
func (f *formulation) addStop(list []shipment, p passage, commodities []int, truck int, room int64, start []model.Item) []shipment {
	for _, m := range commodities {
		s, fit := shipment{passage: p, commodity: m}, room/f.in.Commodities[m].Length
		list = f.addShipment(list, s, truck, fit, f.useful(s, fit), quantityOf(start, m))
	}
	return list
}
