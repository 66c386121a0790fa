package planner_test

import (
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

func TestAPinnedPathStaysWhileItsLoadChanges(t *testing.T) {
	var reloaded, emptied int
	for seed := range uint64(12) {
		in := modeltest.Random(seed, modeltest.Shape{Depots: 2, Customers: 3 + int(seed), Commodities: 2, Days: 8, MaxStops: 3, Operations: true})
		options := planner.Options{Work: 30_000, Workers: 1, Stability: planner.Stability{WithdrawUnneeded: true}}
		if seed%4 == 0 {
			options.Algorithm = "init-ls"
		} else {
			modeltest.WithRules(in, seed, modeltest.Rules[int(seed)%len(modeltest.Rules)])
		}
		start := yesterday(t, in)
		for i := range start.Routes {
			start.Routes[i].PathPinned = i%2 == 0
		}
		// One depot has lost its stock, and one customer its demand. Every path can still be driven.
		for m := range in.Commodities {
			in.Depots[0].Stocks[m].Initial, in.Depots[0].Stocks[m].Flow, in.Customers[0].Stocks[m].Flow = 0, nil, nil
		}
		options.Start = &start
		result := mustSolve(t, in, options)
		if result.ChangeCost != 0 {
			t.Errorf("seed %d: the changes cost %d", seed, result.ChangeCost)
		}
		for _, before := range start.Routes {
			i := slices.IndexFunc(result.Plan.Routes, func(route planner.Route) bool { return route.ID == before.ID })
			switch {
			case !before.PathPinned:
			case i < 0 || !model.SamePath(before, result.Plan.Routes[i]) || !result.Plan.Routes[i].PathPinned:
				t.Errorf("seed %d: the path of %+v is lost", seed, before)
			case before.Depot == 0:
				emptied++
			case !holds(result.Plan, before):
				reloaded++
			}
		}
	}
	if reloaded == 0 || emptied == 0 {
		t.Errorf("%d pinned paths got another load, and %d lost theirs", reloaded, emptied)
	}
}

func TestAnEmptyPinnedPathIsLoaded(t *testing.T) {
	var paths, loaded int
	for seed := range uint64(6) {
		in := modeltest.Random(seed, modeltest.Shape{Depots: 2, Customers: 6, Commodities: 2, Days: 8, MaxStops: 3})
		start := yesterday(t, in)
		for i := range start.Routes {
			start.Routes[i].PathPinned = true
			for s := range start.Routes[i].Stops {
				start.Routes[i].Stops[s].Load = nil
			}
		}
		result := mustSolve(t, in, planner.Options{Work: 30_000, Workers: 1, Start: &start})
		paths += len(start.Routes)
		for _, route := range result.Plan.Routes {
			if route.PathPinned && in.RouteLength(route) > 0 {
				loaded++
			}
		}
	}
	if loaded < paths*3/4 || paths == 0 {
		t.Errorf("%d of %d pinned paths got a load", loaded, paths)
	}
}
