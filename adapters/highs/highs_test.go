package highs_test

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/highs"
	"github.com/backhaul/backhaul/internal/highstest"
	"github.com/backhaul/backhaul/planner"
)

// knapsack has so many items and sacks, each of which takes half of its total weight.
func knapsack(items, sacks int) *planner.MILP {
	random := rand.New(rand.NewPCG(1, 1))
	p := &planner.MILP{Offset: 7, Lower: make([]float64, items), Start: make([]float64, items), RowStart: []int32{0}}
	for range items {
		p.Cost, p.Upper, p.Integer = append(p.Cost, -float64(500+random.IntN(50))), append(p.Upper, 1), append(p.Integer, true)
	}
	for range sacks {
		var total float64
		for j := range items {
			weight := float64(1 + random.IntN(1000))
			p.Column, p.Value, total = append(p.Column, int32(j)), append(p.Value, weight), total+weight
		}
		p.RowLower, p.RowUpper = append(p.RowLower, math.Inf(-1)), append(p.RowUpper, total/2)
		p.RowStart = append(p.RowStart, int32(len(p.Value)))
	}
	return p
}

func TestTheOptimumIsThatOfBruteForce(t *testing.T) {
	p, best := knapsack(10, 2), math.Inf(1)
	for set := range 1 << len(p.Cost) {
		point := planner.MILPAnswer{Objective: p.Offset}
		for j, cost := range p.Cost {
			point.Values = append(point.Values, float64(set>>j&1))
			point.Objective += cost * point.Values[j]
		}
		if p.Verify(point) == nil {
			best = min(best, point.Objective)
		}
	}
	answer, err := highstest.Open(t).Solve(t.Context(), p, planner.MILPLimits{})
	if err != nil || math.Abs(answer.Objective-best) > 1e-6 || math.Abs(answer.Bound-best) > 1e-3 || answer.CutShort {
		t.Errorf("got %+v, %v; want %v", answer, err, best)
	}
}

func TestAnInfeasibleProblemHasNoValues(t *testing.T) {
	p := knapsack(5, 1)
	p.RowUpper[0], p.Start = -1, nil
	if answer, err := highstest.Open(t).Solve(t.Context(), p, planner.MILPLimits{}); err != nil || answer.Values != nil {
		t.Errorf("got %+v, %v", answer, err)
	}
}

func TestGapAndNodeLimitsAreRepeatableAndTimeLimitsSayThatTheyAreNot(t *testing.T) {
	solver, p := highstest.Open(t), knapsack(100, 15)
	for _, limits := range []planner.MILPLimits{{Gap: 0.2}, {Nodes: 1}} {
		first, err := solver.Solve(t.Context(), p, limits)
		again, _ := solver.Solve(t.Context(), p, limits)
		if err != nil || first.CutShort || first.Bound > first.Objective-1 || !reflect.DeepEqual(first, again) {
			t.Fatalf("%+v: got %+v (%v), then %+v", limits, first, err, again)
		}
		p.Start = first.Values
		hurried, err := solver.Solve(t.Context(), p, planner.MILPLimits{Time: 20 * time.Millisecond})
		if err != nil || !hurried.CutShort || hurried.Objective > first.Objective+1e-6 {
			t.Errorf("from a start of %v: got %+v, %v", first.Objective, hurried, err)
		}
	}
}

func TestALibraryThatDoesNotLoadIsNamed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "libhighs.so")
	if _, err := highs.Open(path); err == nil || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v", err)
	}
}
