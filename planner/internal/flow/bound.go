package flow

import (
	"context"
	"math"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Bound returns the value of the flow relaxation with delayed arcs, which no plan's cost is below.
func Bound(ctx context.Context, in *model.Instance, threads int) (float64, error) {
	lanes, err := delayedLanes(ctx, in, threads)
	if err != nil {
		return 0, err
	}
	idle := model.Project(in, model.Plan{})
	parts := splitCommodities(in, idle, model.MaxSites)
	changes := make([]float64, len(parts))
	err = inParallel(ctx, len(parts), threads, func(i int) {
		r := newRelaxation(in, idle, lanes, parts[i])
		r.solve(ctx)
		changes[i] = r.graph.Cost()
	})
	if err != nil {
		return 0, err
	}
	idleCost := float64(StockCost(idle))
	bound := idleCost
	for _, change := range changes {
		bound += change
	}
	// Costs are whole numbers, so rounding to thousandths cannot pass the optimum. The margin covers the
	// error of the sums, which shows only when costs are very large.
	return max(0, math.Round((bound-idleCost*1e-12)*1000)/1000), nil
}
