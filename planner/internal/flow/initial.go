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

// FullTrucks is the fill that the relaxation assumes.
func FullTrucks(in *model.Instance) Fill {
	return func(int, int) float64 { return float64(in.Truck().Length) }
}

// Extend solves the flow relaxation on top of a feasible plan, whose routes it shares, and packs the flows
// into one-stop trucks (section 4). The plan is feasible and does not depend on threads. It returns ctx's
// error if that ends first.
func Extend(ctx context.Context, in *model.Instance, base model.Plan, fill Fill, threads int) (model.Plan, error) {
	plan, _, err := directPlan(ctx, in, base, fill, threads, maxStartNodes/in.Days, 1)
	return plan, err
}

// directPlan solves each commodity in parts of at most maxCustomers, and of those only the given share.
func directPlan(
	ctx context.Context, in *model.Instance, base model.Plan, fill Fill, threads, maxCustomers int, share float64,
) (model.Plan, Savings, error) {
	baseline, tariffs := model.Project(in, base), []Tariff{directTariff(in, fill)}
	parts := sample(splitCommodities(in, baseline, maxCustomers), share)
	shipments, savings := make([][]shipment, len(parts)), make([][][]float64, len(parts))
	err := inParallel(ctx, len(parts), threads, func(i int) {
		r := newRelaxation(in, NewGraph(in.Days), baseline, tariffs, parts[i])
		shipments[i] = r.solve(ctx)
		savings[i] = r.depotSavings()
	})
	if err != nil {
		return model.Plan{}, nil, err
	}
	plan, err := packShipments(ctx, in, base, slices.Concat(shipments...))
	return plan, averageSavings(in, parts, savings), err
}

func packShipments(ctx context.Context, in *model.Instance, base model.Plan, shipments []shipment) (model.Plan, error) {
	byLane := func(a, b shipment) int {
		return cmp.Or(a.day-b.day, a.depot-b.depot, a.customer-b.customer)
	}
	slices.SortFunc(shipments, byLane)
	plan := model.Plan{Routes: slices.Clone(base.Routes)}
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
