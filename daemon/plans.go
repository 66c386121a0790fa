package daemon

import (
	"context"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/planner"
)

// Latest stands for the id of the last plan.
const Latest = "latest"

// Plans lists the published plans, newest first.
func (d *Daemon) Plans() []Summary {
	d.mu.RLock()
	defer d.mu.RUnlock()
	plans := append([]Summary{}, d.state.Plans...)
	slices.Reverse(plans)
	return plans
}

func (d *Daemon) summary(id string) (Summary, error) {
	for _, plan := range d.Plans() {
		if id == Latest || id == plan.ID {
			return plan, nil
		}
	}
	return Summary{}, planNotFound(id)
}

func planNotFound(id string) error {
	if id == Latest {
		return fmt.Errorf("latest plan %w: none has been published yet", ErrNotFound)
	}
	return fmt.Errorf("plan %q %w", id, ErrNotFound)
}

// Plan reads a plan from the journal.
func (d *Daemon) Plan(id string) (*Plan, error) {
	summary, err := d.summary(id)
	if err != nil {
		return nil, err
	}
	record, err := d.store.Get(summary.Position)
	if err != nil {
		return nil, err
	}
	return decodePlan(record)
}

// Problem is a plan in the planner's terms. It is shared, and must not be changed.
type Problem struct {
	Plan     *Plan
	Instance *planner.Instance
	// Solution has the routes of Plan.Trucks that are not withdrawn, at the same indices.
	Solution  planner.Plan
	Stability planner.Stability
	// Names are those of the sites that have one, by code.
	Names map[string]string

	sources map[state.Key][]uint64
}

// Problem returns a plan with the instance that it solved.
func (d *Daemon) Problem(ctx context.Context, id string) (*Problem, error) {
	summary, err := d.summary(id)
	if err != nil {
		return nil, err
	}
	d.cuts.Lock()
	defer d.cuts.Unlock()
	if cached := d.cuts.problem; cached != nil && cached.Plan.ID == summary.ID {
		return cached, nil
	}
	plan, err := d.Plan(summary.ID)
	if err != nil {
		return nil, err
	}
	cut, err := d.cutOf(ctx, cutName(plan.ID), plan.Run)
	if err != nil {
		return nil, err
	}
	solution, err := horizon.NewIndex(cut.Instance, cut.Date).Plan(plan.Trucks)
	if err != nil {
		return nil, err
	}
	d.cuts.problem = &Problem{plan, cut.Instance, solution, cut.Stability, cut.Names, cut.Sources}
	return d.cuts.problem, nil
}

// EventsBehind returns the usage, count, forecasts and limits that shaped one stock in a plan.
func (d *Daemon) EventsBehind(problem *Problem, site, commodity string) ([]Entry, error) {
	return d.entriesAt(problem.sources[state.Key{Site: site, Commodity: commodity}])
}
