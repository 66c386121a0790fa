// Package lookback sets what was planned for past days against what happened. It is pure.
package lookback

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/daemon/internal/compare"
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// sitesListed bounds the sites whose forecasts are ranked.
const sitesListed = 50

// Report covers the days of a period for which there was a plan.
type Report struct {
	From     events.Date `json:"from"`
	To       events.Date `json:"to"`
	Currency string      `json:"currency,omitempty"`
	Planned  Figures     `json:"planned"`
	Actual   Figures     `json:"actual"`
	// Unreported counts the actual trucks that are only assumed to have left, and Unplanned those that no plan had.
	Unreported int `json:"unreported"`
	Unplanned  int `json:"unplanned"`
	// ObservedShare is the share of the actual demand that restated days or counts show. The rest is the last forecast.
	ObservedShare float64 `json:"observed_share"`
	Days          []Day   `json:"days"`
	// Forecasts has the sites whose forecasts were most wrong, in units.
	Forecasts []SiteError `json:"forecasts"`

	observed int64
	errors   map[string]*SiteError
}

// Day is one day of a report.
type Day struct {
	Date    events.Date `json:"date"`
	Plan    string      `json:"plan"`
	Planned Figures     `json:"planned"`
	Actual  Figures     `json:"actual"`
}

// Figures counts a truck, with its cost and its deliveries, on the day that it leaves.
type Figures struct {
	Cost       compare.Costs  `json:"cost"`
	Trucks     int            `json:"trucks"`
	TruckFill  float64        `json:"truck_fill"`
	CO2Kg      events.Decimal `json:"co2_kg"`
	Deliveries int            `json:"deliveries"`
	// Late counts the deliveries that came after their published day, or are overdue.
	Late         int     `json:"late"`
	Demanded     int64   `json:"demanded"`
	Short        int64   `json:"short"`
	ServiceLevel float64 `json:"service_level"`
}

// SiteError compares each morning's forecast for that day with what happened, on the days where that is known.
type SiteError struct {
	Site     string  `json:"site"`
	Name     string  `json:"name,omitempty"`
	Forecast float64 `json:"forecast"`
	Actual   int64   `json:"actual"`
	// Error adds up the differences, whichever way, over all commodities and days.
	Error float64 `json:"error"`
}

// New returns a report with no days yet.
func New(from, to events.Date) *Report {
	return &Report{From: from, To: to, Days: []Day{}, Forecasts: []SiteError{}, errors: map[string]*SiteError{}}
}

func (f *Figures) add(other Figures) {
	trucks := f.Trucks + other.Trucks
	f.TruckFill = (f.TruckFill*float64(f.Trucks) + other.TruckFill*float64(other.Trucks)) / float64(max(1, trucks))
	f.Cost, f.Trucks, f.CO2Kg = f.Cost.Plus(other.Cost.ExactCosts), trucks, f.CO2Kg.Add(other.CO2Kg)
	f.Deliveries, f.Late = f.Deliveries+other.Deliveries, f.Late+other.Late
	f.Demanded, f.Short = f.Demanded+other.Demanded, f.Short+other.Short
	f.ServiceLevel = explain.Service{Demanded: f.Demanded, Short: f.Short}.Level()
}

func truckFigures(in *planner.Instance, route planner.Route) Figures {
	figures := Figures{Trucks: 1, TruckFill: in.RouteFill(route), CO2Kg: units.Kg(in.RouteCO2(route))}
	figures.Cost.ExactCosts = units.Costs(in.Scale, in.RouteCosts(route))
	for _, stop := range route.Stops {
		figures.Deliveries += min(1, len(stop.Load))
	}
	return figures
}

// Add takes in a day, with the plan that was made for it. What happened is priced as that plan was.
func (r *Report) Add(date events.Date, planID string, plan compare.Side, h *Hindsight) {
	day := Day{Date: date, Plan: planID}
	for _, route := range plan.Plan.Routes {
		if plan.Date+events.Date(route.Day) == date {
			day.Planned.add(truckFigures(plan.Instance, route))
		}
	}
	index := horizon.NewIndex(plan.Instance, plan.Date)
	for _, journey := range h.journeys {
		if journey.Date == date {
			day.Actual.add(r.journeyFigures(plan.Instance, index, journey, h.state))
		}
	}
	r.addStocks(&day, plan, h)
	r.Planned.add(day.Planned)
	r.Actual.add(day.Actual)
	r.Days, r.Currency = append(r.Days, day), plan.Instance.Scale.Currency
	r.ObservedShare = float64(r.observed) / float64(max(1, r.Actual.Demanded))
	r.rankForecasts()
}

func (r *Report) journeyFigures(in *planner.Instance, index horizon.Index, journey state.Journey, s *state.State) Figures {
	truck, planned := s.Trucks[journey.Route]
	figures := truckFigures(in, index.Departed(horizon.AsReported(journey, truck.Route)))
	for _, call := range journey.Calls {
		due := call.Due
		if i := slices.IndexFunc(truck.Route.Stops, func(stop events.Stop) bool { return stop.Site == call.Site }); i >= 0 {
			due = truck.Route.Stops[i].Date
		}
		if len(call.Loaded) > 0 && (call.Date > due || call.DaysOverdue > 0) {
			figures.Late++
		}
	}
	if !planned {
		r.Unplanned++
	} else if !s.Reports[journey.Route].Left() {
		r.Unreported++
	}
	return figures
}

func (r *Report) addStocks(day *Day, plan compare.Side, h *Hindsight) {
	in, night := plan.Instance, int(day.Date-plan.Date)
	projection := planner.Project(in, plan.Plan)
	planned, actual := compare.StockTally{}, compare.StockTally{}
	for vertex, timelines := range slices.Concat(projection.Depots, projection.Customers) {
		site, depot := in.SiteAt(vertex), vertex < len(in.Depots)
		for m, timeline := range timelines {
			stock, key := &site.Stocks[m], state.Key{Site: site.Code, Commodity: in.Commodities[m].Code}
			planned.Add(stock, depot, night, stock.Flow.At(night), timeline.Short.At(night), timeline.Evening.At(night))
			flow := h.Flow(key, day.Date)
			evening, short := h.play(key, depot, day.Date)
			actual.Add(stock, depot, night, flow.Actual, short, evening)
			if flow.Observed && !depot {
				r.observed += flow.Actual
			}
			r.addError(site.Code, plan.Names[site.Code], flow)
		}
	}
	day.Planned.add(stockFigures(planned, in.Scale))
	day.Actual.add(stockFigures(actual, in.Scale))
}

func stockFigures(tally compare.StockTally, scale planner.Scale) Figures {
	return Figures{Cost: compare.Costs{ExactCosts: units.Costs(scale, tally.Cost)}, Demanded: tally.Demanded, Short: tally.Short}
}

func (r *Report) addError(site, name string, flow Flow) {
	if !flow.Observed || !flow.Forecasted {
		return
	}
	e := cmp.Or(r.errors[site], &SiteError{Site: site, Name: name})
	e.Forecast, e.Actual, e.Error = e.Forecast+flow.Forecast, e.Actual+flow.Actual, e.Error+math.Abs(flow.Forecast-float64(flow.Actual))
	r.errors[site] = e
}

func (r *Report) rankForecasts() {
	r.Forecasts = r.Forecasts[:0]
	for _, site := range slices.Sorted(maps.Keys(r.errors)) {
		if r.errors[site].Error > 0 {
			r.Forecasts = append(r.Forecasts, *r.errors[site])
		}
	}
	slices.SortStableFunc(r.Forecasts, func(a, b SiteError) int { return cmp.Compare(b.Error, a.Error) })
	r.Forecasts = r.Forecasts[:min(len(r.Forecasts), sitesListed)]
}
