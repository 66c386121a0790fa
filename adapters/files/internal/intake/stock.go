package intake

import (
	"cmp"
	"slices"

	"github.com/backhaul/backhaul/events"
)

type pair struct{ site, commodity string }

type dayValue struct {
	date     events.Date
	quantity int64
}

// eachValue visits the quantities of a table that has a row for each, or a column for each day. In
// the latter it also visits empty cells, which are not filled.
func (r *rows) eachValue(visit func(of pair, value dayValue, filled bool)) {
	dates := make([]events.Date, len(r.spread))
	for i, column := range r.spread {
		if dates[i] = r.dateAt(column); slices.Contains(dates[:i], dates[i]) {
			r.Fail(column, "two columns have this date")
			return
		}
	}
	for r.next() {
		of := pair{r.code("site"), r.code("commodity")}
		state := func(date events.Date, column int, filled bool) {
			value := dayValue{date: date}
			if filled {
				value.quantity = r.Whole(column, events.MaxQuantity)
			}
			r.once(of.site, of.commodity, date)
			visit(of, value, filled)
		}
		if r.spread == nil {
			state(r.dateAt(r.columns["date"]), r.columns["quantity"], true)
		}
		for i, column := range r.spread {
			state(dates[i], column, r.Text(column) != "" && r.Text(column) != "-")
		}
	}
}

// readInventory takes an empty cell for a day on which nobody counted.
func readInventory(r *rows) {
	r.eachValue(func(of pair, value dayValue, filled bool) {
		if filled {
			r.add(r.Row, events.Inventory{Site: of.site, Commodity: of.commodity, Date: value.date, Quantity: value.quantity})
		}
	})
}

type series struct {
	values       []dayValue
	errorPercent int
}

// forecasts takes an empty cell for 0, as pivot tables mean it, and gives an event for each run of
// consecutive days.
func forecasts(wrap func(events.Forecast) events.Payload) func(*rows) {
	return func(r *rows) {
		var pairs groups[pair, series]
		empty := 0
		r.eachValue(func(of pair, value dayValue, filled bool) {
			s := pairs.of(of, r.Row)
			s.values, s.errorPercent = append(s.values, value), max(s.errorPercent, int(r.wholeOrZero("error_percent")))
			if !filled {
				empty++
			}
		})
		if empty > 0 {
			r.note("empty cells count as 0 (%d of them)", empty)
		}
		for _, g := range pairs.list {
			values := g.value.values
			slices.SortFunc(values, func(a, b dayValue) int { return cmp.Compare(a.date, b.date) })
			for len(values) > 0 {
				forecast := events.Forecast{Site: g.key.site, Commodity: g.key.commodity, Start: values[0].date, ErrorPercent: g.value.errorPercent}
				for day := forecast.Start; len(values) > 0 && values[0].date == day && day-forecast.Start < events.MaxSeriesDays; day++ {
					forecast.Quantities, values = append(forecast.Quantities, values[0].quantity), values[1:]
				}
				r.add(g.row, wrap(forecast))
			}
		}
	}
}
