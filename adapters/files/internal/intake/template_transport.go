package intake

import (
	"slices"

	"github.com/backhaul/backhaul/events"
)

// transportTemplate is Template for the tables on vehicle types and what sites can do with them.
func transportTemplate(name string, start events.Date) [][]any {
	switch name {
	case "vehicles":
		return [][]any{
			{"code", "name", "length", "payload", "truck_cost", "stop_cost", "km_cost", "co2_per_km", "max_stops", "max_days", "returns"},
			{"MEGA", "Own mega trailer", 13.6, 24000, 90, 30, 0.55, 850, 4, 4, "yes"},
			{"RIGID", "Own 12-tonne truck", 7.2, 5500, 60, 20, 0.4, 520, 4, 1, "yes"},
			{"SPOT", "Hired trailer", 13.6, 24000, 220, 45, 1.5, 900, 3, "", "no"},
		}
	case "stacking":
		return [][]any{{"vehicle", "commodity", "length"}, {"MEGA", "BOX", 0.3}}
	case "fleet":
		return [][]any{
			{"depot", "vehicle", "weekday", "date", "trucks"},
			{"P01", "MEGA", "", "", 1}, {"P01", "RIGID", "", "", 2}, {"P01", "RIGID", "saturday", "", 1},
			{"P02", "MEGA", "", "", 1}, {"P02", "MEGA", "", start + 8, 0}, {"P02", "RIGID", "", "", 0},
		}
	case "docks":
		return [][]any{{"site", "vehicles", "max_trucks"}, {"S01", "RIGID", 1}, {"S03", "MEGA, SPOT", ""}, {"P02", "", 2}}
	case "bans":
		return [][]any{{"banned"}, {"sunday"}}
	}
	return nil
}

// PlainTemplate is Template with no rows in the tables on vehicle types, whose examples would otherwise
// replace the truck of a user who has no need of them.
func PlainTemplate(name string, start events.Date) [][]any {
	if rows := transportTemplate(name, start); rows != nil {
		return rows[:1]
	}
	return Template(name, start)
}

// FullTemplate is Template with the columns for waiting, CO2, weights and capacities.
func FullTemplate(name string, start events.Date) [][]any {
	var more [][]any
	switch name {
	case "tariff":
		more = [][]any{{"wait_cost", "co2_price"}, {180, 85}}
	case "commodities":
		more = [][]any{{"weight"}, {210}, {900}}
	case "usage":
		more = [][]any{{"capacity", "holding_cost"}}
		for _, stock := range exampleStocks {
			more = append(more, []any{12 * stock.daily, 0.02})
			if stock.atDepot() {
				more[len(more)-1][0] = ""
			}
		}
	}
	rows := Template(name, start)
	for i := range more {
		rows[i] = slices.Concat(rows[i], more[i])
	}
	return rows
}
