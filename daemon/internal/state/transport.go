package state

import (
	"maps"
	"strings"

	"github.com/backhaul/backhaul/events"
)

// Transport holds the statements on vehicle types and on what sites can do with them. Its fields are left
// out of the state's hash until they are used.
type Transport struct {
	Vehicles map[string]Fact[events.Vehicle] `json:",omitzero"`
	// Stackings are by vehicle type, then commodity.
	Stackings map[string]map[string]Fact[events.Stacking] `json:",omitzero"`
	// Fleets are by depot, then vehicle type.
	Fleets map[string]map[string]ByDays[events.Fleet] `json:",omitzero"`
	// Docks are by site.
	Docks map[string]ByDays[events.Dock] `json:",omitzero"`
	Bans  Fact[events.Bans]              `json:",omitzero"`
}

// ByDays holds the statements on one thing by the days that they are about: a date, a weekday, or "" for all.
type ByDays[T any] map[string]Fact[T]

// On returns the statements that apply to a date, the most specific last. Some may be zero.
func (b ByDays[T]) On(date events.Date) [3]T {
	return [3]T{b[""].Value, b[strings.ToLower(date.Time().Weekday().String())].Value, b[date.String()].Value}
}

func offerWithin[T any, M ~map[string]Fact[T]](outer *map[string]M, first, second string, stamp Stamp, value T) {
	inner := map[string]Fact[T]((*outer)[first])
	offerTo(&inner, second, stamp, value)
	put(outer, first, M(inner))
}

func (t *Transport) applyTransport(stamp Stamp, data events.Payload) {
	switch data := data.(type) {
	case events.Vehicle:
		offerTo(&t.Vehicles, data.Code, stamp, data)
	case events.Stacking:
		offerWithin(&t.Stackings, data.Vehicle, data.Commodity, stamp, data)
	case events.Fleet:
		fleets := t.Fleets[data.Depot]
		offerWithin(&fleets, data.Vehicle, data.Days(), stamp, data)
		put(&t.Fleets, data.Depot, fleets)
	case events.Dock:
		offerWithin(&t.Docks, data.Site, data.Days(), stamp, data)
	case events.Bans:
		t.Bans.offer(stamp, data)
	}
}

// transportStamp returns the stamp of the statement in force on what an event speaks of.
func (t *Transport) transportStamp(data events.Payload) Stamp {
	switch data := data.(type) {
	case events.Vehicle:
		return t.Vehicles[data.Code].Stamp
	case events.Stacking:
		return t.Stackings[data.Vehicle][data.Commodity].Stamp
	case events.Fleet:
		return t.Fleets[data.Depot][data.Vehicle][data.Days()].Stamp
	case events.Dock:
		return t.Docks[data.Site][data.Days()].Stamp
	case events.Bans:
		return t.Bans.Stamp
	}
	return Stamp{}
}

// transportInForce lists the statements in a fixed order.
func (t *Transport) transportInForce() []events.Payload {
	statements := valuesOf(t.Vehicles)
	for _, stackings := range inOrder(t.Stackings) {
		statements = append(statements, valuesOf(stackings)...)
	}
	for _, fleets := range inOrder(t.Fleets) {
		for _, fleet := range inOrder(fleets) {
			statements = append(statements, valuesOf(fleet)...)
		}
	}
	for _, dock := range inOrder(t.Docks) {
		statements = append(statements, valuesOf(dock)...)
	}
	if t.Bans.Known() {
		statements = append(statements, t.Bans.Value)
	}
	return statements
}

// forgetLimitsBefore drops the statements on single days that are settled.
func (t *Transport) forgetLimitsBefore(line events.Date) {
	settled := func(date events.Date) bool { return date != 0 && date < line }
	for _, fleets := range t.Fleets {
		for _, fleet := range fleets {
			maps.DeleteFunc(fleet, func(_ string, fact Fact[events.Fleet]) bool { return settled(fact.Value.Date) })
		}
	}
	for _, dock := range t.Docks {
		maps.DeleteFunc(dock, func(_ string, fact Fact[events.Dock]) bool { return settled(fact.Value.Date) })
	}
}
