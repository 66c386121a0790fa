package model

import (
	"slices"
	"testing"
)

// realValley is the valley over a week, with one vehicle type.
func realValley() *Instance {
	in := valley()
	in.Days, in.Vehicles = 7, []Vehicle{in.Truck()}
	for vertex := range 3 {
		stock := &in.SiteAt(vertex).Stocks[0]
		stock.Flow, stock.Limit = append(stock.Flow, 0, 0, 0), append(stock.Limit, 9, 9, 9)
	}
	return in
}

func days(marked ...int) []bool {
	marks := make([]bool, 7)
	for _, day := range marked {
		marks[day] = true
	}
	return marks
}

func TestSchedules(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*Instance, *Route)
		want   Schedule
	}{
		"straight on":            {func(*Instance, *Route) {}, Schedule{[]int{1, 2}, 2, 0}},
		"back to the depot":      {func(in *Instance, _ *Route) { in.Vehicles[0].Returns = true }, Schedule{[]int{1, 2}, 4, 0}},
		"a ban on the way":       {func(in *Instance, _ *Route) { in.Bans = days(2) }, Schedule{[]int{1, 3}, 3, 1}},
		"a ban on the first day": {func(in *Instance, _ *Route) { in.Bans = days(0, 1) }, Schedule{[]int{3, 4}, 4, 2}},
		"a wait by choice":       {func(_ *Instance, r *Route) { r.Stops[0].Wait = 2 }, Schedule{[]int{3, 4}, 4, 2}},
		"a closed site": {func(in *Instance, _ *Route) {
			in.WaitsForClosed, in.Customers[0].Closed = true, days(1, 2)
		}, Schedule{[]int{3, 4}, 4, 2}},
		"a rested driver starts a new day": {func(in *Instance, r *Route) {
			in.Hours[0][1], in.Hours[1][2], r.Stops[0].Wait = 6, 6, 1
		}, Schedule{[]int{1, 1}, 1, 1}},
	} {
		in, route := realValley(), tour()
		c.change(in, &route)
		if got := in.Schedule(route); !slices.Equal(got.Arrivals, c.want.Arrivals) || got.LastDay != c.want.LastDay || got.NightsStood != c.want.NightsStood {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestTheAddedCostsMatchAWorkedExample(t *testing.T) {
	in, route := realValley(), tour()
	v := &in.Vehicles[0]
	v.Returns, v.WaitsByChoice, v.WaitCost, v.CO2PerKm, v.CO2Price = true, true, 40, 800, 500
	route.Stops[1].Wait, in.Depots[0].Stocks[1].HoldingCost = 2, 3
	got := Evaluate(in, Plan{Routes: []Route{route}})
	if cost := got.Cost; cost.Km != 2*(30+45+70) || cost.Waiting != 80 || cost.CO2 != 58 || cost.Holding != 9*7*3 || in.RouteCO2(route) != 116_000 || got.Err() != nil {
		t.Errorf("got %+v", got)
	}
}

func TestEachAddedRuleIsEnforcedAndFactsAreOnlyBreaches(t *testing.T) {
	none := make(Quota, 7)
	for rule, c := range map[Rule]struct {
		spoil func(*Instance, *Route)
		// yields says that a pinned route may break the rule.
		yields bool
	}{
		RulePayload:     {func(in *Instance, _ *Route) { in.Commodities[0].Weight, in.Vehicles[0].Payload = 5, 39 }, false},
		RuleTruckLength: {func(in *Instance, _ *Route) { in.Vehicles[0].Lengths = []int64{3, 0} }, false},
		RuleVehicleType: {func(in *Instance, _ *Route) { in.Customers[1].Refuses = []bool{true} }, false},
		RuleDaysOnRoad:  {func(in *Instance, _ *Route) { in.Vehicles[0].MaxDays = 2 }, false},
		RuleStopLimit:   {func(in *Instance, _ *Route) { in.Vehicles[0].MaxStops = 1 }, false},
		RuleWait:        {func(_ *Instance, r *Route) { r.Stops[0].Wait = 1 }, false},
		RuleFleet:       {func(in *Instance, _ *Route) { in.Depots[0].Fleet = []Quota{none} }, true},
		RuleSiteTrucks:  {func(in *Instance, _ *Route) { in.Customers[1].MaxTrucks = none }, true},
		RuleCapacity:    {func(in *Instance, _ *Route) { in.Customers[0].Stocks[0].Capacity = slices.Repeat(Quota{5}, 7) }, true},
	} {
		for _, pinned := range []bool{false, true} {
			in, route := realValley(), tour()
			c.spoil(in, &route)
			route.Pinned = pinned
			got := Evaluate(in, Plan{Routes: []Route{route}})
			found, others := got.Violations, got.Breaches
			if pinned && c.yields {
				found, others = others, found
			}
			if len(found) != 1 || found[0].Rule != rule || len(others) > 0 || in.Validate() != nil {
				t.Errorf("%s, pinned %t: got %+v (%v)", rule, pinned, got, in.Validate())
			}
		}
	}
}

func TestStockAboveADepotsCapacityIsABreach(t *testing.T) {
	in := realValley()
	in.Depots[0].Stocks[1].Capacity = slices.Repeat(Quota{7}, 7)
	if got := Evaluate(in, Plan{}); got.Err() != nil || len(got.Breaches) != 1 || got.Overflow != 2*7 {
		t.Errorf("got %+v", got)
	}
}
