package reopt_test

import (
	"context"
	"math"
	"reflect"
	"testing"

	"github.com/backhaul/backhaul/internal/highstest"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
	"github.com/backhaul/backhaul/planner/internal/reopt"
)

type neighbourhood func(solver milp.Solver, limits milp.Limits, in *model.Instance, plan model.Plan) (reopt.Outcome, error)

// checkExact requires, on plans of init-ls, that the solver's own objective is the evaluator's change in
// cost, and that solving in stages is predicted just as well.
func checkExact(t *testing.T, adapt func(*model.Instance), apply neighbourhood) {
	solver := &witness{Solver: highstest.Open(t)}
	var gain int64
	for seed := range uint64(12) {
		in := modeltest.Random(seed, modeltest.Shape{Depots: 2, Customers: 5, Commodities: 3, Days: 5, MaxStops: 3, Operations: seed%2 == 0})
		adapt(in)
		start, err := planner.Solve(t.Context(), in, planner.Options{Algorithm: "init-ls", Work: 1})
		if err != nil {
			t.Fatal(err)
		}
		before := start.Plan.Clone()
		for _, limits := range []milp.Limits{{}, {Gap: 0.005, Nodes: 1}} {
			solver.gain = 0
			outcome, err := apply(solver, limits, in, start.Plan)
			if err != nil {
				t.Fatal(err)
			}
			if evaluation := model.Evaluate(in, outcome.Plan); evaluation.Err() != nil || evaluation.Cost.Total() != outcome.Cost {
				t.Fatalf("seed %d: cost %d, the evaluator says %+v", seed, outcome.Cost, evaluation)
			}
			if math.Abs(outcome.Predicted-float64(outcome.Cost)) > 1e-6 || outcome.Cost > start.Cost.Total() {
				t.Errorf("seed %d: from %d to %d, predicted %v", seed, start.Cost.Total(), outcome.Cost, outcome.Predicted)
			}
			gained := start.Cost.Total() - outcome.Cost
			// Dropping stops that were left empty saves more than the MILP knows of.
			unseen := float64(gained) - solver.gain
			if limits.Gap == 0 && (unseen < -1e-3 || unseen > 1e-3 && unseen < float64(in.StopCost)-1e-3) {
				t.Errorf("seed %d: the solver gains %v, the plan %d", seed, solver.gain, gained)
			}
			gain += gained
		}
		if !reflect.DeepEqual(before, start.Plan.Clone()) {
			t.Fatal("the neighbourhood changed its argument")
		}
	}
	if gain == 0 {
		t.Error("the neighbourhood never gains")
	}
}

// witness requires a feasible start, and notes by how much the solver improves on it.
type witness struct {
	milp.Solver
	gain float64
}

func (w *witness) Solve(ctx context.Context, problem *milp.Problem, limits milp.Limits) (milp.Answer, error) {
	start := milp.Answer{Values: problem.Start, Objective: problem.Offset}
	for j, cost := range problem.Cost {
		start.Objective += cost * problem.Start[j]
	}
	if err := problem.Verify(start); err != nil {
		return milp.Answer{}, err
	}
	answer, err := w.Solver.Solve(ctx, problem, limits)
	w.gain = start.Objective - answer.Objective
	return answer, err
}

func TestReloadIsExact(t *testing.T) {
	checkExact(t, func(*model.Instance) {}, func(solver milp.Solver, limits milp.Limits, in *model.Instance, plan model.Plan) (reopt.Outcome, error) {
		var routes []int
		for r, route := range plan.Routes {
			if route.Depot == 0 {
				routes = append(routes, r)
			}
		}
		return reopt.Reload(t.Context(), solver, limits, in, plan, routes)
	})
}

func TestCommodityReinsertionIsExact(t *testing.T) {
	checkExact(t, func(*model.Instance) {}, func(solver milp.Solver, limits milp.Limits, in *model.Instance, plan model.Plan) (reopt.Outcome, error) {
		return reopt.ReinsertCommodity(t.Context(), solver, limits, in, plan, 1)
	})
}

func TestCommodityPerturbationReplacesItsOwnRoutesByDirectTrucks(t *testing.T) {
	solver, dearer := highstest.Open(t), 0
	for seed := range uint64(12) {
		in := modeltest.Random(seed, modeltest.Shape{Depots: 2, Customers: 5, Commodities: 1, Days: 5, MaxStops: 3, Operations: seed%2 == 0})
		start, err := planner.Solve(t.Context(), in, planner.Options{Work: 5000, Workers: 1})
		if err != nil {
			t.Fatal(err)
		}
		outcome, err := reopt.PerturbCommodity(t.Context(), solver, milp.Limits{}, in, start.Plan, 0)
		if err != nil || math.Abs(outcome.Predicted-float64(outcome.Cost)) > 1e-6 {
			t.Fatalf("seed %d: cost %d, predicted %v: %v", seed, outcome.Cost, outcome.Predicted, err)
		}
		for _, route := range outcome.Plan.Routes {
			if len(route.Stops) > 1 {
				t.Errorf("seed %d: %+v stayed", seed, route)
			}
		}
		if outcome.Cost > start.Cost.Total() {
			dearer++
		}
	}
	if dearer == 0 {
		t.Error("no plan became dearer")
	}
}

// With one length packing loses nothing, and with same-day travel no stop delays another.
func TestCustomerReinsertionIsExactButForPackingAndJointDelays(t *testing.T) {
	checkExact(t, func(in *model.Instance) {
		in.Hours = nil
		for m := range in.Commodities {
			in.Commodities[m].Length = 1
		}
	}, func(solver milp.Solver, limits milp.Limits, in *model.Instance, plan model.Plan) (reopt.Outcome, error) {
		return reopt.ReinsertCustomer(t.Context(), solver, limits, in, plan, 2)
	})
}
