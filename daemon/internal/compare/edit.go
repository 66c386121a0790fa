package compare

import (
	"errors"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// PricedEdit holds the plans that a cut gives with no search, without an edit and with it.
type PricedEdit struct {
	Before, After Side
	// Broken lists the rules that the truck breaks. After then has the truck as it was stated, and is not feasible.
	Broken []string
	// Exceeded lists the limits that only the plan with the edit exceeds.
	Exceeded []string
}

// Edit fails if the edit names something that the cut lacks.
func Edit(cut *horizon.Cut, edit events.Edited) (PricedEdit, error) {
	in, priced := cut.Instance, PricedEdit{Broken: []string{}, Exceeded: []string{}}
	truck, loss := horizon.NewIndex(in, cut.Date).Route(horizon.EditedRoute(edit))
	if loss != "" {
		return priced, errors.New(loss)
	}
	before, errBefore := planner.Mend(in, cut.Start, cut.Stability.FrozenDays)
	after, errAfter := planner.Mend(in, replace(cut.Start, truck), cut.Stability.FrozenDays)
	if err := errors.Join(errBefore, errAfter); err != nil {
		return priced, err
	}
	for _, violation := range planner.CheckRoute(in, truck) {
		priced.Broken = append(priced.Broken, violation.Detail)
	}
	for _, repair := range after.Repairs {
		switch {
		case slices.Contains(priced.Broken, repair.Reason):
		case repair.RouteID == truck.ID && (truck.Pinned || repair.Dropped):
			priced.Broken = append(priced.Broken, repair.Reason)
		case repair.RouteID != truck.ID && repair.Pinned && !repaired(before, repair):
			priced.Broken = append(priced.Broken, "it would cut the pinned truck "+repair.RouteID+": "+repair.Reason)
		}
	}
	for _, breach := range after.Breaches {
		if !slices.Contains(before.Breaches, breach) {
			priced.Exceeded = append(priced.Exceeded, breach.Detail)
		}
	}
	priced.Before, priced.After = Side{cut, before.Plan}, Side{cut, after.Plan}
	if len(priced.Broken) > 0 {
		priced.After.Plan = replace(before.Plan, truck)
	}
	return priced, nil
}

// repaired reports whether a result needed the same repair, or the route's load is free in any case.
func repaired(result planner.Result, repair planner.Repair) bool {
	same := func(other planner.Repair) bool {
		return other.RouteID == repair.RouteID && other.Reason == repair.Reason
	}
	loadIsFree := func(route planner.Route) bool { return route.ID == repair.RouteID && route.PathPinned }
	return slices.ContainsFunc(result.Repairs, same) || !repair.Dropped && slices.ContainsFunc(result.Plan.Routes, loadIsFree)
}

// replace returns a plan with a route in place of any with its id. The routes are in order of id, as a cut's are.
func replace(plan planner.Plan, route planner.Route) planner.Plan {
	routes := slices.DeleteFunc(slices.Clone(plan.Routes), func(other planner.Route) bool { return other.ID == route.ID })
	routes = append(routes, route)
	slices.SortFunc(routes, func(a, b planner.Route) int { return strings.Compare(a.ID, b.ID) })
	return planner.Plan{Routes: routes}
}
