package tariff

import (
	"context"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// KmHome returns, by customer, the least distance from there to a depot by way of any customers. It is all
// zeros if no vehicle returns, and may be wrong once ctx has ended.
func KmHome(ctx context.Context, in *model.Instance, depot int) []int32 {
	least := make([]int32, len(in.Customers))
	if !slices.ContainsFunc(in.Vehicles, func(v model.Vehicle) bool { return v.Returns }) {
		return least
	}
	for c := range least {
		least[c] = in.Km[in.Vertex(c)][depot]
	}
	for shortened := true; shortened && ctx.Err() == nil; {
		shortened = false
		for c := range least {
			for via, km := range in.Km[in.Vertex(c)][len(in.Depots):] {
				if km+least[via] < least[c] {
					least[c], shortened = km+least[via], true
				}
			}
		}
	}
	return least
}

// KmBetween returns, indexed [from][to], the least distance between two customers by way of any others.
// It may be wrong once ctx has ended.
func KmBetween(ctx context.Context, in *model.Instance) [][]int32 {
	least := make([][]int32, len(in.Customers))
	for c := range least {
		least[c] = slices.Clone(in.Km[in.Vertex(c)][len(in.Depots):])
	}
	for via := 0; via < len(least) && ctx.Err() == nil; via++ {
		for _, row := range least {
			first := row[via]
			for c, second := range least[via] {
				row[c] = min(row[c], first+second)
			}
		}
	}
	return least
}
