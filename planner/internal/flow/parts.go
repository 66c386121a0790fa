package flow

import (
	"math/bits"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// part is one commodity at some of its customers, with weight out of total of the depots.
type part struct {
	commodity     int
	customers     []int
	weight, total uint64
}

// splitCommodities deals each commodity's customers into parts of at most maxCustomers, weighted by
// the demand that they do not meet in the baseline.
func splitCommodities(in *model.Instance, baseline model.Projection, maxCustomers int) []part {
	var all []part
	for m := range in.Commodities {
		var users []int
		for c := range in.Customers {
			if in.Carries(c, m) {
				users = append(users, c)
			}
		}
		parts := make([]part, (len(users)+maxCustomers-1)/maxCustomers)
		var total uint64
		for i, c := range users {
			p, weight := &parts[i%len(parts)], 1+uint64(baseline.Customers[c][m].Short.Sum())
			p.customers = append(p.customers, c)
			p.weight += weight
			total += weight
		}
		for i := range parts {
			parts[i].commodity, parts[i].total = m, total
		}
		all = append(all, parts...)
	}
	return all
}

// share rounds down, so that the parts together never ship more than a depot has.
func (p part) share(series model.Series) model.Series {
	if p.weight == p.total || series == nil {
		return series
	}
	shared := make(model.Series, len(series))
	for day, quantity := range series {
		high, low := bits.Mul64(uint64(quantity), p.weight)
		quotient, _ := bits.Div64(high, low, p.total)
		shared[day] = int64(quotient)
	}
	return shared
}
