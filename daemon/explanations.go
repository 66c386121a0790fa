package daemon

import (
	"context"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// RouteExplanation tells why a plan has a route.
type RouteExplanation struct {
	Truck events.Route  `json:"truck"`
	Why   explain.Route `json:"why"`
	// Events shaped the stocks that the route takes from and delivers to.
	Events []Entry `json:"events"`
}

// ShortageExplanation tells why demand goes unmet in a plan.
type ShortageExplanation struct {
	Plan      string             `json:"plan"`
	Shortages []explain.Shortage `json:"shortages"`
	// Events shaped the stocks that run short. They are given only for a single site.
	Events []Entry `json:"events"`
}

// ExplainRoute tells why a plan has a route.
func (d *Daemon) ExplainRoute(ctx context.Context, planID, routeID string) (answer RouteExplanation, err error) {
	problem, err := d.Problem(ctx, planID)
	if err != nil {
		return answer, err
	}
	index := slices.IndexFunc(problem.Solution.Routes, func(route planner.Route) bool { return route.ID == routeID })
	if index < 0 {
		return answer, fmt.Errorf("route %q %w in plan %s", routeID, ErrNotFound, problem.Plan.ID)
	}
	answer.Truck, answer.Why = problem.Plan.Trucks[index], explain.New(problem.Subject()).Route(index)
	var stocks []state.Key
	for _, stop := range answer.Truck.Stops {
		for _, item := range stop.Load {
			stocks = append(stocks, state.Key{Site: stop.Site, Commodity: item.Commodity}, state.Key{Site: answer.Truck.Depot, Commodity: item.Commodity})
		}
	}
	answer.Events, err = d.entriesAt(problem.positionsBehind(stocks...))
	return answer, err
}

// ExplainShortages tells why a plan's shortages remain. An empty site or commodity means all.
func (d *Daemon) ExplainShortages(ctx context.Context, planID, site, commodity string) (answer ShortageExplanation, err error) {
	problem, err := d.Problem(ctx, planID)
	if err != nil {
		return answer, err
	}
	if site != "" && !slices.ContainsFunc(problem.Instance.Customers, func(c planner.Site) bool { return c.Code == site }) {
		return answer, fmt.Errorf("customer %q %w in plan %s", site, ErrNotFound, problem.Plan.ID)
	}
	if commodity != "" && !slices.ContainsFunc(problem.Instance.Commodities, func(m planner.Commodity) bool { return m.Code == commodity }) {
		return answer, fmt.Errorf("commodity %q %w in plan %s", commodity, ErrNotFound, problem.Plan.ID)
	}
	answer.Plan = problem.Plan.ID
	answer.Shortages = slices.DeleteFunc(explain.New(problem.Subject()).Shortages(), func(s explain.Shortage) bool {
		return site != "" && s.Customer != site || commodity != "" && s.Commodity != commodity
	})
	var stocks []state.Key
	for _, shortage := range answer.Shortages {
		if site != "" {
			stocks = append(stocks, state.Key{Site: site, Commodity: shortage.Commodity})
		}
	}
	answer.Events, err = d.entriesAt(problem.positionsBehind(stocks...))
	return answer, err
}

// EventsBehind returns the usage, count, forecasts and limits that shaped one stock in a plan.
func (d *Daemon) EventsBehind(problem *Problem, site, commodity string) ([]Entry, error) {
	return d.entriesAt(problem.positionsBehind(state.Key{Site: site, Commodity: commodity}))
}

// positionsBehind lists the events that shaped some stocks. A stock may be named more than once.
func (p *Problem) positionsBehind(stocks ...state.Key) (positions []uint64) {
	for i, stock := range stocks {
		if !slices.Contains(stocks[:i], stock) {
			positions = append(positions, p.cut.Sources[stock]...)
		}
	}
	return positions
}
