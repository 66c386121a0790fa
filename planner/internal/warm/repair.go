// Package warm carries a previous plan over to today's instance: it repairs the plan, takes the
// routes that must not change out of the problem, and passes route IDs on.
package warm

import (
	"cmp"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Damage is what repair did to one route.
type Damage struct {
	Index   int
	Dropped bool
	Reason  string
}

// Repair returns the feasible part of the routes. Where stock, trucks or room are short, pinned routes are
// served first, then those whose path is pinned, then the others for which holds is true, then earlier ones.
func Repair(in *model.Instance, routes []model.Route, holds func(model.Route) bool) ([]model.Route, []Damage) {
	order := make([]int, len(routes))
	for i := range order {
		order[i] = i
	}
	rank := func(i int) int {
		switch {
		case routes[i].Pinned:
			return 0
		case routes[i].PathPinned:
			return 1
		case holds(routes[i]):
			return 2
		}
		return 3
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(rank(a)-rank(b), cmp.Compare(routes[a].Day, routes[b].Day))
	})

	m := mender{in: in, stock: model.Project(in, model.Plan{}), trucks: map[model.TruckQuota]int64{}}
	var kept []model.Route
	var damages []Damage
	for _, i := range order {
		route := routes[i].Clone()
		reason := m.mend(&route)
		if len(route.Stops) > 0 {
			kept = append(kept, route)
		}
		if reason != "" {
			damages = append(damages, Damage{Index: i, Dropped: len(route.Stops) == 0, Reason: reason})
		}
	}
	slices.SortFunc(damages, func(a, b Damage) int { return a.Index - b.Index })
	return kept, damages
}
