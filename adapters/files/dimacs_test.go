package files_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/planner"
)

// Two customers, 5 and 10 from the depot and 5 from each other. The second must keep 2 in stock.
const challenge = "3\t2\t20\t2\n0 0.0 0.0 10 8 0.03\n1 3.0 4.0 4 12 0 4 0.10\n2 6 8 3 14 2 5 0.25\n"

func written(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestADIMACSPlanCostsWhatTheChallengeSays(t *testing.T) {
	in, err := files.ReadInstance(written(t, "small.dat", challenge))
	if err != nil {
		t.Fatal(err)
	}
	const routes = "Day 1\nRoute 1: 0 - 1 ( 5 ) - 2 ( 9 ) - 0\nRoute 2: 0 - 0\nDay 2\nRoute 1: 0 - 0\nRoute 2: 0 - 0\n"
	// The customers are left with 5 and 1, and 7 and 2. The depot is left with 4 and 12.
	const costs = "20\n2.85\n0.48\n23.33\n"
	plan, err := files.ReadSolution(written(t, "plan.txt", routes+costs), in)
	if verdict := files.Evaluate(in, plan); err != nil || verdict.Err() != nil || verdict.Cost.Total() != 2333 {
		t.Fatalf("got %+v, %v", verdict, err)
	}
	var text strings.Builder
	if err := files.WriteSolution(&text, in, plan); err != nil || !strings.HasPrefix(text.String(), routes+costs) {
		t.Errorf("wrote %q, %v", text.String(), err)
	}
	for want, change := range map[string][2]string{
		"shortage": {"( 9 )", "( 8 )"}, "capacity": {"( 5 )", "( 9 )"}, "site-trucks": {"Route 2: 0 - 0\nDay", "Route 2: 0 - 1 ( 1 ) - 0\nDay"},
	} {
		plan, err := files.ReadSolution(written(t, "plan.txt", strings.Replace(routes, change[0], change[1], 1)), in)
		if broken := files.Evaluate(in, plan).Violations; err != nil || len(broken) != 1 || string(broken[0].Rule) != want {
			t.Errorf("want %s, got %v, %v", want, broken, err)
		}
	}
	result, err := planner.Solve(t.Context(), in, planner.Options{Work: 20_000})
	if err != nil || result.Cost.Shortage > 0 || result.Cost.Total() != 2319 {
		t.Errorf("the search gives %+v, %v", result.Cost, err)
	}
}

func TestDIMACSErrorsNameTheLine(t *testing.T) {
	clean, _ := files.ReadInstance(written(t, "a.dat", challenge))
	if windows, err := files.ReadInstance(written(t, "A.DAT", "\ufeff"+strings.ReplaceAll(challenge, "\n", "\r\n"))); err != nil || !reflect.DeepEqual(windows, clean) {
		t.Errorf("a Windows copy reads differently: %v", err)
	}
	for want, change := range map[string][2]string{
		"line 3, word 8: the holding cost has more than 2 decimals": {"0.10", "0.105"},
		"where site 3 should follow":                                {"3\t2", "4\t2"},
		"more than the 2 sites":                                     {"3\t2", "2\t2"},
		`line 4, word 6: "minimum" is 15`:                           {"14 2", "14 15"},
	} {
		if _, err := files.ReadInstance(written(t, "a.dat", strings.Replace(challenge, change[0], change[1], 1))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
