package runner

import (
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

func addWarnings(p *record.Plan, cut *horizon.Cut, explainer *explain.Explainer, breaches []planner.Violation) {
	p.Warnings = slices.Clone(p.Run.Warnings)
	for _, repair := range p.Repairs {
		if repair.Pinned {
			p.Warnings = append(p.Warnings, events.Warning{Kind: horizon.WarnPinTrimmed, Route: repair.Route, Detail: repair.Reason})
		}
	}
	if p.Run.Rules.Version >= 2 {
		for i, route := range p.Trucks[:p.Routes] {
			p.Warnings = append(p.Warnings, routeWarnings(route, explainer.Route(i))...)
		}
	}
	for _, breach := range breaches {
		p.Warnings = append(p.Warnings, breachWarning(breach))
	}
	p.Warnings = append(p.Warnings, cut.Warnings...)
	_, p.WarningCounts = record.FirstOfEachKind(p.Warnings, 0)
	p.Incomplete = p.WarningCounts[horizon.WarnIncomplete] > 0
}

// breachWarning tells of a limit that facts exceed, whatever the search does.
func breachWarning(breach planner.Violation) events.Warning {
	warning := events.Warning{Kind: horizon.WarnOverCapacity, Site: breach.Site, Commodity: breach.Commodity, Detail: breach.Detail}
	switch breach.Rule {
	case planner.RuleFleet:
		warning.Kind, warning.Detail = horizon.WarnFleetExceeded, breach.Detail+"; the routes are pinned"
	case planner.RuleSiteTrucks:
		warning.Kind, warning.Detail = horizon.WarnDockExceeded, breach.Detail+"; the routes are pinned"
	}
	return warning
}

// routeWarnings tells of a truck that costs more than it saves, and of stops that deliver nothing.
func routeWarnings(route events.Route, why explain.Route) (warnings []events.Warning) {
	held := "it is pinned"
	if !why.Pinned {
		held = "it leaves on a frozen day"
	}
	loss := why.ExactPlanCost.Or(why.PlanCost).Sub(why.ExactPlanCostWithout.Or(why.PlanCostWithout)).Sub(why.LaterSaved)
	if (why.Pinned || why.Frozen) && loss.Float() > 0 && why.OverflowSaved == 0 {
		warnings = append(warnings, events.Warning{
			Kind: horizon.WarnNeedlessTruck, Route: route.ID, Site: route.Depot,
			Detail: fmt.Sprintf("it costs %s more than it saves, but %s; cancel it unless it is needed", loss, held),
		})
	}
	for _, stop := range route.Stops {
		if !stop.Via {
			continue
		}
		cause := "the way through it is shorter, or brings a later stop on a better day"
		if why.Pinned || why.Frozen {
			cause = "the route cannot change because " + held
		}
		warnings = append(warnings, events.Warning{
			Kind: horizon.WarnEmptyStop, Route: route.ID, Site: stop.Site, Detail: "nothing is delivered here; " + cause,
		})
	}
	return warnings
}
