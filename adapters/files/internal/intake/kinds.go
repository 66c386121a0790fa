package intake

import (
	"slices"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// kind is one sort of table. Its columns are named as the fields of its event.
type kind struct {
	name string
	// hints are parts of words that point to the kind in the name of a file or tab.
	hints              []string
	required, optional []string
	// quantityTitles are titles of the quantity column that give the kind away.
	quantityTitles []string
	read           func(*rows)
}

var dated = []string{"site", "commodity", "date", "quantity"}

// kinds lists master data first, in the order in which a new network needs it.
var kinds = []kind{
	{name: "tariff", required: []string{"truck_length", "truck_cost", "stop_cost", "km_cost", "max_stops"},
		optional: []string{"hours_per_day", "horizon_days"}, hints: []string{"tariff"}, read: readTariff},
	{name: "sites", required: []string{"code", "kind"}, optional: []string{"name", "latitude", "longitude", "opens", "closes", "position"},
		hints: []string{"sites"}, read: readSites},
	{name: "commodities", required: []string{"code", "length"}, optional: []string{"name", "position"},
		hints: []string{"commodities"}, read: readCommodities},
	{name: "usage", required: []string{"site", "commodity", "limit", "excess_cost", "shortage_cost"}, optional: []string{"discontinued"},
		hints: []string{"usage"}, read: readUsage},
	{name: "lanes", required: []string{"from", "to", "km"}, optional: []string{"hours"}, hints: []string{"lane", "distance"}, read: readLanes},
	{name: "calendar", required: []string{"closed"}, optional: []string{"site"}, hints: []string{"calendar"}, read: readCalendars},
	{name: "inventory", required: dated, hints: []string{"inventor", "stock"},
		quantityTitles: []string{"inventory", "stock", "count"}, read: readInventory},
	{name: "demand", required: dated, optional: []string{"error_percent"}, hints: []string{"demand"}, quantityTitles: []string{"demand"},
		read: forecasts(func(f events.Forecast) events.Payload { return events.Demand(f) })},
	{name: "release", required: dated, optional: []string{"error_percent"}, hints: []string{"release"}, quantityTitles: []string{"release"},
		read: forecasts(func(f events.Forecast) events.Payload { return events.Release(f) })},
	{name: "limit", required: dated, hints: []string{"limit"}, quantityTitles: []string{"limit"},
		read: forecasts(func(f events.Forecast) events.Payload { return events.Limit(f) })},
}

// synonyms are other titles for a column, the likeliest first.
var synonyms = map[string][]string{
	"site":      {"site_code", "customer", "customer_code", "supplier", "supplier_code", "depot", "depot_code", "plant", "plant_code"},
	"commodity": {"commodity_code", "packaging", "packaging_code"},
	"code":      {"site", "site_code", "commodity", "commodity_code", "id"},
	"kind":      {"type", "role"},
	"date":      {"day"},
	"quantity":  {"qty", "units"},
	"latitude":  {"lat"},
	"longitude": {"lon", "lng", "long"},
	"km":        {"distance", "distance_km"},
	"hours":     {"duration"},
	"limit":     {"maximum_stock"},
}

// Kinds returns the names of the kinds.
func Kinds() []string {
	var names []string
	for _, k := range kinds {
		names = append(names, k.name)
	}
	return names
}

func (k *kind) hintedBy(name string) bool {
	return slices.ContainsFunc(k.hints, func(hint string) bool { return strings.Contains(strings.ToLower(name), hint) })
}

// layout is where a kind's columns are in one header.
type layout struct {
	kind    *kind
	columns map[string]int
	// spread are the columns of a table that has one for each day, or for each destination.
	spread  []int
	missing []string
	// certain says that the titles alone tell the kind.
	certain bool
}

func (k *kind) match(titles []string) layout {
	l := layout{kind: k, columns: map[string]int{}, certain: k.quantityTitles == nil}
	for _, name := range slices.Concat(k.required, k.optional) {
		l.columns[name] = firstTitled(titles, append([]string{name}, synonyms[name]...))
	}
	if column := firstTitled(titles, k.quantityTitles); column >= 0 && l.columns["quantity"] < 0 {
		l.columns["quantity"], l.certain = column, true
	}
	for _, name := range k.required {
		if l.columns[name] < 0 {
			l.missing = append(l.missing, name)
		}
	}
	if slices.Contains(l.missing, "date") && slices.Contains(l.missing, "quantity") {
		l.spreadOver(titles, 2, func(title string) bool { return strings.ContainsAny(title, "0123456789") })
	}
	if k.name == "lanes" && l.columns["to"] < 0 && len(titles) > 2 && slices.Contains([]string{"", "from", "fromto"}, sheet.Key(titles[0])) {
		l.columns, l.certain = map[string]int{"from": 0}, false
		l.spreadOver(titles, len(l.missing), func(title string) bool { return title != "" })
	}
	return l
}

// spreadOver lets the fitting columns, if there are any, stand for the last few of the missing ones.
func (l *layout) spreadOver(titles []string, replaced int, fits func(title string) bool) {
	for column, title := range titles {
		if fits(title) && !l.uses(column) {
			l.spread = append(l.spread, column)
		}
	}
	if l.spread != nil {
		l.missing = l.missing[:len(l.missing)-replaced]
	}
}

func (l *layout) uses(column int) bool {
	for _, used := range l.columns {
		if used == column {
			return true
		}
	}
	return false
}

func firstTitled(titles, names []string) int {
	for _, name := range names {
		if column := sheet.Position(titles, name); column >= 0 {
			return column
		}
	}
	return -1
}
