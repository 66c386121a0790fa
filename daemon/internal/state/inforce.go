package state

import (
	"iter"
	"maps"
	"slices"

	"github.com/backhaul/backhaul/events"
)

// InForce restates the master data, forecasts and counts as the data of events, in a fixed order. No
// two are about the same thing. They share their lists with the state, which never changes a list in place.
func (in *Inputs) InForce() (statements []events.Payload) {
	if in.Tariff.Known() {
		statements = append(statements, in.Tariff.Value)
	}
	statements = slices.Concat(statements, valuesOf(in.Sites), valuesOf(in.Commodities), valuesOf(in.Calendars), in.transportInForce())
	for _, facts := range inOrder(in.Lanes) {
		for _, fact := range facts {
			statements = append(statements, fact.Value)
		}
	}
	for site, stocks := range inOrder(in.Stocks) {
		for commodity, stock := range inOrder(stocks) {
			statements = append(statements, stock.inForce(Key{site, commodity})...)
		}
	}
	return statements
}

func (s *Stock) inForce(key Key) (statements []events.Payload) {
	if s.Usage.Known() {
		statements = append(statements, s.Usage.Value)
	}
	add := func(series Series, wrap func(events.Forecast) events.Payload) {
		for _, span := range series {
			forecast := span.Forecast()
			forecast.Site, forecast.Commodity = key.Site, key.Commodity
			statements = append(statements, wrap(forecast))
		}
	}
	add(s.Demand, func(f events.Forecast) events.Payload { return events.Demand(f) })
	add(s.Release, func(f events.Forecast) events.Payload { return events.Release(f) })
	add(s.Limit, func(f events.Forecast) events.Payload { return events.Limit(f) })
	add(s.Counts, func(f events.Forecast) events.Payload {
		return events.Inventory{Site: f.Site, Commodity: f.Commodity, Date: f.Start, Quantity: f.Quantities[0]}
	})
	return statements
}

func valuesOf[T events.Payload](facts map[string]Fact[T]) (values []events.Payload) {
	for _, fact := range inOrder(facts) {
		if fact.Known() {
			values = append(values, fact.Value)
		}
	}
	return values
}

func inOrder[T any](entries map[string]T) iter.Seq2[string, T] {
	return func(yield func(string, T) bool) {
		for _, key := range slices.Sorted(maps.Keys(entries)) {
			if !yield(key, entries[key]) {
				return
			}
		}
	}
}
