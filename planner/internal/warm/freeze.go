package warm

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Freeze returns the problem that remains once the given routes are facts and no other truck may
// leave in the first frozenDays days. It shares unchanged data with the instance.
func Freeze(in *model.Instance, fixed []model.Route, frozenDays int) *model.Instance {
	if len(fixed) == 0 && frozenDays == 0 {
		return in
	}
	rest := *in
	rest.Depots, rest.Customers = slices.Clone(in.Depots), slices.Clone(in.Customers)
	moved := model.Project(in, model.Plan{Routes: fixed})
	for d := range rest.Depots {
		depot := &rest.Depots[d]
		depot.Stocks = slices.Clone(depot.Stocks)
		for m := range depot.Stocks {
			depot.Stocks[m].Flow = depot.Stocks[m].Flow.Plus(moved.Depots[d][m].Moved, -1)
		}
		depot.Closed = make([]bool, in.Days)
		for day := range depot.Closed {
			depot.Closed[day] = day < frozenDays || in.Depots[d].ClosedOn(day)
		}
	}
	for c := range rest.Customers {
		customer := &rest.Customers[c]
		customer.Stocks = slices.Clone(customer.Stocks)
		for m := range customer.Stocks {
			customer.Stocks[m].Arrivals = customer.Stocks[m].Arrivals.Plus(moved.Customers[c][m].Moved, 1)
		}
	}
	model.CloneQuotas(&rest)
	for _, route := range fixed {
		for q := range model.QuotasOf(in, route) {
			quota := q.Quota(&rest)
			quota[q.Day] = max(0, quota[q.Day]-1)
		}
	}
	return &rest
}
