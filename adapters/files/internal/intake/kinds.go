package intake

import (
	"slices"
	"strings"
	"unicode"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// kind is one sort of table.
type kind struct {
	name, eventType string
	// hints are parts of words, as sheet.Key reduces them, that point to the kind in the name of a file or tab.
	hints string
	// columns are named as the fields of the event.
	columns []column
	collect func(*section) collector
	// quantityTitles is set for the kinds that give quantities by date. Those titles give the kind away.
	quantityTitles []string
	// yields marks a kind whose needed columns another kind has too. It is chosen only by its name or its further columns.
	yields bool
}

type column struct {
	name    string
	measure *measure
	role    role
	// titles replaces the other titles that the vocabulary has for the name.
	titles []string
	// partner names a column without which this one means nothing.
	partner string
	// emptyKeeps says that an empty cell states nothing. Elsewhere it clears the field.
	emptyKeeps bool
	// zeroCounts says that 0 is not the same as no value.
	zeroCounts bool
	// narrows marks an optional column that is part of what a row is about.
	narrows bool
}

// role says how much a table needs a column.
type role int

const (
	// An optional column may be left out.
	optional role = iota
	// An expected column must be there for something new, but its cells may be empty.
	expected
	// A required column must be there for something new, and its cells must be filled.
	required
	// A key column says what a row is about.
	key
)

// kinds lists master data first, in the order in which a new network needs it. A table in which each row
// is one event needs only an entry here with newRecords, and example rows in Template.
var kinds = []kind{
	{name: "tariff", eventType: events.TypeTariff, hints: "tarif", collect: newRecords, columns: []column{
		{name: "truck_length", measure: length, role: required},
		{name: "truck_cost", measure: price, role: required},
		{name: "stop_cost", measure: price, role: required},
		{name: "km_cost", measure: price, role: required},
		{name: "max_stops", measure: count, role: required},
		{name: "hours_per_day", measure: hours},
		{name: "horizon_days", measure: count},
		{name: "currency", measure: currencyCode},
		{name: "payload", measure: weight},
		{name: "wait_cost", measure: price, zeroCounts: true},
		{name: "co2_per_km", measure: emission},
		{name: "co2_price", measure: price},
	}},
	{name: "sites", eventType: events.TypeSite, hints: "sites standorte sitios", collect: newRecords, columns: []column{
		{name: "code", measure: newSite, role: key, titles: slices.Concat(words("codigo"), siteTitles, words("id"))},
		{name: "kind", measure: siteKind, role: required},
		{name: "name", measure: freeText},
		{name: "latitude", measure: latitude, partner: "longitude"},
		{name: "longitude", measure: longitude, partner: "latitude"},
		{name: "opens", measure: day},
		{name: "closes", measure: day},
		{name: "position", measure: count},
	}},
	{name: "commodities", eventType: events.TypeCommodity, hints: "commodities packmittel emballages embalajes", collect: newRecords, columns: []column{
		{name: "code", measure: newCommodity, role: key, titles: slices.Concat(words("codigo"), commodityTitles, words("id"))},
		{name: "length", measure: length, role: required},
		{name: "name", measure: freeText},
		{name: "weight", measure: weight},
		{name: "position", measure: count},
	}},
	{name: "usage", eventType: events.TypeUsage, hints: "usage verwendung utilisation", collect: newRecords, columns: []column{
		{name: "site", measure: knownSite, role: key},
		{name: "commodity", measure: knownCommodity, role: key},
		{name: "limit", measure: pieces, role: expected, emptyKeeps: true},
		{name: "excess_cost", measure: price, role: expected},
		{name: "shortage_cost", measure: price, role: expected},
		{name: "discontinued", measure: yesOrNo},
		{name: "capacity", measure: pieces, zeroCounts: true},
		{name: "holding_cost", measure: price},
	}},
	{name: "lanes", eventType: events.TypeLanes, hints: "lane distan entfernung strecke trajet", collect: newLanes, columns: []column{
		{name: "from", measure: knownSite, role: key},
		{name: "to", measure: knownSite, role: key},
		{name: "km", measure: distance, role: required},
		{name: "hours", measure: hours},
	}},
	{name: "calendar", eventType: events.TypeCalendar, hints: "calend kalender", collect: newCalendars, columns: []column{
		{name: "closed", measure: freeText, role: key},
		{name: "site", measure: knownSite},
	}},
	{name: "vehicles", eventType: events.TypeVehicle, hints: "vehicle vehicule fahrzeug vehiculo", collect: newRecords, yields: true, columns: []column{
		{name: "code", measure: newVehicle, role: key, titles: slices.Concat(words("codigo"), vehicleTitles, words("id"))},
		{name: "length", measure: length, role: required, titles: slices.Concat(otherTitles["length"], words("trucklength"), otherTitles["truck_length"])},
		{name: "name", measure: freeText},
		{name: "payload", measure: weight, zeroCounts: true},
		{name: "truck_cost", measure: price, zeroCounts: true},
		{name: "stop_cost", measure: price, zeroCounts: true},
		{name: "km_cost", measure: price, zeroCounts: true},
		{name: "wait_cost", measure: price, zeroCounts: true},
		{name: "co2_per_km", measure: emission, zeroCounts: true},
		{name: "max_stops", measure: count},
		{name: "max_days", measure: count},
		{name: "returns", measure: yesOrNo},
		{name: "position", measure: count},
		{name: "discontinued", measure: yesOrNo},
	}},
	{name: "stacking", eventType: events.TypeStacking, hints: "stacking stapel gerbage apila", collect: newRecords, columns: []column{
		{name: "vehicle", measure: knownVehicle, role: key},
		{name: "commodity", measure: knownCommodity, role: key},
		{name: "length", measure: length, role: expected},
	}},
	{name: "fleet", eventType: events.TypeFleet, hints: "fleet flotte fuhrpark flota", collect: newRecords, columns: []column{
		{name: "depot", measure: knownSite, role: key, titles: slices.Concat(depotTitles, anySiteTitles)},
		{name: "vehicle", measure: knownVehicle, role: key},
		{name: "trucks", measure: count, role: expected, zeroCounts: true},
		{name: "weekday", measure: weekday, narrows: true},
		{name: "date", measure: day, narrows: true},
	}},
	{name: "docks", eventType: events.TypeDock, hints: "dock rampe quai muelle", collect: newRecords, columns: []column{
		{name: "site", measure: knownSite, role: key},
		{name: "max_trucks", measure: count, role: expected, zeroCounts: true},
		{name: "vehicles", measure: knownVehicles},
		{name: "weekday", measure: weekday, narrows: true},
		{name: "date", measure: day, narrows: true},
	}},
	{name: "bans", eventType: events.TypeBans, hints: "bans fahrverbot interdiction prohibicion", collect: newBans, columns: []column{
		{name: "banned", measure: freeText, role: key},
	}},
	{
		name: "inventory", eventType: events.TypeInventory, hints: "inventor inventa stock bestand existencias", collect: newSeries,
		quantityTitles: words("inventory stock count inventaire bestand lagerbestand inventario existencias"), columns: datedColumns(siteTitles),
	},
	{
		name: "demand", eventType: events.TypeDemand, hints: "demand besoin bedarf necesidad", collect: newSeries,
		quantityTitles: words("demand demande besoin besoins bedarf bedarfsmenge demanda necesidad"), columns: forecastColumns(siteTitles),
	},
	{
		name: "release", eventType: events.TypeRelease, hints: "release liberation freigabe rucklauf liberacion", collect: newSeries,
		quantityTitles: words("release liberation freigabe rucklauf ruecklauf liberacion"), columns: forecastColumns(slices.Concat(anySiteTitles, depotTitles, customerTitles)),
	},
	{
		name: "limit", eventType: events.TypeLimit, hints: "limit grenze", collect: newSeries,
		quantityTitles: words("limit limite grenze obergrenze"), columns: datedColumns(siteTitles),
	},
}

func datedColumns(titlesOfSite []string) []column {
	return []column{
		{name: "site", measure: knownSite, role: key, titles: titlesOfSite},
		{name: "commodity", measure: knownCommodity, role: key},
		{name: "date", measure: day, role: key},
		{name: "quantity", measure: pieces, role: required},
		{name: "week", measure: freeText},
		{name: "month", measure: freeText},
		{name: "year", measure: freeText},
	}
}

func forecastColumns(titlesOfSite []string) []column {
	return append(datedColumns(titlesOfSite), column{name: "error_percent", measure: percent})
}

// Kinds returns the names of the kinds.
func Kinds() []string {
	var names []string
	for _, k := range kinds {
		names = append(names, k.name)
	}
	return names
}

func (k *kind) isDated() bool { return k.quantityTitles != nil }

func (k *kind) hintedBy(name string) bool {
	// Each word is searched on its own, since "plan export" has no "lane" in it.
	for word := range strings.FieldsFuncSeq(name, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsPunct(r) }) {
		if slices.ContainsFunc(words(k.hints), func(hint string) bool { return strings.Contains(sheet.Key(word), hint) }) {
			return true
		}
	}
	return false
}

// names lists the columns whose role is at least the given one.
func (k *kind) names(least role) (names []string) {
	for _, c := range k.columns {
		if c.role >= least {
			names = append(names, c.name)
		}
	}
	return names
}
