package daemon

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/follower"
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/runner"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

// AuditOptions steer Audit.
type AuditOptions struct {
	// Resolve also repeats the search from its trace.
	Resolve bool
	// Threads has no effect on the outcome. Zero means all cores.
	Threads int
	// Solver is needed to repeat a search that had one.
	Solver planner.MILPSolver
}

// Verdict is the outcome of an audit.
type Verdict struct {
	Plan         string `json:"plan"`
	OK           bool   `json:"ok"`
	Cost         int64  `json:"cost"`
	InstanceHash string `json:"instance_hash,omitempty"`
	// ExactCost is set if the cost has decimals.
	ExactCost events.Decimal `json:"exact_cost,omitzero"`
	// Checks ends with the first that failed.
	Checks []Check `json:"checks"`
	// Decisions are those since the plan before, those that still pin a truck, and the plan's approval.
	Decisions []Decision `json:"decisions,omitempty"`
}

// Check is one step of an audit: chain, instance, feasibility, cost, routes or resolve.
type Check struct {
	Name   string `json:"name"`
	OK     bool   `json:"ok"`
	Detail string `json:"detail"`
}

// Audit audits a plan in the daemon's own journal, with the daemon's solver.
func (d *Daemon) Audit(ctx context.Context, id string, resolve bool) (*Verdict, error) {
	return Audit(ctx, d.store, id, AuditOptions{Resolve: resolve, Threads: d.options.Settings.Threads, Solver: d.options.Solver})
}

// Audit makes a plan's instance again from the journal alone, with no snapshot or cache, and checks
// the plan against it. It writes nothing. A failed check is no error.
func Audit(ctx context.Context, log Log, id string, options AuditOptions) (*Verdict, error) {
	a := auditor{log: log, id: id, options: options}
	steps := []auditStep{
		{"chain", a.checkChain}, {"instance", a.checkInstance}, {"feasibility", a.checkFeasibility},
		{"cost", a.checkCost}, {"routes", a.checkRoutes},
	}
	if options.Resolve {
		steps = append(steps, auditStep{"resolve", a.checkSearch})
	}
	verdict := &Verdict{Plan: id}
	for _, step := range steps {
		detail, err := step.check(ctx)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case errors.Is(err, ErrNotFound):
			return nil, err
		case err != nil:
			detail = err.Error()
		}
		verdict.OK = err == nil
		verdict.Checks = append(verdict.Checks, Check{step.name, verdict.OK, detail})
		if !verdict.OK {
			break
		}
	}
	if a.plan.ID != "" {
		verdict.Plan, verdict.Cost, verdict.InstanceHash = a.plan.ID, a.plan.Cost, a.plan.InstanceHash
		verdict.ExactCost, verdict.Decisions = a.plan.ExactCost, a.decisions
	}
	return verdict, nil
}

type auditStep struct {
	name  string
	check func(context.Context) (detail string, err error)
}

type auditor struct {
	log       Log
	id        string
	options   AuditOptions
	plan      record.Result
	cut       *horizon.Cut
	solution  planner.Plan
	cost      planner.Cost
	decisions []Decision
}

func (a *auditor) checkChain(ctx context.Context) (string, error) {
	var found, last store.Record
	err := a.log.Scan(0, follower.End, func(stored store.Record) error {
		last = stored
		if stored.Kind != KindPlan || a.id != Latest && a.id != stored.ID {
			return ctx.Err()
		}
		summary, err := record.Decode[Summary](stored)
		if a.id != Latest || summary.Announced() {
			found = stored
		}
		return cmp.Or(err, ctx.Err())
	})
	if err != nil {
		return "", err
	}
	if found.Seq == 0 {
		return "", planNotFound(a.id)
	}
	a.plan, err = record.Decode[record.Result](found)
	a.plan.Position = found.Seq
	return fmt.Sprintf("%d records, ending in hash %s", last.Seq, last.Hash), err
}

func (a *auditor) checkInstance(ctx context.Context) (string, error) {
	run := a.plan.Run
	var seen store.Position
	err := a.log.Scan(max(run.Position, 1)-1, run.Position, func(stored store.Record) error {
		seen = stored.Position
		return nil
	})
	if err != nil {
		return "", err
	}
	if seen.Hash.String() != run.PositionHash {
		return "", fmt.Errorf("the journal up to record %d is not the one that the plan saw", run.Position)
	}
	then, err := follower.Replay(ctx, a.log, run.Position)
	if err != nil {
		return "", err
	}
	a.decisions, err = decisionsBehind(a.log, &a.plan.Plan, then)
	if err != nil {
		return "", err
	}
	a.cut, err = horizon.New(then, run.Date, run.Started, run.Rules)
	if err != nil {
		return "", err
	}
	if hash := horizon.Hash(a.cut.Instance); hash != a.plan.InstanceHash {
		return "", fmt.Errorf("records 1 to %d give instance %s, the plan states %s (it was made by %s)", run.Position, hash, a.plan.InstanceHash, run.Build)
	}
	return fmt.Sprintf("records 1 to %d give instance %s", run.Position, a.plan.InstanceHash), nil
}

func (a *auditor) checkFeasibility(context.Context) (_ string, err error) {
	if a.solution, err = horizon.NewIndex(a.cut.Instance, a.cut.Date).Plan(a.plan.Trucks); err != nil {
		return "", err
	}
	evaluation := planner.Evaluate(a.cut.Instance, a.solution)
	a.cost = evaluation.Cost
	if broken := evaluation.Violations; len(broken) > 0 && broken[0].Route >= 0 {
		return "", fmt.Errorf("route %s: %s", a.solution.Routes[broken[0].Route].ID, broken[0].Detail)
	}
	return fmt.Sprintf("%d routes keep every rule", len(a.solution.Routes)), evaluation.Err()
}

func (a *auditor) checkCost(context.Context) (string, error) {
	scale, stated := a.cut.Instance.Scale, a.plan.Summary.Plan
	total, costs := units.Money(scale, a.cost.Total()), units.Costs(scale, a.cost)
	wholeTotal, exactTotal := total.Split()
	wholeCosts, exactCosts := units.SplitCosts(costs)
	if wholeTotal != stated.Cost || exactTotal != stated.ExactCost || wholeCosts != stated.Costs || exactCosts != stated.ExactCosts {
		return "", fmt.Errorf("the routes cost %s %+v, the plan states %s %+v", total, costs, stated.ExactCost.Or(stated.Cost), units.PlanCosts(stated))
	}
	if stated.Currency != scale.Currency {
		return "", fmt.Errorf("the tariff's currency is %q, the plan states %q", scale.Currency, stated.Currency)
	}
	return fmt.Sprintf("the routes cost %s, as stated", units.MoneyText(total, scale.Currency)), nil
}

// checkRoutes derives each route's dates, figures, id and change again.
func (a *auditor) checkRoutes(context.Context) (string, error) {
	solved := a.solution.Clone()
	for i, route := range solved.Routes {
		// A new truck that was in the start plan came from an edit, with its id.
		sameID := func(start planner.Route) bool { return start.ID == route.ID }
		if a.plan.Trucks[i].Change == events.RouteNew && !slices.ContainsFunc(a.cut.Start.Routes, sameID) {
			solved.Routes[i].ID = ""
		}
	}
	return "ids, dates, changes and checksum " + a.plan.Checksum + " follow from them", a.compare(runner.Compose(a.plan.Run, a.cut, planner.Result{Plan: solved}))
}

func (a *auditor) checkSearch(ctx context.Context) (string, error) {
	search := a.plan.Search
	switch {
	case search == nil && a.plan.Run.Amends == "":
		return "", errors.New("the plan was rescued from a search that never ended, so it has no trace")
	case a.plan.Run.Build != build():
		return "", fmt.Errorf("the search can be repeated only by the build that made it: %s; this is %s", a.plan.Run.Build, build())
	case search == nil:
		return "it had no search; plan " + a.plan.Run.Amends + " and the events since give it again byte for byte", a.compare(runner.Amend(a.plan.Run, a.cut))
	case search.MILP && a.options.Solver == nil:
		return "", errors.New("the search used HiGHS, which is not loaded here")
	}
	options := search.Options(a.cut)
	options.Replay, options.Threads = &search.Trace, a.options.Threads
	if search.MILP {
		options.Solver = a.options.Solver
	}
	result, err := planner.Solve(ctx, a.cut.Instance, options)
	if err != nil {
		return "", err
	}
	return "the search, repeated from its trace, gives the same plan byte for byte", a.compare(runner.Compose(a.plan.Run, a.cut, result))
}

func (a *auditor) compare(again *record.Plan, err error) error {
	if err != nil {
		return err
	}
	stated := a.plan.Trucks
	// One difference changes the plan's id and so every route; the route at fault differs without them.
	for _, named := range []bool{false, true} {
		for i := range min(len(stated), len(again.Trucks)) {
			route := again.Trucks[i]
			if !named {
				route.ID, route.Plan = stated[i].ID, stated[i].Plan
			}
			if !reflect.DeepEqual(route, stated[i]) {
				return fmt.Errorf("route %s differs: the plan states %+v, the audit finds %+v", stated[i].ID, stated[i], route)
			}
		}
		if len(stated) != len(again.Trucks) {
			return fmt.Errorf("the plan lists %d routes, the audit finds %d", len(stated), len(again.Trucks))
		}
	}
	if again.CO2Kg != a.plan.CO2Kg || !maps.Equal(again.RoutesByVehicle, a.plan.RoutesByVehicle) {
		return fmt.Errorf("the routes emit %s kg of CO2 and have the types %v, the plan states %s and %v",
			again.CO2Kg, again.RoutesByVehicle, a.plan.CO2Kg, a.plan.RoutesByVehicle)
	}
	if again.ID != a.plan.ID || again.Checksum != a.plan.Checksum {
		return fmt.Errorf("the routes give id %s and checksum %s, the plan states %s and %s", again.ID, again.Checksum, a.plan.ID, a.plan.Checksum)
	}
	return nil
}
