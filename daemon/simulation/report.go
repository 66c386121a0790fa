package simulation

import (
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// churnDays is how near a departure must be for its change to count.
const churnDays = 3

// Day is what one day came to.
type Day struct {
	Date events.Date `json:"date"`
	// Costs are those really paid on the day.
	Costs    planner.Cost `json:"costs"`
	Demanded int64        `json:"demanded"`
	Short    int64        `json:"short"`
	Trucks   int          `json:"trucks"`
	// Filled is the day's load in full trucks.
	Filled float64 `json:"filled"`
	// Deviation adds up the units by which the evening's stocks differ from the plan's.
	Deviation int64 `json:"deviation"`
	// Near counts the routes that yesterday's plan had for the next three days. PathChanges counts the
	// routes of those days that are new, withdrawn or rerouted, and LoadChanges the others that differ.
	Near        int `json:"near"`
	PathChanges int `json:"path_changes"`
	LoadChanges int `json:"load_changes"`
	// PlanCost is that of the whole horizon, and ColdCost that of a cold start, if one was made.
	PlanCost int64 `json:"plan_cost"`
	ColdCost int64 `json:"cold_cost,omitempty"`
	// ExactCosts is set if any of Costs has decimals.
	ExactCosts events.ExactCosts `json:"exact_costs,omitzero"`
}

// inMoney converts Costs from the instance's integers, in which the days are added up.
func (d Day) inMoney(scale planner.Scale) Day {
	whole, exact := units.SplitCosts(units.Costs(scale, d.Costs))
	d.Costs, d.ExactCosts = planner.Cost(whole), exact
	return d
}

func (d *Day) countChurn(yesterday, today *daemon.Plan) {
	near := func(route *events.Route) bool {
		return route != nil && route.Date >= today.Date && route.Date < today.Date+churnDays
	}
	for _, route := range yesterday.Trucks[:yesterday.Routes] {
		if near(&route) {
			d.Near++
		}
	}
	for _, change := range daemon.Compare(yesterday, today).Routes {
		switch {
		case !near(change.Before) && !near(change.After):
		case change.Change == daemon.Reloaded:
			d.LoadChanges++
		default:
			d.PathChanges++
		}
	}
}

// Report sums a simulation up.
type Report struct {
	// Cost is the realised cost.
	Cost         int64        `json:"cost"`
	Costs        planner.Cost `json:"costs"`
	ServiceLevel float64      `json:"service_level"`
	Trucks       int          `json:"trucks"`
	TruckFill    float64      `json:"truck_fill"`
	// PathChurn and AnyChurn are the changes to routes of the next three days, as shares of those routes.
	PathChurn float64 `json:"path_churn"`
	AnyChurn  float64 `json:"any_churn"`
	Deviation int64   `json:"deviation"`
	// ColdStarts counts the days with one, and WarmWins those on which the daemon's plan was no dearer.
	ColdStarts int `json:"cold_starts,omitempty"`
	WarmWins   int `json:"warm_wins,omitempty"`
	// WarmToCold is the ratio of their costs on those days.
	WarmToCold float64 `json:"warm_to_cold,omitempty"`
	Days       []Day   `json:"days"`
	// ExactCost is set if Cost has decimals, and ExactCosts if any of Costs has.
	ExactCost  events.Decimal    `json:"exact_cost,omitzero"`
	ExactCosts events.ExactCosts `json:"exact_costs,omitzero"`
	Currency   string            `json:"currency,omitempty"`
}

func summarise(days []Day, scale planner.Scale) *Report {
	report := &Report{Currency: scale.Currency}
	var sum Day
	for _, day := range days {
		report.Days = append(report.Days, day.inMoney(scale))
		sum.Costs = sum.Costs.Plus(day.Costs)
		report.Trucks, report.Deviation = report.Trucks+day.Trucks, report.Deviation+day.Deviation
		sum.Demanded, sum.Short, sum.Filled = sum.Demanded+day.Demanded, sum.Short+day.Short, sum.Filled+day.Filled
		sum.Near, sum.PathChanges, sum.LoadChanges = sum.Near+day.Near, sum.PathChanges+day.PathChanges, sum.LoadChanges+day.LoadChanges
		if day.ColdCost > 0 {
			report.ColdStarts++
			sum.PlanCost, sum.ColdCost = sum.PlanCost+day.PlanCost, sum.ColdCost+day.ColdCost
			if day.PlanCost <= day.ColdCost {
				report.WarmWins++
			}
		}
	}
	report.Cost, report.ExactCost = units.Money(scale, sum.Costs.Total()).Split()
	sum = sum.inMoney(scale)
	report.Costs, report.ExactCosts = sum.Costs, sum.ExactCosts
	report.ServiceLevel = explain.Service{Demanded: sum.Demanded, Short: sum.Short}.Level()
	report.TruckFill = share(sum.Filled, float64(report.Trucks))
	report.PathChurn, report.AnyChurn = share(sum.PathChanges, sum.Near), share(sum.PathChanges+sum.LoadChanges, sum.Near)
	report.WarmToCold = share(sum.PlanCost, sum.ColdCost)
	return report
}

func share[T int | int64 | float64](part, whole T) float64 {
	return float64(part) / float64(max(whole, 1))
}
