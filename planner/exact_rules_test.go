package planner_test

import (
	"strings"
	"testing"

	"github.com/backhaul/backhaul/internal/highstest"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

// knownRuleOptima holds what optimumByMILP gives under each rule, for the first seeds that it proves
// within a few seconds.
var knownRuleOptima = map[string][]struct {
	seed    uint64
	optimum int64
}{
	"vehicle-types": {{0, 445}, {1, 519}, {2, 756}, {3, 1297}, {4, 1018}, {5, 576}, {6, 474}, {7, 824}},
	"weights":       {{0, 467}, {1, 581}, {2, 1141}, {3, 1480}, {4, 1058}, {5, 632}, {6, 532}, {9, 398}},
	"returns":       {{0, 508}, {1, 683}, {2, 1024}, {3, 1560}, {4, 1393}, {5, 705}, {6, 621}, {7, 1193}},
	"waiting":       {{0, 461}, {1, 623}, {2, 718}, {3, 1457}, {4, 1642}, {5, 587}, {6, 532}, {7, 1456}},
	"fleet":         {{0, 461}, {1, 996}, {2, 1265}, {3, 1559}, {4, 1246}, {5, 587}, {6, 589}, {7, 1694}},
	"site-limits":   {{0, 554}, {1, 623}, {2, 718}, {3, 1457}, {4, 1046}, {5, 587}, {6, 532}, {7, 1232}},
	"capacity":      {{0, 461}, {1, 581}, {2, 742}, {3, 1415}, {4, 1142}, {5, 587}, {6, 579}, {7, 1017}},
	"holding":       {{0, 703}, {1, 711}, {2, 1038}, {3, 1534}, {4, 1136}, {5, 746}, {6, 770}, {7, 1101}},
	"all":           {{0, 2522}, {1, 2169}, {2, 18029}, {3, 9777}, {4, 8644}, {5, 1202}, {6, 1762}, {7, 4112}},
}

func ruleSets() map[string][]modeltest.Rule {
	sets := map[string][]modeltest.Rule{"all": modeltest.Rules}
	for _, rule := range modeltest.Rules {
		sets[rule.Name] = []modeltest.Rule{rule}
	}
	return sets
}

func tinyWithRules(seed uint64, rules []modeltest.Rule) *planner.Instance {
	shape := modeltest.Shape{Depots: 1 + int(seed%2), Customers: 3, Commodities: 2, Days: 4 - int(seed%2), MaxStops: 2, Operations: seed%4 == 3}
	return modeltest.WithRules(modeltest.Random(seed, shape), seed, rules...)
}

func TestTinyInstancesWithEachRuleAgainstTheirExactOptimum(t *testing.T) {
	solver, reached, tried := highstest.Open(t), 0, 0
	for name, rules := range ruleSets() {
		for i, known := range knownRuleOptima[name] {
			in := tinyWithRules(known.seed, rules)
			if uint64(i) < *provenAgain/3 && optimumByMILP(t, solver, in) != known.optimum {
				t.Fatalf("%s, seed %d: the optimum is not %d: has the generator changed?", name, known.seed, known.optimum)
			}
			result := mustSolve(t, in, planner.Options{Work: 60_000, Threads: 1})
			cost := withOverflow(in, planner.Evaluate(in, result.Plan))
			bound, err := planner.ImproveBound(t.Context(), in, planner.BoundOptions{})
			if err != nil || bound > float64(min(known.optimum, result.Cost.Total())) || cost < known.optimum {
				t.Errorf("%s, %+v: bound %v (%v), lns %d", name, known, bound, err, cost)
			}
			tried++
			if cost == known.optimum {
				reached++
			} else {
				t.Logf("%s, %+v: lns gives %d", name, known, cost)
			}
		}
	}
	if tried < 8*len(ruleSets()) || reached*100 < tried*95 {
		t.Errorf("lns reaches %d of %d optima, fewer than 95%%", reached, tried)
	}
}

// withOverflow charges for stock above a capacity as the search does.
func withOverflow(in *planner.Instance, e planner.Evaluation) int64 {
	return e.Cost.Total() + e.Overflow*model.OverflowPrice(in)
}

func TestThePapersAlgorithmsRefuseOtherRulesByName(t *testing.T) {
	for _, rule := range modeltest.Rules {
		in := modeltest.WithRules(network(1), 1, rule)
		_, err := planner.Solve(t.Context(), in, planner.Options{Algorithm: "init-ls", Work: 1})
		if names := in.Extensions(); len(names) == 0 || err == nil || !strings.Contains(err.Error(), names[0]) {
			t.Errorf("%s: the extensions are %v, the error is %v", rule.Name, names, err)
		}
	}
}

func TestAStartFromOtherRulesIsRepairedAndPinsOutrankLimits(t *testing.T) {
	breaches := 0
	for seed := range uint64(20) {
		start := yesterday(t, modeltest.WithRules(network(seed), seed, modeltest.Rules[:4]...))
		for i := range start.Routes {
			start.Routes[i].Pinned = i%3 == 0
		}
		in := modeltest.WithRules(network(seed), seed, modeltest.Rules...)
		prices := planner.Stability{FrozenDays: int(seed % 3), Days: 3, ChangePrice: 50, ReloadPrice: 10, WithdrawUnneeded: seed%2 == 0}
		result := mustSolve(t, in, planner.Options{Work: 3000, Workers: 2, Start: &start, Stability: prices})
		for _, repair := range result.Repairs {
			if repair.Pinned && strings.Contains(repair.Reason, "on day") {
				t.Errorf("seed %d: a pinned route gave way: %s", seed, repair.Reason)
			}
		}
		for _, breach := range result.Breaches {
			if breach.Rule == model.RuleFleet {
				breaches++
			}
		}
	}
	if breaches == 0 {
		t.Error("no pinned route ever exceeded a fleet")
	}
}
