// Package whatif finds what a change does to the next plan, and keeps the noise of the search out of the answer.
//
// Two searches of one network differ in many trucks and by about half a percent, which is more than most
// changes are worth. So only the trucks near the change are searched, each change to a truck has a small
// price, and whatever the search finds that would also pay without the change goes into both plans.
package whatif

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/compare"
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

const (
	// farPercent is the share of the change prices that holds after the stable days.
	farPercent = 5
	// The time that the searches leave is for telling their gains from the effect.
	searchShare, baselineShare = 0.85, 0.5
)

// Answer holds the plans without the change and with it.
type Answer struct {
	Before, After compare.Side
	// Replaced is Before, but with the trucks that the change rules out, even where Before has found better ones.
	Replaced []events.Route
	// LaterChange is the change in the price of buffers and of the stock left at the end, in the user's money.
	LaterChange float64
}

// Ask plans two cuts of the same date. Of the options, it uses the limits, the seed and the threads.
func Ask(ctx context.Context, baseline, scenario *horizon.Cut, options planner.Options) (Answer, error) {
	end := time.Now().Add(time.Duration(searchShare * float64(options.Time)))
	q := &question{before: newSide(baseline), after: newSide(scenario), options: options}
	if err := q.solve(ctx, end); err != nil {
		return Answer{}, err
	}
	before, errBefore := q.before.result()
	after, errAfter := q.after.result()
	if errBefore != nil || errAfter != nil {
		return Answer{}, fmt.Errorf("a plan broke a rule: %w", errors.Join(errBefore, errAfter))
	}
	return Answer{before, after, q.before.trucks.with(q.ruledOut, q.forced).byDay(), laterCost(after) - laterCost(before)}, nil
}

type question struct {
	before, after *side
	options       planner.Options
	// decided holds the ids of the trucks that the change itself pins, edits or takes away.
	decided map[string]bool
	// forced holds the ids of the trucks that must differ, and ruledOut what they were without the change.
	forced   map[string]bool
	ruledOut trucks
	named    int
}

func (q *question) solve(ctx context.Context, end time.Time) error {
	before, after := q.before, q.after
	q.decided = differing(before.start(), after.start())
	if err := errors.Join(before.mend(before.start()), after.mend(after.start())); err != nil {
		return err
	}
	if len(q.decided) == 0 && reflect.DeepEqual(before.cut.Instance, after.cut.Instance) {
		return nil
	}
	near := q.nearTrucks()
	// If the change leaves the trucks and their cost alone, a better plan without it is of no interest.
	neverPlanned := !before.cut.Warm && before.cut.Predecessor == ""
	touched := neverPlanned || !q.same(before.trucks, after.trucks)
	if touched {
		if err := q.search(ctx, before, near, time.Duration(baselineShare*float64(time.Until(end)))); err != nil {
			return err
		}
		if err := after.mend(before.trucks.with(after.start(), q.decided)); err != nil {
			return err
		}
	}
	if err := q.search(ctx, after, near, time.Until(end)); err != nil {
		return err
	}
	if !touched && q.same(after.trucks, after.trucks) {
		after.trucks = before.trucks
		return nil
	}
	return q.shareGains(ctx)
}

// same reports whether two sets of trucks are the same, and feasible at the same cost on both sides.
func (q *question) same(without, with trucks) bool {
	a, feasibleA := q.before.evaluate(without)
	b, feasibleB := q.after.evaluate(with)
	return feasibleA && feasibleB && len(differing(without, with)) == 0 && a.Overflow == b.Overflow &&
		units.Costs(q.before.cut.Instance.Scale, a.Cost) == units.Costs(q.after.cut.Instance.Scale, b.Cost)
}

// search improves a side. Of the trucks that its cut starts with, only the near ones may change.
func (q *question) search(ctx context.Context, s *side, near map[string]bool, limit time.Duration) error {
	start, err := s.plan(s.trucks)
	if err != nil {
		return err
	}
	held, given := map[string]planner.Route{}, s.start()
	for i, route := range start.Routes {
		if _, known := given[route.ID]; known && !near[route.ID] {
			held[route.ID] = route
			start.Routes[i].Pinned, start.Routes[i].PathPinned = true, false
		}
	}
	options := q.options
	options.Time, options.Stability = max(limit, time.Millisecond), s.cut.Stability
	options.Stability.SoftDays, options.Stability.SoftPercent = s.cut.Instance.Days, farPercent
	if len(start.Routes) > 0 {
		options.Start = &start
	}
	result, err := planner.Solve(ctx, s.cut.Instance, options)
	if err != nil || ctx.Err() != nil {
		return cmp.Or(err, context.Cause(ctx))
	}
	for i := range result.Plan.Routes {
		route := &result.Plan.Routes[i]
		if original, wasHeld := held[route.ID]; wasHeld {
			route.Pinned, route.PathPinned = original.Pinned, original.PathPinned
		} else if route.ID == "" {
			q.named++
			route.ID = fmt.Sprintf("new-%d", q.named)
		}
	}
	s.trucks = s.describe(result.Plan)
	return nil
}

// shareGains takes each group of differences in turn, and gives either side the other's trucks if they are better for it.
func (q *question) shareGains(ctx context.Context) error {
	ids := differing(q.before.trucks, q.after.trucks)
	maps.DeleteFunc(ids, func(id string, _ bool) bool { return q.decided[id] })
	before, after := q.before.score(q.before.trucks), q.after.score(q.after.trucks)
	q.forced, q.ruledOut = map[string]bool{}, q.before.trucks
	for _, group := range groups(ids, q.before.trucks, q.after.trucks) {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		undone := q.after.trucks.with(q.before.trucks, group)
		switch score := q.after.score(undone); {
		case score == infeasible:
			maps.Copy(q.forced, group)
		case !after.beats(score):
			q.after.trucks, after = undone, score
			continue
		}
		adopted := q.before.trucks.with(q.after.trucks, group)
		if score := q.before.score(adopted); !before.beats(score) && !q.before.holdsAny(group) {
			q.before.trucks, before = adopted, score
		}
	}
	return nil
}

func laterCost(s compare.Side) float64 {
	return units.Bound(s.Instance.Scale, planner.Evaluate(s.Instance, s.Plan).TargetCost)
}
