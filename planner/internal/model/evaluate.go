package model

import (
	"fmt"
	"math"
)

// Rule names a constraint of the model.
type Rule string

// The rules that a plan can break.
const (
	RuleUnknownIndex    Rule = "unknown-index"
	RuleStopLimit       Rule = "stop-limit"
	RuleRepeatedStop    Rule = "repeated-stop"
	RuleHorizon         Rule = "horizon"
	RuleClosed          Rule = "closed"
	RuleQuantity        Rule = "quantity"
	RuleUnusedCommodity Rule = "unused-commodity"
	RuleTruckLength     Rule = "truck-length"
	RuleDepotStock      Rule = "depot-stock"
	RulePayload         Rule = "payload"
	RuleVehicleType     Rule = "vehicle-type"
	RuleDaysOnRoad      Rule = "days-on-road"
	RuleWait            Rule = "wait"
	RuleFleet           Rule = "fleet"
	RuleSiteTrucks      Rule = "site-trucks"
	RuleCapacity        Rule = "capacity"
)

// Violation is one broken rule.
type Violation struct {
	Rule Rule `json:"rule"`
	// Route is an index into the plan, or -1 where no single route is at fault.
	Route  int    `json:"route"`
	Detail string `json:"detail"`
	// Site and Commodity are the codes of what is at fault, where no single route is.
	Site      string `json:"site,omitempty"`
	Commodity string `json:"commodity,omitempty"`
}

func siteViolation(rule Rule, site, commodity, format string, args ...any) Violation {
	return Violation{Rule: rule, Route: -1, Detail: fmt.Sprintf(format, args...), Site: site, Commodity: commodity}
}

func (v Violation) String() string {
	if v.Route < 0 {
		return v.Detail
	}
	return fmt.Sprintf("route %d: %s", v.Route, v.Detail)
}

// Evaluation is the verdict on a plan. A plan that breaks rules still has a cost, which leaves out
// only the routes that cannot be placed in the network at all.
type Evaluation struct {
	Cost       Cost
	Violations []Violation
	// Breaches are limits that are exceeded by facts: by pinned routes, by stock that is there or on its
	// way, or by a depot's releases. They do not make the plan infeasible.
	Breaches []Violation
	// Overflow adds up the units above a capacity over all stocks and nights. The search lowers it first.
	Overflow int64
	// TargetCost is the price of missing the stocks' targets. It is no part of Cost.
	TargetCost float64
}

// Err returns nil for a feasible plan, else an error with the first broken rule.
func (e Evaluation) Err() error {
	switch len(e.Violations) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("infeasible plan: %s", e.Violations[0])
	}
	return fmt.Errorf("infeasible plan: %s (and %d more)", e.Violations[0], len(e.Violations)-1)
}

// Evaluate prices a plan and lists the rules that it breaks. It is written to be read, not to be
// fast: everything else is checked against it.
func Evaluate(in *Instance, plan Plan) Evaluation {
	var result Evaluation
	var placed []Route
	for i, route := range plan.Routes {
		for _, violation := range CheckRoute(in, route) {
			violation.Route = i
			result.Violations = append(result.Violations, violation)
		}
		if unplaceable(in, route) == "" {
			result.Cost, placed = result.Cost.Plus(in.RouteCosts(route)), append(placed, route)
		}
	}
	projection := Project(in, plan)
	for d, timelines := range projection.Depots {
		for m, timeline := range timelines {
			result.add(&timeline, &result.Cost.DepotExcess)
			for day, stock := range timeline.Evening {
				if stock < 0 {
					depot, commodity := in.Depots[d].Code, in.Commodities[m].Code
					result.Violations = append(result.Violations, siteViolation(RuleDepotStock, depot, commodity,
						"depot %s lacks %d of commodity %s on %s", depot, -stock, commodity, in.DayName(day)))
					break
				}
			}
		}
	}
	for _, timelines := range projection.Customers {
		for _, timeline := range timelines {
			result.add(&timeline, &result.Cost.CustomerExcess)
		}
	}
	result.checkQuotas(in, placed)
	result.checkCapacities(in, placed, projection)
	return result
}

func (e *Evaluation) add(t *Timeline, excess *int64) {
	*excess += t.ExcessCost
	e.Cost.Shortage += t.ShortageCost
	e.Cost.Holding += t.HoldingCost
	e.Overflow += t.Overflow
	e.TargetCost += t.TargetCost
}

// Score orders plans, the better first.
type Score struct {
	Overflow int64
	// Objective is the cost, with the prices of targets and of changes.
	Objective int64
}

// ScoreOf returns the score of a plan that also pays some change prices.
func ScoreOf(e Evaluation, changeCost int64) Score {
	return Score{e.Overflow, e.Cost.Total() + int64(math.Round(e.TargetCost)) + changeCost}
}

// Beats reports whether a score is better than another.
func (s Score) Beats(other Score) bool {
	return s.Overflow < other.Overflow || s.Overflow == other.Overflow && s.Objective < other.Objective
}
