package intake

import (
	"cmp"
	"slices"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// history is the quantities in force for one stock, in order of date and without overlaps.
type history []events.Forecast

// at returns a day's quantity, if there is one, and the error that goes with it.
func (h history) at(date events.Date) (quantity number, errorPercent int) {
	next, _ := slices.BinarySearchFunc(h, date+1, func(f events.Forecast, date events.Date) int { return cmp.Compare(f.Start, date) })
	if next == 0 || int(date-h[next-1].Start) >= len(h[next-1].Quantities) {
		return number{}, 0
	}
	forecast := h[next-1]
	return number{forecast.Quantity(int(date - forecast.Start)), true}, forecast.ErrorPercent
}

func (c *series) histories() *groups[stock, history] {
	var all groups[stock, history]
	for _, payload := range c.inForce[c.kind.eventType] {
		var forecast events.Forecast
		switch data := payload.(type) {
		case events.Demand:
			forecast = events.Forecast(data)
		case events.Release:
			forecast = events.Forecast(data)
		case events.Limit:
			forecast = events.Forecast(data)
		case events.Inventory:
			forecast = events.Forecast{Site: data.Site, Commodity: data.Commodity, Start: data.Date, Quantities: []int64{data.Quantity}}
		}
		known := all.of(stock{forecast.Site, forecast.Commodity}, sheet.Place{Table: c.name})
		*known = append(*known, forecast)
	}
	for _, g := range all.list {
		slices.SortFunc(g.value, func(a, b events.Forecast) int { return cmp.Compare(a.Start, b.Start) })
	}
	return &all
}

func (c *series) finish() {
	inForce, open := c.histories(), newOpenDays(c.upload)
	replacing := c.newReplacement(inForce)
	var misplaced firstAndCount
	for _, g := range c.stocks.list {
		known := *inForce.of(g.key, g.place)
		values := c.days(g.key, g.value, open)
		g.value = nil
		if site := open.sites[g.key.site]; c.isIgnoredAt(site) && len(values) > 0 {
			misplaced.add(g.place, "%s is a %s", site.Code, site.Kind)
		}
		c.emit(g.key, g.place, replacing.clear(g.key, values, known), known)
	}
	replacing.note()
	if misplaced.count > 0 {
		c.note(misplaced.place, "%s, so its %s has no effect; is this table of another kind?", misplaced, c.kind.name)
	}
	if c.neverOpen.count > 0 {
		c.note(c.neverOpen.place, "%s, so its quantity is spread over all those days", c.neverOpen)
	}
}

func (c *series) isIgnoredAt(site events.Site) bool {
	return c.kind.eventType == events.TypeDemand && site.Kind == events.Depot || c.kind.eventType == events.TypeRelease && site.Kind == events.Customer
}

// emit gives an event for each count, or for each run of consecutive days with one error.
func (c *series) emit(of stock, place sheet.Place, values []dayValue, known history) {
	for i := range values {
		c.compare(of, &values[i], known)
	}
	for len(values) > 0 {
		first, days := values[0], 1
		for c.kind.eventType != events.TypeInventory && days < min(len(values), events.MaxSeriesDays) &&
			values[days].date == first.date+events.Date(days) && values[days].errorPercent == first.errorPercent {
			days++
		}
		quantities := make([]events.Decimal, days)
		for i := range quantities {
			quantities[i] = values[i].quantity
		}
		forecast := events.Forecast{Site: of.site, Commodity: of.commodity, Start: first.date, ErrorPercent: int(first.errorPercent)}
		forecast.Quantities, forecast.ExactQuantities = events.SplitDecimals[int64](quantities)
		if first.heading != nil {
			place = first.place()
		}
		c.add(place, c.wrap(forecast))
		values = values[days:]
	}
}

func (c *series) wrap(forecast events.Forecast) events.Payload {
	switch c.kind.eventType {
	case events.TypeDemand:
		return events.Demand(forecast)
	case events.TypeRelease:
		return events.Release(forecast)
	case events.TypeLimit:
		return events.Limit(forecast)
	}
	return events.Inventory{Site: forecast.Site, Commodity: forecast.Commodity, Date: forecast.Start, Quantity: forecast.Quantities[0]}
}

// compare records how a value differs from the one in force, whose error it keeps if the file gives none.
func (c *series) compare(of stock, value *dayValue, known history) {
	before, errorBefore := known.at(value.date)
	// A value without a heading is a zero that --replace has added.
	c.changes.compare(int(value.row), before, number{value.quantity, value.heading != nil}, func() (string, string) {
		return of.String(), value.date.String()
	})
	switch {
	case value.errorPercent == errorNotGiven:
		value.errorPercent = int32(errorBefore)
	case int(value.errorPercent) != errorBefore:
		whole := func(percent int) events.Decimal { return events.NewDecimal(int64(percent), 0) }
		c.changes.compare(int(value.row), number{whole(errorBefore), before.stated}, number{whole(int(value.errorPercent)), true}, func() (string, string) {
			return of.String(), "error_percent on " + value.date.String()
		})
	}
}
