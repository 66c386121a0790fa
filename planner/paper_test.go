package planner_test

import (
	"context"
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/internal/highstest"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

func paperInstance() *planner.Instance {
	return modeltest.Random(5, modeltest.Shape{Depots: 2, Customers: 8, Commodities: 3, Days: 6, MaxStops: 3, Operations: true})
}

// moodySolver fails some solves and ends others early, as a busy machine does.
type moodySolver struct {
	planner.MILPSolver
	calls int
}

func (m *moodySolver) Solve(ctx context.Context, problem *planner.MILP, limits planner.MILPLimits) (planner.MILPAnswer, error) {
	switch m.calls++; m.calls % 4 {
	case 0:
		return planner.MILPAnswer{}, errors.New("out of memory")
	case 1:
		limits.Gap = 0.5
		answer, err := m.MILPSolver.Solve(ctx, problem, limits)
		answer.CutShort = true
		return answer, err
	}
	return m.MILPSolver.Solve(ctx, problem, limits)
}

func TestPaperAlgorithmsReplayWithFailedAndShortenedSolves(t *testing.T) {
	solver, in := highstest.Open(t), paperInstance()
	for _, algorithm := range []string{"matheuristic", "paper-lns"} {
		options := planner.Options{Algorithm: algorithm, Time: time.Hour, Work: 1, Solver: &moodySolver{MILPSolver: solver}}
		first, err := planner.Solve(t.Context(), in, options)
		if err != nil || len(first.Trace.Solves) == 0 {
			t.Fatalf("%s: %d recorded solves, %v", algorithm, len(first.Trace.Solves), err)
		}
		stored, err := json.Marshal(first.Trace)
		if err := errors.Join(err, json.Unmarshal(stored, &options.Replay)); err != nil {
			t.Fatal(err)
		}
		options.Solver = solver
		again, err := planner.Solve(t.Context(), in, options)
		if err != nil || !reflect.DeepEqual(first.Plan, again.Plan) || !reflect.DeepEqual(first.Trace, again.Trace) {
			t.Errorf("%s: cost %d, in the replay %d (%v)", algorithm, first.Cost.Total(), again.Cost.Total(), err)
		}
	}
}

func TestPaperLNSReplaysARunThatItsDeadlineEnded(t *testing.T) {
	options := planner.Options{Algorithm: "paper-lns", Time: 300 * time.Millisecond, Solver: highstest.Open(t)}
	first, err := planner.Solve(t.Context(), paperInstance(), options)
	if err != nil {
		t.Fatal(err)
	}
	options.Replay = &first.Trace
	if again, err := planner.Solve(t.Context(), paperInstance(), options); err != nil || !reflect.DeepEqual(first.Plan, again.Plan) {
		t.Errorf("cost %d, in the replay %d (%v)", first.Cost.Total(), again.Cost.Total(), err)
	}
}

func TestPaperLNSKeepsPinnedAndFrozenRoutesAtTenStops(t *testing.T) {
	in := paperInstance()
	in.MaxStops = planner.MaxStops
	start, err := planner.Solve(t.Context(), in, planner.Options{Algorithm: "init-ls", Without: []string{"routing"}, Work: 1})
	if err != nil {
		t.Fatal(err)
	}
	start.Plan.Routes[len(start.Plan.Routes)-1].Pinned = true
	for r := range start.Plan.Routes {
		start.Plan.Routes[r].ID = strings.Repeat("r", r+1)
	}
	result, err := planner.Solve(t.Context(), in, planner.Options{
		Algorithm: "paper-lns", Work: 1, Solver: highstest.Open(t), Start: &start.Plan, Stability: planner.Stability{FrozenDays: 1},
	})
	if err != nil || result.Cost.Total() >= start.Cost.Total() {
		t.Fatalf("from %d to %d (%v)", start.Cost.Total(), result.Cost.Total(), err)
	}
	byID := map[string]planner.Route{}
	for _, route := range result.Plan.Routes {
		byID[route.ID] = route
	}
	for _, route := range start.Plan.Routes {
		if (route.Pinned || route.Day == 0) && !reflect.DeepEqual(route, byID[route.ID]) {
			t.Errorf("%+v became %+v", route, byID[route.ID])
		}
	}
}

func TestEachPartOfPaperLNSCanBeSwitchedOff(t *testing.T) {
	solver := highstest.Open(t)
	in := modeltest.Random(1, modeltest.Shape{Depots: 1, Customers: 3, Commodities: 2, Days: 4, MaxStops: 2})
	parts := []string{"flow", "repricing", "routing", "reload", "customer", "commodity"}
	for i := -1; i < len(parts); i++ {
		without := parts[max(0, i) : i+1]
		result, err := planner.Solve(t.Context(), in, planner.Options{Algorithm: "paper-lns", Work: 2, Solver: solver, Without: without})
		if err != nil || i < 0 && len(result.Operators) < len(parts) {
			t.Fatalf("without %v: %v, %v", without, result.Operators, err)
		}
		for _, operator := range result.Operators {
			if i >= 0 && operator.Name == parts[i] {
				t.Errorf("%s ran though it was off", operator.Name)
			}
		}
	}
}

func TestPaperLNSMakesTheReinsertionsAskedForAndRoutesAfterEachCommodity(t *testing.T) {
	solver := highstest.Open(t)
	in := modeltest.Random(1, modeltest.Shape{Depots: 1, Customers: 3, Commodities: 2, Days: 4, MaxStops: 2})
	for asked, want := range map[planner.Reinsertions]planner.Reinsertions{
		{}:                             {Customers: 3, Commodities: 2},
		{Customers: 2, Commodities: 1}: {Customers: 2, Commodities: 1},
		{Customers: 9, Commodities: 9}: {Customers: 3, Commodities: 2},
	} {
		result, err := planner.Solve(t.Context(), in, planner.Options{Algorithm: "paper-lns", Work: 1, Solver: solver, Reinsertions: asked})
		calls := map[string]int{}
		for _, operator := range result.Operators {
			calls[operator.Name] = int(operator.Calls)
		}
		// Routing also follows the two first plans, and begins the iteration.
		if err != nil || calls["customer"] != want.Customers || calls["commodity"] != want.Commodities || calls["routing"] != 3+want.Commodities {
			t.Errorf("%+v: %v, %v", asked, calls, err)
		}
	}
	for _, wrong := range []planner.Options{
		{Work: 1, Reinsertions: planner.Reinsertions{Customers: 1}},
		{Algorithm: "paper-lns", Work: 1, Solver: solver, Reinsertions: planner.Reinsertions{Commodities: -1}},
	} {
		if _, err := planner.Solve(t.Context(), in, wrong); err == nil || !strings.Contains(err.Error(), "reinsertions") {
			t.Errorf("%+v: %v", wrong.Reinsertions, err)
		}
	}
}

func TestMILPAlgorithmsAskForASolver(t *testing.T) {
	for _, algorithm := range planner.Algorithms() {
		_, err := planner.Solve(t.Context(), paperInstance(), planner.Options{Algorithm: algorithm, Work: 1})
		if asked := err != nil && strings.Contains(err.Error(), "HiGHS"); asked != planner.NeedsSolver(algorithm) {
			t.Errorf("%s: %v", algorithm, err)
		}
	}
}
