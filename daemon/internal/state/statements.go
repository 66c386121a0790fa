package state

import (
	"cmp"
	"slices"

	"github.com/backhaul/backhaul/events"
)

// EachStatement visits, in no order, the stamps of the statements in force about the things that are
// chosen. An event may be visited more than once.
func (s *State) EachStatement(chosen func(Names) bool, visit func(Names, Stamp)) {
	each := func(names Names, stamps func() []Stamp) {
		if !chosen(names) {
			return
		}
		for _, stamp := range stamps() {
			if stamp.Known() {
				visit(names, stamp)
			}
		}
	}
	one := func(names Names, stamp Stamp) { each(names, func() []Stamp { return []Stamp{stamp} }) }
	one(Names{}, s.Tariff.Stamp)
	for code, site := range s.Sites {
		one(Names{Site: code}, site.Stamp)
	}
	for code, commodity := range s.Commodities {
		one(Names{Commodity: code}, commodity.Stamp)
	}
	for site, calendar := range s.Calendars {
		one(Names{Site: site}, calendar.Stamp)
	}
	for _, data := range s.transportInForce() {
		one(NamesOf(data), s.transportStamp(data))
	}
	for site, facts := range s.Lanes {
		for _, fact := range facts {
			one(Names{Site: site}, fact.Stamp)
		}
	}
	for site, stocks := range s.Stocks {
		for commodity, stock := range stocks {
			each(Names{Site: site, Commodity: commodity}, stock.stamps)
		}
	}
	for route, report := range s.Reports {
		each(Names{Route: route}, report.stamps)
		if depot := report.Dispatch.Value.Depot; depot != "" {
			one(Names{Route: route, Site: depot}, report.Dispatch.Stamp)
		}
		for site, delivery := range report.Deliveries {
			one(Names{Route: route, Site: site}, delivery.Stamp)
		}
	}
}

func (s *Stock) stamps() []Stamp {
	return slices.Concat([]Stamp{s.Usage.Stamp}, s.Demand.stamps(), s.Release.stamps(), s.Limit.stamps(), s.Counts.stamps())
}

func (s Series) stamps() []Stamp {
	stamps := make([]Stamp, len(s))
	for i, span := range s {
		stamps[i] = span.Stamp
	}
	return stamps
}

// stampsOn returns the stamps of the statements in force on what an event speaks of.
func (s *State) stampsOn(data events.Payload) []Stamp {
	names := NamesOf(data)
	stock, report := cmp.Or(s.Stocks[names.Site][names.Commodity], &noStock), cmp.Or(s.Reports[names.Route], &noReport)
	days := func(series Series, start events.Date, days int) []Stamp {
		return series.Touching(start, start+events.Date(days)).stamps()
	}
	switch data := data.(type) {
	case events.Tariff:
		return []Stamp{s.Tariff.Stamp}
	case events.Site:
		return []Stamp{s.Sites[data.Code].Stamp}
	case events.Commodity:
		return []Stamp{s.Commodities[data.Code].Stamp}
	case events.Calendar:
		return []Stamp{s.Calendars[data.Site].Stamp}
	case events.Lanes:
		return laneStamps(s.Lanes[data.From], data.To)
	case events.Usage:
		return []Stamp{stock.Usage.Stamp}
	case events.Demand:
		return days(stock.Demand, data.Start, len(data.Quantities))
	case events.Release:
		return days(stock.Release, data.Start, len(data.Quantities))
	case events.Limit:
		return days(stock.Limit, data.Start, len(data.Quantities))
	case events.Inventory:
		return days(stock.Counts, data.Date, 1)
	case events.Dispatched, events.Cancelled:
		return []Stamp{report.Dispatch.Stamp, report.Cancel.Stamp}
	case events.Pinned:
		return []Stamp{report.Pin.Stamp, report.Edit.Stamp}
	case events.Edited:
		return []Stamp{report.Edit.Stamp}
	case events.Delivered:
		return []Stamp{report.Deliveries[data.Site].Stamp}
	}
	return []Stamp{s.transportStamp(data)}
}

// These stand for a stock and a route of which nothing has been said. They are only read.
var (
	noStock  Stock
	noReport Report
)

func laneStamps(facts []Fact[events.Lanes], destinations []string) (stamps []Stamp) {
	named := make(map[string]bool, len(destinations))
	for _, to := range destinations {
		named[to] = true
	}
	for _, fact := range facts {
		if slices.ContainsFunc(fact.Value.To, func(to string) bool { return named[to] }) {
			stamps = append(stamps, fact.Stamp)
		}
	}
	return stamps
}
