package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/compare"
	"github.com/backhaul/backhaul/daemon/internal/follower"
	"github.com/backhaul/backhaul/daemon/internal/lookback"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
)

// ErrBadPeriod comes with the reason why a period cannot be looked back on.
var ErrBadPeriod = errors.New("bad period")

type (
	// LookBack sets what was planned for the days of a period against what happened.
	LookBack = lookback.Report
	// SiteError says how wrong a site's forecasts were.
	SiteError = lookback.SiteError
)

// LookBack reports on the days from one date through another. It leaves out those that are not over or had
// no plan. Zero dates mean the last seven days.
func (d *Daemon) LookBack(ctx context.Context, from, to events.Date) (*LookBack, error) {
	var today events.Date
	d.follower.Read(func(s *state.State) { today = d.currentDate(s, d.now()) })
	if to != 0 && from > to {
		return nil, fmt.Errorf("%w: it begins on %s, after its end on %s", ErrBadPeriod, from, to)
	}
	to = min(cmp.Or(to, today), today-1)
	from = cmp.Or(from, to-6)
	if from > to {
		return nil, fmt.Errorf("%w: %s is not over yet", ErrBadPeriod, from)
	}
	plans := slices.DeleteFunc(d.Plans(), func(plan Summary) bool { return !plan.Announced() })
	report := lookback.New(from, to)
	var hindsight *lookback.Hindsight
	var spanEnd events.Date
	for date := from; date <= to; date++ {
		id := plannedBy(plans, date)
		if id == "" {
			continue
		}
		plan, err := d.Plan(id)
		if err != nil {
			return nil, err
		}
		problem, err := d.problemOf(ctx, plan)
		if err == nil && date >= spanEnd {
			spanEnd = date + lookback.SpanDays
			hindsight, err = d.hindsight(ctx, plans, min(spanEnd+lookback.ReportDays, today), plan.Run.Rules.Execution)
		}
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		report.Add(date, id, compare.Side{Cut: problem.cut, Plan: problem.Solution}, hindsight)
	}
	return report, nil
}

// plannedBy returns the last plan that covers a day, of some that are newest first. A plan that only added
// edits to the one before does not count, since edits are part of what happened.
func plannedBy(plans []Summary, date events.Date) string {
	for _, plan := range plans {
		edits := plan.Amends != "" && plan.Amends == plan.Predecessor
		if !edits && plan.Date <= date && date < plan.Date+events.Date(plan.Days) {
			return plan.ID
		}
	}
	return ""
}

// hindsight folds the journal up to the first plan after a day, or else to its end.
func (d *Daemon) hindsight(ctx context.Context, plans []Summary, today events.Date, rules state.Execution) (*lookback.Hindsight, error) {
	position := uint64(follower.End)
	for _, plan := range plans {
		if plan.Date <= today {
			break
		}
		position = plan.Seen
	}
	then, err := d.follower.At(ctx, position)
	if err != nil {
		return nil, err
	}
	// Every version of the rules agrees on what happened, but only the later ones keep a late delivery on its day.
	rules.Version = state.CurrentVersion
	return lookback.NewHindsight(then, today, rules), nil
}
