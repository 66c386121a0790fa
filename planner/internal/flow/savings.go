package flow

import (
	"context"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Savings holds the relaxation's dual prices, indexed [depot][commodity][day]: what the rest of the
// plan saves if one unit vanishes from the depot that morning. Scarce stock has a negative saving. A
// commodity that nobody can take from the depot has none.
type Savings [][][]float64

// PlanAndSavings is InitialPlan with any expected fill, and with the dual prices.
func PlanAndSavings(ctx context.Context, in *model.Instance, threads int, fill Fill) (model.Plan, Savings, error) {
	return directPlan(ctx, in, model.Plan{}, fill, threads, maxStartNodes/in.Days)
}

// depotSavings returns a solved relaxation's prices by depot. A closed day has the next day's.
func (r *relaxation) depotSavings(price []float64) [][]float64 {
	savings := make([][]float64, len(r.in.Depots))
	for _, depot := range r.depots {
		savings[depot.site] = make([]float64, r.in.Days)
		var saving float64
		for day := r.in.Days - 1; day >= 0; day-- {
			if depot.chain.days.Has(day) {
				saving = price[depot.chain.Node(day)]
			}
			savings[depot.site][day] = saving
		}
	}
	return savings
}

// averageSavings joins the prices of the parts that a commodity was solved in.
func averageSavings(in *model.Instance, parts []part, byPart [][][]float64) Savings {
	all := make(Savings, len(in.Depots))
	for d := range all {
		all[d] = make([][]float64, len(in.Commodities))
		for i, p := range parts {
			if byPart[i][d] != nil && all[d][p.commodity] == nil {
				all[d][p.commodity] = make([]float64, in.Days)
			}
			for day, saving := range byPart[i][d] {
				all[d][p.commodity][day] += saving * float64(p.weight) / float64(p.total)
			}
		}
	}
	return all
}
