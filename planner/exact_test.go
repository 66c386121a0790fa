package planner_test

import (
	"context"
	"flag"
	"math"
	"path/filepath"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/internal/highstest"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

var (
	tinyInstances = flag.Uint64("tiny", 66, "how many tiny instances to try")
	provenAgain   = flag.Uint64("prove", 3, "how many of the known optima to prove again")
)

// knownOptima holds what optimumByMILP gives for the first seeds, because each takes about a second.
var knownOptima = []int64{
	593, 674, 423, 1349, 596, 427, 1538, 823, 1035, 2195, 196, 1635, 958, 1333, 906, 594, 1145, 1522, 390, 828,
	1198, 711, 586, 764, 814, 395, 894, 738, 529, 2505, 731, 383, 902, 700, 505, 618, 1370, 1357, 787, 648,
	930, 1088, 384, 272, 472, 1268, 1288, 311, 1223, 1118, 678, 1187, 713, 669, 1077, 1257, 792, 1127, 1329, 1310,
	2205, 894, 486, 1232, 479, 742,
}

func tinyOptimum(t *testing.T, solver planner.MILPSolver, in *planner.Instance, optima []int64, seed, prove uint64) int64 {
	known := seed < uint64(len(optima))
	if known && seed >= prove {
		return optima[seed]
	}
	optimum := optimumByMILP(t, solver, in)
	t.Logf("seed %d: optimum %d", seed, optimum)
	if known && optimum != optima[seed] {
		t.Fatalf("the known optimum is %d: has the generator changed?", optima[seed])
	}
	return optimum
}

func TestTinyInstancesAgainstTheirExactOptimum(t *testing.T) {
	solver := highstest.Open(t)
	reached := map[string]uint64{}
	for seed := range *tinyInstances {
		in := modeltest.Random(seed, modeltest.Shape{
			Depots: 2, Customers: 3, Commodities: 2, Days: 4, MaxStops: 2 + int(seed%2), Operations: seed%4 >= 2,
		})
		optimum := tinyOptimum(t, solver, in, knownOptima, seed, *provenAgain)
		if bound, err := planner.ImproveBound(t.Context(), in, planner.BoundOptions{}); err != nil || bound > float64(optimum) {
			t.Errorf("seed %d: bound %v (%v) for optimum %d", seed, bound, err, optimum)
		}
		for _, algorithm := range planner.Algorithms() {
			options := planner.Options{Algorithm: algorithm, Work: 1, Threads: 1, Solver: solver}
			if algorithm == "lns" {
				options.Work = 100_000
			}
			result, err := planner.Solve(t.Context(), in, options)
			if err != nil || result.Cost.Total() < optimum {
				t.Fatalf("seed %d: %s gives %d (%v) for optimum %d", seed, algorithm, result.Cost.Total(), err, optimum)
			}
			if result.Cost.Total() == optimum {
				reached[algorithm]++
			} else if algorithm == "lns" {
				t.Logf("seed %d: lns gives %d for optimum %d", seed, result.Cost.Total(), optimum)
			}
		}
	}
	t.Logf("optima reached out of %d: %v", *tinyInstances, reached)
	if reached["lns"]*100 < *tinyInstances*95 {
		t.Error("lns reaches fewer than 95% of the optima")
	}
}

func TestBoundAgreesWithHiGHS(t *testing.T) {
	solver := highstest.Open(t)
	for seed := range uint64(100) {
		in := modeltest.Random(seed, modeltest.Shape{
			Depots: 1 + int(seed%3), Customers: 7, Commodities: 3, Days: 2 + int(seed%9), MaxStops: 1 + int(seed/3%3), Operations: seed%2 == 0,
		})
		in.Km[0][in.Vertex(0)] *= 5 // Only a detour gives the shortest distance.
		if seed%4 == 1 {
			modeltest.WithRules(in, seed, modeltest.Rules[:3]...)
			modeltest.WithRules(in, seed, modeltest.Rules[len(modeltest.Rules)-1], modeltest.Targets)
		}
		bound, err := planner.Bound(t.Context(), in, 2)
		if want := relaxationByLP(t, solver, in); err != nil || math.Abs(bound-want) > 0.001 {
			t.Errorf("seed %d: bound %v (%v), HiGHS %v", seed, bound, err, want)
		}
	}
}

// The reference values come from the same relaxation, solved apart as linear programs.
func TestBoundOfRealInstances(t *testing.T) {
	folder := testkit.RealInstances(t)
	for name, want := range map[string]float64{"petite": 152.5, "maroc": 519_000.4, "france": 1_636_708.2, "europe": 3_521_929.9} {
		in, err := files.ReadInstance(filepath.Join(folder, name+".csv"))
		if err != nil {
			t.Fatal(err)
		}
		if bound, err := planner.Bound(t.Context(), in, 0); err != nil || math.Abs(bound-want) > 0.1 {
			t.Errorf("%s: bound %v (%v), want %v", name, bound, err, want)
		}
	}
}

func TestBoundEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	in := modeltest.Random(1, modeltest.Shape{Depots: 2, Customers: 3, Commodities: 2, Days: 4, MaxStops: 2})
	if bound, err := planner.Bound(ctx, in, 1); err == nil {
		t.Errorf("an unfinished bound came back as %v", bound)
	}
	if bound, err := planner.ImproveBound(ctx, in, planner.BoundOptions{}); bound != 0 || err != nil {
		t.Errorf("the best bound so far is %v (%v)", bound, err)
	}
	first, _ := planner.Bound(t.Context(), in, 1)
	if bound, err := planner.ImproveBound(t.Context(), in, planner.BoundOptions{Time: time.Nanosecond}); bound < first || err != nil {
		t.Errorf("with no time to improve, the bound is %v (%v) and not %v", bound, err, first)
	}
}
