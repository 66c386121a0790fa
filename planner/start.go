package planner

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/prune"
	"github.com/backhaul/backhaul/planner/internal/warm"
)

// unnamed begins the stand-in ID of a start route that has none, so that changes to it can be priced.
const unnamed = "\x00"

// inheritance is what a run takes over from its start plan.
type inheritance struct {
	instance *Instance
	// rest is the problem that remains when the fixed routes are facts.
	rest      *Instance
	stability Stability
	// fixed and free are the repaired routes; previous holds the free ones as they were given.
	fixed, free, previous []Route
	repairs               []Repair
	// pinsLoads says that the algorithm cannot change a load and keep its path, so that a pinned path holds both.
	pinsLoads bool
}

func inherit(in *Instance, start *Plan, stability Stability, pinsLoads bool) (*inheritance, error) {
	if start == nil {
		return &inheritance{instance: in, rest: in, stability: Stability{WithdrawUnneeded: stability.WithdrawUnneeded}}, nil
	}
	given := start.Clone().Routes
	seen := map[string]bool{}
	for i := range given {
		route := &given[i]
		if route.ID == "" {
			route.ID = fmt.Sprint(unnamed, i)
		}
		if seen[route.ID] {
			return nil, fmt.Errorf("the start plan has two routes with the ID %q", route.ID)
		}
		seen[route.ID] = true
		for s := range route.Stops {
			route.Stops[s].Load = model.TidyLoad(route.Stops[s].Load)
		}
	}

	h := &inheritance{instance: in, stability: stability, pinsLoads: pinsLoads}
	repaired, damages := warm.Repair(in, given, h.holds)
	for _, damage := range damages {
		route := start.Routes[damage.Index]
		h.repairs = append(h.repairs, Repair{route.ID, damage.Index, route.Pinned || route.PathPinned, damage.Dropped, damage.Reason})
	}
	for _, route := range repaired {
		if h.holds(route) {
			h.fixed = append(h.fixed, route)
		} else {
			h.free = append(h.free, route)
		}
	}
	// A pinned path counts as it was repaired, since the rest of it cannot be driven.
	given = slices.DeleteFunc(given, func(route Route) bool { return h.holds(route) || route.PathPinned })
	h.previous = slices.Concat(given, pinnedPaths(h.free))
	h.rest = warm.Freeze(in, h.fixed, stability.FrozenDays)
	return h, nil
}

func (h *inheritance) holds(route Route) bool {
	return route.Pinned || route.PathPinned && h.pinsLoads || route.Day < h.stability.FrozenDays
}

func pinnedPaths(routes []Route) []Route {
	return slices.DeleteFunc(slices.Clone(routes), func(route Route) bool { return !route.PathPinned })
}

// markPinnedPaths marks the routes that have a pinned path, and returns the pinned paths that the routes lack.
func (h *inheritance) markPinnedPaths(routes []Route) (lacking []Route) {
	for i := range routes {
		routes[i].PathPinned = false
	}
	for _, pinned := range pinnedPaths(h.previous) {
		i := slices.IndexFunc(routes, func(route Route) bool { return route.ID == pinned.ID && model.SamePath(route, pinned) })
		if i < 0 {
			lacking = append(lacking, pinned)
		} else {
			routes[i].PathPinned = true
		}
	}
	return lacking
}

// hasNewWaits reports whether a route waits by choice on a path that the start plan lacks.
func (h *inheritance) hasNewWaits(route Route) bool {
	return slices.ContainsFunc(route.Stops, func(stop Stop) bool { return stop.Wait > 0 }) &&
		!slices.ContainsFunc(h.previous, func(before Route) bool { return model.SamePath(before, route) })
}

// resume replaces the free routes by those of a later plan.
func (h *inheritance) resume(later Plan) {
	routes := slices.DeleteFunc(slices.Clone(later.Routes), h.holds)
	for _, pinned := range h.markPinnedPaths(routes) {
		routes = append(slices.DeleteFunc(routes, func(route Route) bool { return route.ID == pinned.ID }), pinned)
	}
	repaired, _ := warm.Repair(h.instance, append(routes, h.fixed...), h.holds)
	h.free = slices.DeleteFunc(repaired, h.holds)
}

// complete turns an algorithm's plan into a verified result for the whole instance, and returns
// the score by which such results are compared.
func (h *inheritance) complete(free Plan) (_ Result, score model.Score, _ error) {
	free = free.Clone()
	named := map[string]bool{}
	for i := range free.Routes {
		route := &free.Routes[i]
		for s := range route.Stops {
			route.Stops[s].Load = model.TidyLoad(route.Stops[s].Load)
		}
		if h.hasNewWaits(*route) {
			model.DropIdleWaits(h.rest, route)
		}
		// An algorithm that splits a route may have copied its ID.
		if named[route.ID] {
			route.ID = ""
		}
		named[route.ID] = true
	}
	slices.SortStableFunc(free.Routes, model.CompareRoutes)
	warm.InheritIDs(free.Routes, h.previous)
	lacking := h.markPinnedPaths(free.Routes)
	// A result is not held to the price of withdrawing what is unneeded.
	beforePruning := h.stability.ChangeCost(h.previous, free)
	if h.stability.WithdrawUnneeded && Evaluate(h.rest, free).Err() == nil {
		free = prune.Plan(h.rest, free)
	}
	changeCost := h.stability.ChangeCost(h.previous, free)

	plan := Plan{Routes: append(free.Routes, h.fixed...)}
	slices.SortStableFunc(plan.Routes, model.CompareRoutes)
	for i := range plan.Routes {
		if strings.HasPrefix(plan.Routes[i].ID, unnamed) {
			plan.Routes[i].ID = ""
		}
	}
	verdict := Evaluate(h.instance, plan)
	result := Result{Plan: plan, Cost: verdict.Cost, ChangeCost: changeCost, Repairs: h.repairs, Breaches: verdict.Breaches}
	score = model.ScoreOf(verdict, beforePruning)
	if len(lacking) > 0 {
		// The start plan has every pinned path, so this one can never be the result.
		score.Overflow = math.MaxInt64
	}
	return result, score, verdict.Err()
}
