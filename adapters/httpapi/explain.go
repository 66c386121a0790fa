package httpapi

import (
	"fmt"
	"net/http"
	"slices"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// RouteExplanation tells why a plan has a route.
type RouteExplanation struct {
	Truck events.Route  `json:"truck"`
	Why   explain.Route `json:"why"`
	// Events shaped the stocks that the route takes from and delivers to.
	Events []daemon.Entry `json:"events"`
}

// ShortageExplanation tells why demand goes unmet in a plan.
type ShortageExplanation struct {
	Plan      string             `json:"plan"`
	Shortages []explain.Shortage `json:"shortages"`
	// Events shaped the stocks that run short. They are given only for a single site.
	Events []daemon.Entry `json:"events"`
}

type stockName struct{ site, commodity string }

func subjectOf(problem *daemon.Problem) explain.Subject {
	return explain.Subject{
		Instance: problem.Instance, Plan: problem.Solution, FirstDate: problem.Plan.Date.Time(), FrozenDays: problem.Stability.FrozenDays,
	}
}

func (a *api) explainRoute(w http.ResponseWriter, r *http.Request) error {
	problem, err := a.Daemon.Problem(r.Context(), r.PathValue("id"))
	if err != nil {
		return err
	}
	id := r.PathValue("route")
	index := slices.IndexFunc(problem.Solution.Routes, func(route planner.Route) bool { return route.ID == id })
	if index < 0 {
		return fmt.Errorf("route %q %w in plan %s", id, daemon.ErrNotFound, problem.Plan.ID)
	}
	answer := RouteExplanation{Truck: problem.Plan.Trucks[index], Why: explain.New(subjectOf(problem)).Route(index)}
	var stocks []stockName
	for _, stop := range answer.Truck.Stops {
		for _, item := range stop.Load {
			stocks = append(stocks, stockName{stop.Site, item.Commodity}, stockName{answer.Truck.Depot, item.Commodity})
		}
	}
	answer.Events, err = a.eventsBehind(problem, stocks)
	return answerWith(w)(answer, err)
}

func (a *api) explainShortages(w http.ResponseWriter, r *http.Request) error {
	problem, err := a.Daemon.Problem(r.Context(), r.PathValue("id"))
	if err != nil {
		return err
	}
	site, commodity := r.URL.Query().Get("site"), r.URL.Query().Get("commodity")
	if site != "" && !slices.ContainsFunc(problem.Instance.Customers, func(c planner.Site) bool { return c.Code == site }) {
		return fmt.Errorf("customer %q %w in plan %s", site, daemon.ErrNotFound, problem.Plan.ID)
	}
	if commodity != "" && !slices.ContainsFunc(problem.Instance.Commodities, func(m planner.Commodity) bool { return m.Code == commodity }) {
		return fmt.Errorf("commodity %q %w in plan %s", commodity, daemon.ErrNotFound, problem.Plan.ID)
	}
	answer := ShortageExplanation{Plan: problem.Plan.ID}
	answer.Shortages = slices.DeleteFunc(explain.New(subjectOf(problem)).Shortages(), func(s explain.Shortage) bool {
		return site != "" && s.Customer != site || commodity != "" && s.Commodity != commodity
	})
	var stocks []stockName
	for _, shortage := range answer.Shortages {
		if site != "" {
			stocks = append(stocks, stockName{site, shortage.Commodity})
		}
	}
	answer.Events, err = a.eventsBehind(problem, stocks)
	return answerWith(w)(answer, err)
}

func (a *api) eventsBehind(problem *daemon.Problem, stocks []stockName) ([]daemon.Entry, error) {
	all := []daemon.Entry{}
	for i, stock := range stocks {
		if slices.Contains(stocks[:i], stock) {
			continue
		}
		entries, err := a.Daemon.EventsBehind(problem, stock.site, stock.commodity)
		if err != nil {
			return nil, err
		}
		all = append(all, entries...)
	}
	return all, nil
}
