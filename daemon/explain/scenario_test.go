package explain_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.yaml.in/yaml/v3"

	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/planner"
)

// scenario is four days of one commodity. A truck costs 150 plus its kilometres and drives nine
// hours a day, a missing crate costs 100, and excess is free.
type scenario struct {
	Frozen            int
	Depots, Customers []struct {
		Code    string
		Initial int64
		Flow    []int64
		Closed  []bool
		Km      int32
		Hours   float64
	}
	Routes []struct {
		Day, Depot, Customer int
		Quantity             int64
	}
	Explanation string
}

func (s scenario) subject() explain.Subject {
	in := &planner.Instance{
		Days: 4, MaxStops: 3, TruckLength: 20, TruckCost: 150, KmCost: 1, HoursPerDay: 9,
		Commodities: []planner.Commodity{{Code: "crate", Length: 1}},
	}
	var sites []planner.Site
	var km []int32
	var hours []float64
	for _, site := range append(s.Depots, s.Customers...) {
		stock := planner.Stock{Used: true, Initial: site.Initial, Flow: site.Flow, ShortageCost: 100}
		sites = append(sites, planner.Site{Code: site.Code, Closed: site.Closed, Stocks: []planner.Stock{stock}})
		km, hours = append(km, site.Km), append(hours, site.Hours)
	}
	for range sites {
		in.Km, in.Hours = append(in.Km, km), append(in.Hours, hours)
	}
	in.Depots, in.Customers = sites[:len(s.Depots)], sites[len(s.Depots):]
	subject := explain.Subject{Instance: in, FrozenDays: s.Frozen, FirstDate: time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC)}
	for i, route := range s.Routes {
		subject.Plan.Routes = append(subject.Plan.Routes, planner.Route{
			ID: fmt.Sprint("R", i+1), Day: route.Day, Depot: route.Depot,
			Stops: []planner.Stop{{Customer: route.Customer, Load: []planner.Item{{Quantity: route.Quantity}}}},
		})
	}
	return subject
}

func TestScenarios(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.yaml")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scenarios: %v", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			var s scenario
			if err := yaml.Unmarshal(text, &s); err != nil {
				t.Fatal(err)
			}
			explainer := explain.New(s.subject())
			var got strings.Builder
			for i := range s.Routes {
				got.WriteString(explainer.Route(i).String())
			}
			for _, shortage := range explainer.Shortages() {
				got.WriteString(shortage.String())
			}
			if diff := cmp.Diff(s.Explanation, got.String()); diff != "" {
				t.Errorf("(-want +got)\n%s", diff)
			}
		})
	}
}
