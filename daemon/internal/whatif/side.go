package whatif

import (
	"maps"
	"math"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/compare"
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// side is one of the two networks with its plan so far. Trucks go by codes, since the indices of the two may differ.
type side struct {
	cut    *horizon.Cut
	index  horizon.Index
	trucks trucks
}

func newSide(cut *horizon.Cut) *side {
	return &side{cut: cut, index: horizon.NewIndex(cut.Instance, cut.Date)}
}

func (s *side) describe(plan planner.Plan) trucks {
	return record.RoutesByID(compare.Side{Cut: s.cut, Plan: plan}.Routes())
}

func (s *side) start() trucks { return s.describe(s.cut.Start) }

func (s *side) plan(t trucks) (planner.Plan, error) { return s.index.Plan(t.inOrder()) }

// mend gives the side as much of some trucks as its network allows.
func (s *side) mend(t trucks) error {
	var start planner.Plan
	for _, truck := range t.inOrder() {
		if route, _ := s.index.Route(truck); len(route.Stops) > 0 {
			start.Routes = append(start.Routes, route)
		}
	}
	result, err := planner.Mend(s.cut.Instance, start, s.cut.Stability.FrozenDays)
	s.trucks = s.describe(result.Plan)
	return err
}

func (s *side) evaluate(t trucks) (verdict planner.Evaluation, feasible bool) {
	plan, err := s.plan(t)
	if err != nil {
		return verdict, false
	}
	verdict = planner.Evaluate(s.cut.Instance, plan)
	return verdict, verdict.Err() == nil
}

// score orders plans as the search does.
type score struct {
	overflow  int64
	objective float64
}

var infeasible = score{overflow: math.MaxInt64}

func (s *side) score(t trucks) score {
	verdict, feasible := s.evaluate(t)
	if !feasible {
		return infeasible
	}
	return score{verdict.Overflow, math.Round(float64(verdict.Cost.Total()) + verdict.TargetCost)}
}

func (a score) beats(b score) bool {
	return a.overflow < b.overflow || a.overflow == b.overflow && a.objective < b.objective
}

// holdsAny reports whether any of some trucks is pinned or frozen.
func (s *side) holdsAny(ids map[string]bool) bool {
	for id := range ids {
		truck, found := s.trucks[id]
		if found && (truck.Pinned || truck.PathPinned || int(truck.Date-s.cut.Date) < s.cut.Stability.FrozenDays) {
			return true
		}
	}
	return false
}

func (s *side) result() (compare.Side, error) {
	plan, err := s.index.Plan(s.trucks.byDay())
	if err == nil {
		err = planner.Evaluate(s.cut.Instance, plan).Err()
	}
	return compare.Side{Cut: s.cut, Plan: plan}, err
}

// trucks are routes by id.
type trucks map[string]events.Route

func (t trucks) inOrder() (routes []events.Route) {
	for _, id := range slices.Sorted(maps.Keys(t)) {
		routes = append(routes, t[id])
	}
	return routes
}

func (t trucks) byDay() []events.Route {
	routes := t.inOrder()
	slices.SortStableFunc(routes, func(a, b events.Route) int { return int(a.Date - b.Date) })
	return routes
}

// with returns a copy in which some ids have the other's trucks, or none.
func (t trucks) with(other trucks, ids map[string]bool) trucks {
	mixed := maps.Clone(t)
	for id := range ids {
		delete(mixed, id)
		if truck, found := other[id]; found {
			mixed[id] = truck
		}
	}
	return mixed
}
