package flow

import (
	"context"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// maxSampleNodes is below maxStartNodes, since prices need less exactness than a plan that is to be kept.
const maxSampleNodes = 7000

// Savings holds the relaxation's dual prices, indexed [depot][commodity][day]: what the rest of the
// plan saves if one unit vanishes from the depot that morning. Scarce stock has a negative saving. A
// commodity that nobody can take from the depot has none.
type Savings [][][]float64

// PlanAndSavings is Extend from no trucks at all, and also gives the dual prices. If the customers'
// commodities have more than about maxNodes days in all, it serves only a sample of them, from a like
// share of the depots: the plan is then partial, but the prices are much the same.
func PlanAndSavings(ctx context.Context, in *model.Instance, threads int, fill Fill, maxNodes int) (model.Plan, Savings, error) {
	nodes := 0
	for c := range in.Customers {
		for _, stock := range in.Customers[c].Stocks {
			if stock.Used {
				nodes += in.Days
			}
		}
	}
	if nodes <= maxNodes {
		return directPlan(ctx, in, model.Plan{}, fill, threads, maxSampleNodes/in.Days, 1)
	}
	const fewestCustomers = 16
	customers := max(fewestCustomers, min(maxSampleNodes, maxNodes/len(in.Commodities))/in.Days)
	return directPlan(ctx, in, model.Plan{}, fill, threads, customers, float64(maxNodes)/float64(nodes))
}

// sample keeps a share of each commodity's parts, and at least one.
func sample(parts []part, share float64) []part {
	count := map[int]int{}
	for _, p := range parts {
		count[p.commodity]++
	}
	var kept []part
	for i := 0; i < len(parts); i += count[parts[i].commodity] {
		kept = append(kept, parts[i:i+max(1, int(share*float64(count[parts[i].commodity])))]...)
	}
	return kept
}

// depotSavings returns a solved relaxation's prices by depot.
func (r *relaxation) depotSavings() [][]float64 {
	savings := make([][]float64, len(r.in.Depots))
	for _, depot := range r.depots {
		savings[depot.site] = r.dailyPrices(depot.chain)
	}
	return savings
}

// dailyPrices returns the prices of a site's nodes. A closed day has the next day's.
func (r *relaxation) dailyPrices(chain Chain) []float64 {
	prices := make([]float64, r.in.Days)
	var price float64
	for day := r.in.Days - 1; day >= 0; day-- {
		if chain.days.Has(day) {
			price = r.prices[chain.Node(day)]
		}
		prices[day] = price
	}
	return prices
}

// averageSavings joins the prices of the parts that a commodity was solved in.
func averageSavings(in *model.Instance, parts []part, byPart [][][]float64) Savings {
	all, totals := make(Savings, len(in.Depots)), make([]float64, len(in.Commodities))
	for _, p := range parts {
		totals[p.commodity] += float64(p.weight)
	}
	for d := range all {
		all[d] = make([][]float64, len(in.Commodities))
		for i, p := range parts {
			if byPart[i][d] != nil && all[d][p.commodity] == nil {
				all[d][p.commodity] = make([]float64, in.Days)
			}
			for day, saving := range byPart[i][d] {
				all[d][p.commodity][day] += saving * float64(p.weight) / totals[p.commodity]
			}
		}
	}
	return all
}
