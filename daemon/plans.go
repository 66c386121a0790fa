package daemon

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/daemon/internal/checkpoint"
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// Latest stands for the id of the plan in force, which is the last that was announced.
const Latest = "latest"

// Plans lists the published plans, the proposals and the trials, newest first.
func (d *Daemon) Plans() []Summary {
	plans := []Summary{}
	d.follower.Read(func(s *state.State) { plans = append(plans, s.Plans...) })
	slices.Reverse(plans)
	return plans
}

func (d *Daemon) summary(id string) (Summary, error) {
	for _, plan := range d.Plans() {
		if id == Latest && plan.Announced() || id == plan.ID {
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
	stored, err := d.store.Get(summary.Position)
	if err != nil {
		return nil, err
	}
	plan, err := record.Decode[record.Plan](stored)
	return planOf(&plan, stored.Seq), err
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
	// OnRoad holds the trucks that had left and were not yet done when the plan was made.
	OnRoad []events.Route

	cut *horizon.Cut
}

// Subject returns the plan in the form that explanations, the console and exports take.
func (p *Problem) Subject() explain.Subject {
	return explain.Subject{
		Instance: p.Instance, Plan: p.Solution, FirstDate: p.Plan.Date.Time(), FrozenDays: p.Stability.FrozenDays, Names: p.Names,
	}
}

// problemCache holds the problem that was last asked for.
type problemCache struct {
	sync.Mutex
	problem *Problem
}

// Problem returns a plan with the instance that it solved.
func (d *Daemon) Problem(ctx context.Context, id string) (*Problem, error) {
	summary, err := d.summary(id)
	if err != nil {
		return nil, err
	}
	d.problems.Lock()
	defer d.problems.Unlock()
	if cached := d.problems.problem; cached != nil && cached.Plan.ID == summary.ID {
		return cached, nil
	}
	plan, err := d.Plan(summary.ID)
	if err == nil {
		d.problems.problem, err = d.problemOf(ctx, plan)
	}
	if err != nil {
		return nil, err
	}
	return d.problems.problem, nil
}

func (d *Daemon) problemOf(ctx context.Context, plan *Plan) (*Problem, error) {
	cut, err := d.cutOf(ctx, checkpoint.PlanCut(plan.ID), record.Run(plan.Run))
	if err != nil {
		return nil, err
	}
	if len(cut.OnRoad) < cut.InTransit {
		// The first release did not cache these trucks. The cut does without them if the journal is archived.
		if again, err := d.cutAgain(ctx, record.Run(plan.Run)); err == nil {
			cut = again
		}
	}
	solution, err := horizon.NewIndex(cut.Instance, cut.Date).Plan(plan.Trucks)
	if err != nil {
		return nil, err
	}
	return &Problem{plan, cut.Instance, solution, cut.Stability, cut.Names, cut.OnRoad, cut}, nil
}

// cutOf returns a run's cut from the named checkpoint, or else makes it again from the journal.
func (d *Daemon) cutOf(ctx context.Context, name string, run record.Run) (*horizon.Cut, error) {
	if cut := checkpoint.Cut(d.store, name, run); cut != nil {
		return cut, nil
	}
	return d.cutAgain(ctx, run)
}

func (d *Daemon) cutAgain(ctx context.Context, run record.Run) (*horizon.Cut, error) {
	then, err := d.follower.At(ctx, run.Position)
	if err != nil {
		return nil, err
	}
	return horizon.New(then, run.Date, run.Started, run.Rules)
}
