package flow

import (
	"cmp"
	"context"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// maxStartNodes caps the graphs behind a first plan. The simplex's time grows faster than the graph,
// so a commodity with more customer-days is solved in parts.
const maxStartNodes = 13_000

// Fill gives the length of load over which a truck from a depot to a customer spreads its cost.
type Fill func(depot, customer int) float64

// InitialPlan solves the flow relaxation and packs its flows into one-stop trucks (section 4). The plan
// is feasible and does not depend on threads. It returns ctx's error if that ends first.
func InitialPlan(ctx context.Context, in *model.Instance, threads int) (model.Plan, error) {
	return RepricedPlan(ctx, in, threads, func(int, int) float64 { return float64(in.TruckLength) })
}

// RepricedPlan is InitialPlan for trucks that are not expected to be full.
func RepricedPlan(ctx context.Context, in *model.Instance, threads int, fill Fill) (model.Plan, error) {
	plan, _, err := PlanAndSavings(ctx, in, threads, fill)
	return plan, err
}

func directPlan(ctx context.Context, in *model.Instance, threads int, fill Fill, maxCustomers int) (model.Plan, Savings, error) {
	idle, lanes := model.Project(in, model.Plan{}), directLanes(in, fill)
	parts := splitCommodities(in, idle, maxCustomers)
	shipments, savings := make([][]shipment, len(parts)), make([][][]float64, len(parts))
	err := inParallel(ctx, len(parts), threads, func(i int) {
		r := newRelaxation(in, idle, lanes, parts[i])
		shipments[i] = r.solve(ctx)
		savings[i] = r.depotSavings(r.prices)
	})
	if err != nil {
		return model.Plan{}, nil, err
	}
	plan, err := packShipments(ctx, in, slices.Concat(shipments...))
	return plan, averageSavings(in, parts, savings), err
}

func packShipments(ctx context.Context, in *model.Instance, shipments []shipment) (model.Plan, error) {
	byLane := func(a, b shipment) int {
		return cmp.Or(a.day-b.day, a.depot-b.depot, a.customer-b.customer)
	}
	slices.SortFunc(shipments, byLane)
	var plan model.Plan
	for len(shipments) > 0 && ctx.Err() == nil {
		first := shipments[0]
		var load []model.Item
		for ; len(shipments) > 0 && byLane(first, shipments[0]) == 0; shipments = shipments[1:] {
			load = append(load, model.Item{Commodity: shipments[0].commodity, Quantity: shipments[0].quantity})
		}
		plan.Routes = AppendTrucks(plan.Routes, in, first.day, first.depot, first.customer, load)
	}
	if err := ctx.Err(); err != nil {
		return model.Plan{}, err
	}
	return plan, nil
}
