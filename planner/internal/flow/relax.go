package flow

import (
	"context"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Relaxed is the flow relaxation of one commodity.
type Relaxed struct {
	Solved bool
	// Change is what the cheapest flow adds to the cost of the plan with no trucks.
	Change float64
	// Prices is indexed [vertex][day]: what one more unit at a site adds to the cost. It has no days for
	// a site that can neither send nor receive the commodity.
	Prices [][]float64
}

// Relax solves each commodity's flow relaxation, with holding costs, in which a unit may travel at any of
// the tariffs. Idle is the projection of the plan with no trucks. If ctx ends first, Relax returns its error
// and what it has solved.
func Relax(ctx context.Context, in *model.Instance, idle model.Projection, tariffs []Tariff, threads int) ([]Relaxed, error) {
	all := make([]Relaxed, len(in.Commodities))
	for m := range all {
		all[m] = Relaxed{Solved: true, Prices: make([][]float64, len(in.Km))}
	}
	parts := splitCommodities(in, idle, model.MaxSites)
	for _, part := range parts {
		all[part.commodity].Solved = false
	}
	err := inParallel(ctx, len(parts), threads, func(i int) {
		graph, relaxed := NewGraph(in.Days), &all[parts[i].commodity]
		graph.pricesHolding = true
		r := newRelaxation(in, graph, idle, tariffs, parts[i])
		r.solve(ctx)
		copy(relaxed.Prices, r.depotSavings())
		for _, customer := range r.customers {
			relaxed.Prices[in.Vertex(customer.site)] = r.dailyPrices(customer.chain)
		}
		relaxed.Change, relaxed.Solved = graph.Cost(), ctx.Err() == nil
	})
	return all, err
}
