package bound_test

import (
	"context"
	"flag"
	"math"
	"slices"
	"testing"

	"github.com/backhaul/backhaul/internal/highstest"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/planner/internal/bound"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

var instances = flag.Uint64("instances", 30, "how many random instances each test tries")

// random returns an instance with no optional rule, one, or all, and with a lane that only a detour makes short.
func random(seed uint64, shape modeltest.Shape) *model.Instance {
	shape.MaxStops, shape.Operations = 1+int(seed%4), seed%3 == 0
	in := modeltest.Random(seed, shape)
	in.Km[0][in.Vertex(0)] *= 5
	in.Km[in.Vertex(1)][0] *= 5
	in.Km[in.Vertex(0)][in.Vertex(1)] *= 5
	choice := int(seed) % (len(modeltest.Rules) + 3)
	switch {
	case choice < len(modeltest.Rules):
		return modeltest.WithRules(in, seed, modeltest.Rules[choice], modeltest.Targets)
	case choice == len(modeltest.Rules):
		return in
	}
	return modeltest.WithRules(in, seed, modeltest.Rules...)
}

func mustStart(t *testing.T, in *model.Instance) *bound.Bound {
	t.Helper()
	b, err := bound.New(t.Context(), in, 1)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func TestImproveReachesTheLinearProgramsOptimumAndNeverPassesIt(t *testing.T) {
	solver := highstest.Open(t)
	for seed := range *instances {
		in := random(seed, modeltest.Shape{Depots: 1 + int(seed%2), Customers: 4, Commodities: 2, Days: 4})
		b := mustStart(t, in)
		first, optimum := b.Cost, newTwin(in, b).solve(t, solver)
		b.Improve(t.Context(), func(float64) {})
		if first > optimum+0.001 || b.Cost > optimum+0.001 || b.Cost < 0.995*optimum {
			t.Errorf("seed %d: the bound rose from %v to %v, HiGHS gives %v", seed, first, b.Cost, optimum)
		}
	}
}

func TestNoPlanOfTheSearchIsBelowTheBound(t *testing.T) {
	var firsts, bounds, costs float64
	for seed := range *instances {
		in := random(seed, modeltest.Shape{Depots: 2, Customers: 3 + int(seed%5), Commodities: 2, Days: 3 + int(seed%6)})
		result, err := planner.Solve(t.Context(), in, planner.Options{Work: 10_000, Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		b, cost := mustStart(t, in), float64(result.Cost.Total())
		reported := []float64{b.Cost}
		b.Improve(t.Context(), func(cost float64) { reported = append(reported, cost) })
		if b.Cost > cost || !slices.IsSorted(reported) || slices.Max(reported) != b.Cost {
			t.Errorf("seed %d: the bound is %v after %v, and a plan costs %v", seed, b.Cost, reported, cost)
		}
		firsts, bounds, costs = firsts+reported[0]/cost, bounds+b.Cost/cost, costs+1
	}
	t.Logf("the first bounds are %.3f of the costs, the last %.3f", firsts/costs, bounds/costs)
	if bounds-firsts < (costs-firsts)/4 {
		t.Error("Improve closes less than a quarter of the gap")
	}
}

func TestTheBoundGrowsInStepWithMoneyUpToTheLargestPrices(t *testing.T) {
	const scale = 1_000_000
	improved := func(in *model.Instance) float64 {
		b := mustStart(t, in)
		b.Improve(t.Context(), func(float64) {})
		return b.Cost
	}
	in := modeltest.Random(2, modeltest.Shape{Depots: 2, Customers: 5, Commodities: 2, Days: 6, MaxStops: 3})
	small := improved(in)
	in.TruckCost, in.StopCost, in.KmCost = in.TruckCost*scale, in.StopCost*scale, scale
	for _, site := range slices.Concat(in.Depots, in.Customers) {
		for m := range site.Stocks {
			site.Stocks[m].ExcessCost *= scale
			site.Stocks[m].ShortageCost *= scale
		}
	}
	if large := improved(in); math.Abs(large/scale/small-1) > 0.005 {
		t.Errorf("the bound goes from %v to %v", small, large)
	}
}

func TestNetworksWithNothingToDecideGetTheirCost(t *testing.T) {
	for name, change := range map[string]func(*model.Instance){
		"no customers": func(in *model.Instance) { in.Customers, in.Km, in.Hours = nil, [][]int32{{0}}, nil },
		"no depots":    func(in *model.Instance) { in.Depots, in.Km, in.Hours = nil, [][]int32{{0}}, nil },
		"nothing fits": func(in *model.Instance) { in.Commodities[0].Length = in.TruckLength + 1 },
		"too far":      func(in *model.Instance) { in.Hours[0][1] = 1000 },
		"closed":       func(in *model.Instance) { in.Depots[0].Closed = slices.Repeat([]bool{true}, in.Days) },
	} {
		in := modeltest.Random(1, modeltest.Shape{Depots: 1, Customers: 1, Commodities: 1, Days: 5, MaxStops: 2})
		change(in)
		b := mustStart(t, in)
		b.Improve(t.Context(), func(float64) {})
		if want := model.Evaluate(in, model.Plan{}).Cost.Total(); b.Cost != float64(want) {
			t.Errorf("%s: the bound is %v, and the only plan costs %d", name, b.Cost, want)
		}
	}
}

// endsAfter is a context that ends once it has been asked so many times.
type endsAfter struct {
	context.Context
	left int
}

func (c *endsAfter) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestTheBoundIsValidWheneverItsContextEnds(t *testing.T) {
	in := random(10, modeltest.Shape{Depots: 2, Customers: 4, Commodities: 3, Days: 4})
	optimum := newTwin(in, mustStart(t, in)).solve(t, highstest.Open(t))
	var partial, improved bool
	for asked := 0; asked < 2000; asked += 1 + asked/30 {
		ctx := &endsAfter{t.Context(), asked}
		b, err := bound.New(ctx, in, 1)
		if err == nil {
			b.Improve(ctx, func(float64) { improved = true })
		}
		partial = partial || err != nil && b.Cost > 0
		if b.Cost > optimum+0.001 {
			t.Fatalf("after %d looks at the context the bound is %v, above %v", asked, b.Cost, optimum)
		}
	}
	if !partial || !improved {
		t.Errorf("some commodities gave a bound: %v; a bound was improved: %v", partial, improved)
	}
}
