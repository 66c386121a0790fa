package files

import (
	"cmp"
	"io"
	"slices"
	"strconv"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// trucks returns the routes by day and depot. One without an ID goes by its number in the plan.
func (s exportedPlan) trucks() []planner.Route {
	routes := slices.Clone(s.Plan.Routes)
	for i := range routes {
		routes[i].ID = cmp.Or(routes[i].ID, strconv.Itoa(i))
	}
	slices.SortStableFunc(routes, func(a, b planner.Route) int {
		return cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(a.Depot, b.Depot))
	})
	return routes
}

func (s exportedPlan) date(day int) events.Date { return events.DateOf(s.FirstDate) + events.Date(day) }

func (s exportedPlan) loadTitles(leading ...any) []any {
	return s.withDetails(append(leading, "stop", "customer", "customer_name", "arrival", "commodity", "quantity"), "vehicle", "wait_nights")
}

// loadRows gives a row for each commodity at each stop, after the same leading cells.
func (s exportedPlan) loadRows(route planner.Route, leading ...any) [][]any {
	var rows [][]any
	vehicle, waited := s.Instance.VehicleOf(route).Code, s.Instance.NightsWaited(route)
	for i, day := range s.Instance.ArrivalDays(route) {
		stop := route.Stops[i]
		code := s.Instance.Customers[stop.Customer].Code
		visit := slices.Concat(leading, []any{i + 1, code, s.Names[code], s.date(day)})
		for _, item := range stop.Load {
			rows = append(rows, s.withDetails(slices.Concat(visit, []any{s.Instance.Commodities[item.Commodity].Code, item.Quantity}), vehicle, waited[i]))
		}
		if len(stop.Load) == 0 {
			rows = append(rows, s.withDetails(append(visit, "", 0), vehicle, waited[i]))
		}
	}
	return rows
}

func (s exportedPlan) deliveries() [][]any {
	rows := [][]any{s.loadTitles("route", "departure", "depot", "depot_name")}
	for _, route := range s.trucks() {
		depot := s.Instance.Depots[route.Depot].Code
		rows = append(rows, s.loadRows(route, route.ID, s.date(route.Day), depot, s.Names[depot])...)
	}
	return rows
}

// writeCSV writes a row for each commodity at each stop.
func writeCSV(target io.Writer, s exportedPlan) error { return sheet.WriteCSV(target, s.deliveries()) }

// writeWorkbook writes a tab of all trucks, one of all deliveries, and one for each depot with a dispatch
// list for each day.
func writeWorkbook(target io.Writer, s exportedPlan) error {
	in := s.Instance
	trucks := [][]any{s.withDetails([]any{"route", "departure", "depot", "depot_name", "stops", "km", "fill_percent", "cost"}, vehicleTitles...)}
	lists := make([][]sheet.Block, len(in.Depots))
	routes := s.trucks()
	for i, route := range routes {
		depot, date := in.Depots[route.Depot].Code, s.date(route.Day)
		trucks = append(trucks, s.withDetails([]any{
			route.ID, date, depot, s.Names[depot], len(route.Stops), units.Km(in.Scale, in.RouteKm(route)).Float(),
			fillPercent(in, route), sheet.Money{Amount: units.Money(in.Scale, in.RouteCost(route)), Currency: in.Scale.Currency},
		}, s.vehicleCells(route)...))
		title, days := s.label(depot)+", "+date.Time().Format("Monday 2 January 2006"), lists[route.Depot]
		if len(days) == 0 || days[len(days)-1].Title != title {
			days = append(days, sheet.Block{Title: title, Rows: [][]any{s.loadTitles("route")}})
		}
		today := &days[len(days)-1]
		today.Rows, lists[route.Depot] = slices.Concat(today.Rows, s.loadRows(route, route.ID), [][]any{truckTotal(route)}), days
		if last := i == len(routes)-1 || routes[i+1].Day != route.Day || routes[i+1].Depot != route.Depot; last {
			today.Rows = append(today.Rows, s.dayTotals(route.Depot, route.Day)...)
		}
	}
	tabs := []sheet.Tab{
		{Name: "Trucks", Blocks: []sheet.Block{{Rows: trucks}}},
		{Name: "Deliveries", Blocks: []sheet.Block{{Rows: s.deliveries()}}},
	}
	for d, days := range lists {
		if days != nil {
			tabs = append(tabs, sheet.Tab{Name: s.label(in.Depots[d].Code), Blocks: days})
		}
	}
	return sheet.WriteWorkbook(target, tabs)
}

func totalRow(label, commodity string, quantity int64) []any {
	return []any{"", "", label, "", "", commodity, quantity}
}

func truckTotal(route planner.Route) []any {
	var total int64
	for _, stop := range route.Stops {
		for _, item := range stop.Load {
			total += item.Quantity
		}
	}
	return totalRow("Truck total", "", total)
}

// dayTotals gives a row for each commodity that leaves a depot on a day.
func (s exportedPlan) dayTotals(depot, day int) (rows [][]any) {
	totals := make([]int64, len(s.Instance.Commodities))
	for _, route := range s.Plan.Routes {
		for i := 0; route.Depot == depot && route.Day == day && i < len(route.Stops); i++ {
			for _, item := range route.Stops[i].Load {
				totals[item.Commodity] += item.Quantity
			}
		}
	}
	for m, total := range totals {
		if total > 0 {
			rows = append(rows, totalRow("Day total", s.Instance.Commodities[m].Code, total))
		}
	}
	return rows
}

// fillPercent rounds down, so that only a full truck has 100.
func fillPercent(in *planner.Instance, route planner.Route) int64 {
	const noise = 1e-9
	return int64(100*in.RouteFill(route) + noise)
}

func (s exportedPlan) label(code string) string {
	if name := s.Names[code]; name != "" {
		return code + " " + name
	}
	return code
}
