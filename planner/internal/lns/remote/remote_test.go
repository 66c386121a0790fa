package remote

import (
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/lns/searchtest"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/model"
)

func TestAdoptTakesAnHonestAnswerAndRefusesOthers(t *testing.T) {
	spoilers := map[string]func([]model.Route) []model.Route{
		"honest":           func(routes []model.Route) []model.Route { return routes },
		"no trucks":        func([]model.Route) []model.Route { return nil },
		"too many trucks":  func(routes []model.Route) []model.Route { return slices.Repeat(routes, 50) },
		"unknown customer": func(routes []model.Route) []model.Route { routes[0].Stops[0].Customer = 99; return routes },
		"overloaded":       func(routes []model.Route) []model.Route { routes[0].Stops[0].Load[0].Quantity = 999; return routes },
	}
	for name, spoil := range spoilers {
		f := searchtest.New(t, 3)
		f.PriceDepots(30)
		before := f.Cost()
		assignment := Assign(f.Solution, 1, 1, &f.Random)[0]
		task, packing := assignment.Task(2000, 0, anneal.NewWeights(), &f.Random)
		answer, searching := Answer(t.Context(), task)
		var plan model.Plan
		if err := errors.Join(packing, searching, json.Unmarshal(answer, &plan)); err != nil {
			t.Fatal(err)
		}
		answer, _ = json.Marshal(model.Plan{Routes: spoil(plan.Routes)})
		err := assignment.Adopt(answer, 0)
		if after := f.Cost(); name == "honest" && (err != nil || after >= before) || name != "honest" && (err == nil || after != before) {
			t.Errorf("%s: cost went from %d to %d, error %v", name, before, after, err)
		}
	}
}

func TestWorkersKeepEveryRule(t *testing.T) {
	adopted := 0
	for seed := range uint64(12) {
		f := searchtest.New(t, searchtest.FirstWithRules+seed)
		f.PriceDepots(1)
		before := f.Solution.Plan()
		for _, assignment := range Assign(f.Solution, 2, 2, &f.Random) {
			task, packing := assignment.Task(1000, 0.1, anneal.NewWeights(), &f.Random)
			answer, searching := Answer(t.Context(), task)
			if err := errors.Join(packing, searching); err != nil {
				t.Fatal(err)
			}
			if err := assignment.Adopt(answer, 0.1); err == nil && !reflect.DeepEqual(before, f.Solution.Plan()) {
				adopted++
			}
		}
		f.Cost()
	}
	if adopted < 16 {
		t.Errorf("only %d of 24 answers were adopted", adopted)
	}
}

func TestAnswerSaysWhyItRefusesATask(t *testing.T) {
	empty, err := pack(&task{})
	if err != nil {
		t.Fatal(err)
	}
	for packed, want := range map[string]string{
		"":                       "not a search task of this release",
		"backhaul-task-1\nhello": "not a search task of this release",
		taskHeader + "hello":     "damaged search task",
		string(empty):            "no instance",
	} {
		if _, err := Answer(t.Context(), []byte(packed)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: want an error with %q, got %v", packed, want, err)
		}
	}
}

func TestSearchersLeaveAssignedRoutesAlone(t *testing.T) {
	for seed := range uint64(30) {
		f := searchtest.New(t, seed)
		f.PriceDepots(1)
		assignments := Assign(f.Solution, 2, 3, &f.Random)
		before := f.Solution.Clone()
		f.Anneal(2, 1000, 0.5)
		for _, a := range assignments {
			for _, slot := range a.region.Routes {
				if !f.Net.SameTruck(&f.Solution.Route(slot).Truck, &before.Route(slot).Truck) {
					t.Fatalf("seed %d: an assigned route changed", seed)
				}
			}
			a.Cancel()
		}
		f.Anneal(2, 300, 0.5)
		var whole solution.Region
		f.Solution.Cut(solution.Share{Count: 1}, &whole)
		if len(whole.Routes) != len(f.Solution.Plan().Routes) || len(whole.Customers) != len(f.Net.Served) {
			t.Errorf("seed %d: something assigned never came back", seed)
		}
	}
}

func TestWorkersTogetherSeeNoMoreThanADepotHas(t *testing.T) {
	f := searchtest.New(t, 2)
	f.PriceDepots(1)
	assignments := Assign(f.Solution, 5, 6, &f.Random)
	for depot := range f.Net.Depots {
		var total float64
		for _, a := range assignments {
			total += a.portions[depot]
		}
		if total <= 0 || total > 1.000001 {
			t.Errorf("depot %d: the portions add up to %.2f", depot, total)
		}
	}
}
