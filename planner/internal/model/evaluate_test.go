package model

import (
	"slices"
	"testing"
)

// valley has one depot, and two customers one and two driving days away.
func valley() *Instance {
	customer := func(code string, used bool) Site {
		return Site{Code: code, Stocks: []Stock{
			{Used: true, Initial: 1, ExcessCost: 3, ShortageCost: 50, Flow: Series{2, 2, 2, 2}, Limit: Series{4, 4, 4, 4}},
			{Used: used},
		}}
	}
	return &Instance{
		Days: 4, MaxStops: 2, TruckLength: 20, TruckCost: 100, StopCost: 10, KmCost: 2, HoursPerDay: 7,
		Commodities: []Commodity{{Code: "box", Length: 2}, {Code: "rack", Length: 5}},
		Depots: []Site{{Code: "plant", Stocks: []Stock{
			{Initial: 4, ExcessCost: 7, Flow: Series{4, 0, 3, 0}, Limit: Series{2, 2, 2, 2}}, {Initial: 9},
		}}},
		Customers: []Site{customer("near", true), customer("far", false)},
		Km:        [][]int32{{0, 30, 70}, {30, 0, 45}, {70, 45, 0}},
		Hours:     [][]float64{{0, 7, 14}, {7, 0, 7.5}, {14, 7.5, 0}},
	}
}

func tour() Route {
	return Route{Stops: []Stop{{Customer: 0, Load: []Item{{0, 6}}}, {Customer: 1, Load: []Item{{0, 2}}}}}
}

func TestCostsMatchAWorkedExample(t *testing.T) {
	in := valley()
	in.Customers[1].Stocks[0].Arrivals = Series{1, 0, 0, 0}
	want := Cost{
		Trucks: 100, Stops: 20, Km: 2 * (30 + 45),
		DepotExcess:    7 * 2,            // three boxes stay for two nights, one above the limit
		CustomerExcess: 3 * 2,            // near gets six on day 1, two above its limit
		Shortage:       50 * (3 + 2 + 2), // near lacks 1+2 before its truck comes, far 1+1+2
	}
	if got := Evaluate(in, Plan{Routes: []Route{tour()}}); got.Cost != want || got.Err() != nil {
		t.Errorf("got %+v, %v; want %+v", got.Cost, got.Err(), want)
	}
}

func TestEachRuleIsEnforced(t *testing.T) {
	for rule, spoil := range map[Rule]func(*Instance, *Route){
		RuleUnknownIndex:    func(_ *Instance, r *Route) { r.Stops[0].Customer = 2 },
		RuleStopLimit:       func(in *Instance, _ *Route) { in.MaxStops = 1 },
		RuleRepeatedStop:    func(_ *Instance, r *Route) { r.Stops[1].Customer = 0 },
		RuleHorizon:         func(_ *Instance, r *Route) { r.Day = 2 },
		RuleClosed:          func(in *Instance, _ *Route) { in.Customers[1].Closed = []bool{false, false, true, false} },
		RuleQuantity:        func(_ *Instance, r *Route) { r.Stops[0].Load[0].Quantity = -1 },
		RuleUnusedCommodity: func(_ *Instance, r *Route) { r.Stops[1].Load[0] = Item{1, 1} },
		RuleTruckLength:     func(_ *Instance, r *Route) { r.Stops[0].Load = append(r.Stops[0].Load, Item{1, 1}) },
		RuleDepotStock:      func(_ *Instance, r *Route) { r.Stops[0].Load[0].Quantity = 7 },
	} {
		in, route := valley(), tour()
		spoil(in, &route)
		if broken := Evaluate(in, Plan{Routes: []Route{route}}).Violations; len(broken) != 1 || broken[0].Rule != rule {
			t.Errorf("want %s alone, got %v", rule, broken)
		}
	}
}

func TestTidyLoadSortsJoinsAndDropsZeros(t *testing.T) {
	if got := TidyLoad([]Item{{2, 1}, {1, 0}, {0, 3}, {2, 4}}); !slices.Equal(got, []Item{{0, 3}, {2, 5}}) {
		t.Errorf("got %v", got)
	}
}

func TestChangeCostPricesOnlyTheLeadingDays(t *testing.T) {
	route := func(id string, day int, quantity int64) Route {
		return Route{ID: id, Day: day, Stops: []Stop{{Load: []Item{{0, quantity}}}}}
	}
	previous := []Route{route("same", 0, 1), route("reloaded", 1, 1), route("delayed", 1, 1), route("gone", 0, 1), route("late", 2, 1)}
	plan := Plan{Routes: []Route{route("same", 0, 1), route("reloaded", 1, 2), route("delayed", 3, 1), route("", 0, 1), route("", 2, 1)}}
	if got := (Stability{Days: 2, ChangePrice: 100, ReloadPrice: 1}).ChangeCost(previous, plan); got != 301 {
		t.Errorf("got %d, want one reload and three changes", got)
	}
	soft := Stability{Days: 1, ChangePrice: 1000, ReloadPrice: 10, SoftDays: 1, SoftPercent: 10}
	if got := soft.ChangeCost(previous, plan); got != 2101 {
		t.Errorf("got %d, want two changes in full, and a tenth of a change and of a reload", got)
	}
}
