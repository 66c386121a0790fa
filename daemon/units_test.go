package daemon_test

import (
	"math"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/planner"
)

// inEuros reads the small network's prices as cents and its lengths as millimetres.
func inEuros(r *rig) *rig {
	in := smallNetwork()
	in.Scale = planner.Scale{Money: 2, Length: 3, Currency: "EUR"}
	r.send(must.Get(daemon.InstanceEvents(in, monday, monday.Time().Add(-time.Second)))...)
	return r
}

func TestANetworkInEurosCostsAHundredthOfTheSameInCents(t *testing.T) {
	r := inEuros(newRig(t))
	plan := r.plan(monday)
	problem := must.Get(r.Problem(t.Context(), plan.ID))
	cents := planner.Evaluate(smallNetwork(), problem.Solution)
	if cents.Err() != nil || plan.ExactCost.Or(plan.Cost) != events.NewDecimal(cents.Cost.Total(), 2) || plan.Cost != (cents.Cost.Total()+50)/100 ||
		plan.ExactCosts.Km != events.NewDecimal(cents.Cost.Km, 2) || plan.Currency != "EUR" {
		t.Errorf("the plan is %+v, and in cents %+v", plan.Summary, cents)
	}
	for i, route := range problem.Solution.Routes {
		truck := plan.Trucks[i]
		if truck.ExactCost.Or(truck.Cost) != events.NewDecimal(smallNetwork().RouteCost(route), 2) ||
			truck.ExactLength.Or(truck.Length) != events.NewDecimal(smallNetwork().RouteLength(route), 3) || truck.Currency != "EUR" {
			t.Errorf("truck %+v", truck)
		}
	}
	r.restart()
	r.mustPassAudit(plan.ID, true)
}

func TestChangePricesFollowTheScaleFromOneNightToTheNext(t *testing.T) {
	changePrice := func(excessCost events.Decimal) (float64, planner.Scale) {
		r := inEuros(newRig(t))
		r.plan(monday)
		usage := events.Usage{Site: smallNetwork().Depots[0].Code, Commodity: smallNetwork().Commodities[0].Code}
		usage.ExcessCost, usage.ExactExcessCost = excessCost.Split()
		r.send(r.event(usage))
		plan := r.plan(monday + 1)
		r.mustPassAudit(plan.ID, false)
		problem := must.Get(r.Problem(t.Context(), plan.ID))
		return events.NewDecimal(problem.Stability.ChangePrice, problem.Instance.Scale.Money).Float(), problem.Instance.Scale
	}
	coarse, coarseScale := changePrice(events.NewDecimal(1, 2))
	fine, fineScale := changePrice(events.NewDecimal(125, 4))
	if coarseScale.Money != 2 || fineScale.Money != 4 || coarse == 0 || math.Abs(fine-coarse) > 0.03 {
		t.Errorf("a change costs %v at %+v, and %v at %+v", coarse, coarseScale, fine, fineScale)
	}
}

func TestAPriceThatDoesNotFitIsWarnedOf(t *testing.T) {
	r := inEuros(newRig(t))
	r.send(r.event(events.Usage{Site: smallNetwork().Customers[0].Code, Commodity: smallNetwork().Commodities[0].Code, ShortageCost: 1e9}))
	if plan := r.plan(monday); plan.WarningCounts["rounded"] != 1 {
		t.Errorf("the warnings are %v", plan.WarningCounts)
	}
}

func TestFractionsAddUpAcrossNightsRestartsAndSettledDays(t *testing.T) {
	const days = 120
	r := newRig(t, func(o *daemon.Options) { o.Settings.HorizonDays, o.Settings.Work = 5, 10 })
	forecast := events.Forecast{Site: "C", Commodity: "rack", Start: monday}
	quantities := make([]events.Decimal, days+5)
	for i := range quantities {
		quantities[i] = events.NewDecimal(4, 1)
	}
	forecast.Quantities, forecast.ExactQuantities = events.SplitDecimals[int64](quantities)
	for _, data := range []events.Payload{
		events.Tariff{TruckLength: 1, MaxStops: 1}, events.Commodity{Code: "rack", Length: 1},
		events.Site{Code: "D", Kind: events.Depot}, events.Site{Code: "C", Kind: events.Customer},
		events.Inventory{Site: "C", Commodity: "rack", Date: monday, Quantity: 100}, events.Demand(forecast),
	} {
		r.send(r.event(data))
	}
	for day := int64(0); day < days; day += 7 {
		date := monday + events.Date(day)
		r.setClock(date.Time())
		stock := must.Get(r.Problem(t.Context(), r.plan(date).ID)).Instance.Customers[0].Stocks[0]
		if used := (4*day + 5) / 10; stock.Initial != 100-used || stock.Flow.Sum() != 2 {
			t.Fatalf("after %d days the stock is %d and the demand %v", day, stock.Initial, stock.Flow)
		}
		r.restart()
	}
}
