package intake

import (
	"time"

	"github.com/backhaul/backhaul/events"
)

// Template returns a header and example rows for a kind, or nil if there is no such kind. Together
// the kinds make a small network that can be planned from start on.
func Template(name string, start events.Date) [][]any {
	switch name {
	case "tariff":
		return [][]any{{"truck_length", "truck_cost", "stop_cost", "km_cost", "max_stops", "hours_per_day", "currency"}, {13.6, 160, 42.5, 1.35, 3, 9, "EUR"}}
	case "sites":
		return [][]any{
			{"code", "kind", "name", "latitude", "longitude"},
			{"P01", "depot", "Plant Paris", 48.86, 2.35}, {"P02", "depot", "Plant Lyon", 45.76, 4.84},
			{"S01", "customer", "Seats Orleans", 47.9, 1.9}, {"S02", "customer", "Lamps Dijon", 47.32, 5.04},
			{"S03", "customer", "Cables Turin", 45.07, 7.69},
		}
	case "commodities":
		return [][]any{{"code", "name", "length"}, {"BOX", "Small box, by the pallet", 0.4}, {"RACK", "Steel rack", 0.8}}
	case "usage":
		return examples([]any{"limit", "excess_cost", "shortage_cost"}, everyStock, func(s exampleStock) []any {
			if s.atDepot() {
				return []any{10 * s.daily, 0.35, ""}
			}
			return []any{10 * s.daily, 0.5, 200}
		})
	case "lanes":
		return [][]any{{"from", "to", "km", "hours"}, {"P01", "S01", 133.4, 2}, {"P02", "S03", 312, 5.5}}
	case "calendar":
		return [][]any{{"site", "closed"}, {"", "sunday"}, {"S03", start + 10}}
	case "inventory":
		return examples([]any{"date", "inventory"}, everyStock, func(s exampleStock) []any { return []any{start, 4 * s.daily} })
	case "demand":
		return forecastExamples(start, func(s exampleStock) bool { return !s.atDepot() })
	case "release":
		return forecastExamples(start, exampleStock.atDepot)
	case "limit":
		return [][]any{{"site", "commodity", "date", "limit"}, {"S01", "BOX", start + 7, 20}}
	}
	return transportTemplate(name, start)
}

type exampleStock struct {
	site, commodity string
	daily           int
}

var exampleStocks = []exampleStock{
	{"P01", "BOX", 6}, {"P01", "RACK", 2}, {"P02", "BOX", 4}, {"P02", "RACK", 3},
	{"S01", "BOX", 6}, {"S02", "RACK", 3}, {"S03", "BOX", 4}, {"S03", "RACK", 2},
}

func (s exampleStock) atDepot() bool { return s.site[0] == 'P' }

func everyStock(exampleStock) bool { return true }

func examples(titles []any, include func(exampleStock) bool, values func(exampleStock) []any) [][]any {
	rows := [][]any{append([]any{"site", "commodity"}, titles...)}
	for _, stock := range exampleStocks {
		if include(stock) {
			rows = append(rows, append([]any{stock.site, stock.commodity}, values(stock)...))
		}
	}
	return rows
}

func forecastExamples(start events.Date, include func(exampleStock) bool) [][]any {
	days := make([]any, 21)
	for i := range days {
		days[i] = start + events.Date(i)
	}
	return examples(days, include, func(stock exampleStock) []any {
		quantities := make([]any, len(days))
		for i := range quantities {
			quantities[i] = 0
			if weekday := (start + events.Date(i)).Time().Weekday(); weekday != time.Saturday && weekday != time.Sunday {
				quantities[i] = stock.daily
			}
		}
		return quantities
	})
}
