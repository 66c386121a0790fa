package daemon

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/compare"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/store"
)

// The ways in which a route can differ between two plans.
const (
	Added   = "added"
	Removed = "removed"
	// Rerouted is another day, depot, vehicle type, sequence of stops or chosen wait.
	Rerouted = "rerouted"
	// Reloaded is the same path with another load, or other days of arrival.
	Reloaded = "reloaded"
)

// Diff leads from plan A to plan B.
type Diff struct {
	A Summary `json:"a"`
	B Summary `json:"b"`
	// Cost and Costs are B's less A's. Each covers its own days and leaves out the trucks on the road,
	// so Shared is the fair comparison.
	Cost      int64         `json:"cost"`
	Costs     events.Costs  `json:"costs"`
	Routes    []RouteChange `json:"routes"`
	Unchanged int           `json:"unchanged"`
	// Departed counts the routes that only the earlier plan has because they had left by the later one.
	Departed int `json:"departed"`
	// EventCounts counts, by type, the events that only one of the plans saw. Events holds the last of them.
	EventCounts map[string]int `json:"event_counts"`
	Events      Page           `json:"events"`
	// ExactCost is set if Cost has decimals, and ExactCosts if any of Costs has.
	ExactCost  events.Decimal    `json:"exact_cost,omitzero"`
	ExactCosts events.ExactCosts `json:"exact_costs,omitzero"`
	// Shared is nil if the plans share no day.
	Shared *Comparison `json:"shared,omitempty"`
}

type (
	// Comparison sets two plans side by side over the days that both cover, with the trucks on the road counted.
	Comparison = compare.Comparison
	// ShortageChange is a stock that runs short by another amount in two plans.
	ShortageChange = compare.ShortageChange
)

// Effect is what one change does to a plan.
type Effect struct {
	Comparison
	// Routes are the trucks that differ.
	Routes []RouteChange `json:"routes"`
}

// effectOf prices two plans, and lists how the trucks of the second differ from some others.
func effectOf(before, after compare.Side, replaced []events.Route) Effect {
	plan := func(trucks []events.Route, change string) *Plan {
		p := &Plan{Trucks: trucks}
		p.Routes = len(p.Trucks)
		for i := range p.Trucks {
			p.Trucks[i].Change = change
		}
		return p
	}
	routes := Compare(plan(replaced, events.RouteUnchanged), plan(after.Routes(), events.RouteChanged)).Routes
	for _, route := range routes {
		if route.Change == Added {
			route.After.Change = events.RouteNew
		}
	}
	return Effect{*cmp.Or(compare.Plans(before, after), &Comparison{}), routes}
}

// RouteChange is one route as A and B have it.
type RouteChange struct {
	ID     string        `json:"id"`
	Change string        `json:"change"`
	Before *events.Route `json:"before,omitempty"`
	After  *events.Route `json:"after,omitempty"`
	// Outside marks a route that leaves, in each plan that has it, on a day that the plans do not share.
	Outside bool `json:"outside,omitempty"`
}

// Diff compares any two plans.
func (d *Daemon) Diff(ctx context.Context, idA, idB string) (*Diff, error) {
	a, err := d.Plan(idA)
	if err != nil {
		return nil, err
	}
	b, err := d.Plan(idB)
	if err != nil {
		return nil, err
	}
	diff := Compare(a, b)
	// A plan can outlast the records from which its instance is made. It is then compared as a whole.
	if err := d.addShared(ctx, diff, a, b); err != nil && !errors.Is(err, store.ErrArchived) {
		return nil, err
	}
	after, through := min(a.Seen, b.Seen), max(a.Seen, b.Seen)
	err = d.store.Scan(after, through, func(stored store.Record) error {
		if stored.Kind == KindEvent {
			event, _ := events.Decode(stored.Data)
			diff.EventCounts[event.Type]++
		}
		return ctx.Err()
	})
	if err != nil {
		return nil, err
	}
	diff.Events, err = d.Journal(ctx, Query{Kind: KindEvent, After: after, Before: through + 1})
	return diff, err
}

func (d *Daemon) addShared(ctx context.Context, diff *Diff, a, b *Plan) error {
	var sides []compare.Side
	for _, plan := range []*Plan{a, b} {
		problem, err := d.problemOf(ctx, plan)
		if err != nil {
			return err
		}
		sides = append(sides, compare.Side{Cut: problem.cut, Plan: problem.Solution})
	}
	left := record.RoutesByID(slices.Concat(sides[0].OnRoad, sides[1].OnRoad))
	changed := len(diff.Routes)
	diff.Routes = slices.DeleteFunc(diff.Routes, func(change RouteChange) bool {
		_, onRoad := left[change.ID]
		return onRoad && (change.Before == nil || change.After == nil)
	})
	diff.Departed += changed - len(diff.Routes)
	diff.Shared = compare.Plans(sides[0], sides[1])
	shared := func(route *events.Route) bool {
		return route != nil && diff.Shared != nil && diff.Shared.Covers(route.Date)
	}
	for i, change := range diff.Routes {
		diff.Routes[i].Outside = !shared(change.Before) && !shared(change.After)
	}
	return nil
}

// Compare is Diff without the events and the shared days.
func Compare(a, b *Plan) *Diff {
	diff := &Diff{A: a.Summary, B: b.Summary, Routes: []RouteChange{}, EventCounts: map[string]int{}}
	diff.A.Warnings, diff.B.Warnings = nil, nil
	diff.Cost, diff.ExactCost = b.ExactCost.Or(b.Cost).Sub(a.ExactCost.Or(a.Cost)).Split()
	diff.Costs, diff.ExactCosts = units.SplitCosts(units.CostChanges(units.PlanCosts(a.Plan), units.PlanCosts(b.Plan)))
	diff.compareRoutes(a, b)
	return diff
}

func (d *Diff) compareRoutes(a, b *Plan) {
	inA, inB := record.RoutesByID(a.Trucks[:a.Routes]), record.RoutesByID(b.Trucks[:b.Routes])
	for _, after := range b.Trucks[:b.Routes] {
		switch before, kept := inA[after.ID]; {
		case !kept:
			d.addMissing(a, b, RouteChange{ID: after.ID, Change: Added, After: &after}, after)
		case !record.SamePath(before, after):
			d.Routes = append(d.Routes, RouteChange{ID: after.ID, Change: Rerouted, Before: &before, After: &after})
		case !reflect.DeepEqual(before.Stops, after.Stops):
			d.Routes = append(d.Routes, RouteChange{ID: after.ID, Change: Reloaded, Before: &before, After: &after})
		default:
			d.Unchanged++
		}
	}
	for _, before := range a.Trucks[:a.Routes] {
		if _, kept := inB[before.ID]; !kept {
			d.addMissing(b, a, RouteChange{ID: before.ID, Change: Removed, Before: &before}, before)
		}
	}
}

// addMissing tells a route that a plan dropped from one that had left before it.
func (d *Diff) addMissing(lacking, holding *Plan, change RouteChange, route events.Route) {
	for _, withdrawn := range lacking.Trucks[lacking.Routes:] {
		if withdrawn.ID == route.ID {
			d.Routes = append(d.Routes, change)
			return
		}
	}
	if lacking.Position > holding.Position && (route.Date < lacking.Date || lacking.Predecessor == holding.ID) {
		d.Departed++
	} else {
		d.Routes = append(d.Routes, change)
	}
}
