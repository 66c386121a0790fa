package intake

import (
	"cmp"
	"slices"

	"github.com/backhaul/backhaul/adapters/files/internal/period"
	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// The sites for which --replace makes a file the whole truth.
const (
	// ReplaceSites means those that the file names, so that one supplier's file cannot erase the others.
	ReplaceSites = "sites"
	// ReplaceAll means every site.
	ReplaceAll = "all"
)

// cover extends the file's period by a table's. Columns state their period. A list of rows does not,
// and an order may have moved to it from any day, so it covers the horizon as well as its own dates.
func (c *series) cover(table *headings) {
	for _, found := range table.list {
		c.covered = union(c.covered, found.span)
	}
	if table.wide == nil && len(table.list) > 0 {
		c.covered = union(c.covered, c.horizon())
	}
}

func union(a, b period.Span) period.Span {
	if a.Days() == 0 || b.Days() == 0 {
		return cmp.Or(a, b)
	}
	return period.Span{First: min(a.First, b.First), End: max(a.End, b.End)}
}

// replacement sets to 0 the quantities in force that the file does not repeat.
type replacement struct {
	*series
	active             bool
	cleared, elsewhere firstAndCount
}

// newReplacement adds to the file's stocks those that it clears without naming them.
func (c *series) newReplacement(inForce *groups[stock, history]) *replacement {
	r := &replacement{series: c, active: c.Replace != "" && c.isFlow()}
	if !r.active {
		return r
	}
	named := map[string]bool{}
	for _, g := range c.stocks.list {
		named[g.key.site] = true
	}
	for _, g := range inForce.list {
		switch {
		case len(r.datesInForce(g.value)) == 0:
		case named[g.key.site] || c.Replace == ReplaceAll:
			c.stocks.of(g.key, g.place)
		default:
			r.elsewhere.add(g.place, "%s", g.key)
		}
	}
	return r
}

// datesInForce returns the days of the file's period that have a quantity other than 0.
func (r *replacement) datesInForce(known history) (dates []events.Date) {
	for _, forecast := range known {
		for i := range forecast.Quantities {
			date := forecast.Start + events.Date(i)
			if date >= r.covered.First && date < r.covered.End && forecast.Quantity(i) != (events.Decimal{}) {
				dates = append(dates, date)
			}
		}
	}
	return dates
}

// clear returns a stock's values with the zeros added, still in order of date.
func (r *replacement) clear(of stock, values []dayValue, known history) []dayValue {
	if !r.active {
		return values
	}
	stated := values
	for _, date := range r.datesInForce(known) {
		if _, repeated := slices.BinarySearchFunc(stated, date, func(v dayValue, date events.Date) int { return cmp.Compare(v.date, date) }); !repeated {
			values = append(values, dayValue{entry{errorPercent: errorNotGiven}, date})
			quantity, _ := known.at(date)
			r.cleared.add(sheet.Place{}, "%s for %s on %s", quantity.value, of, date)
		}
	}
	slices.SortFunc(values, func(a, b dayValue) int { return cmp.Compare(a.date, b.date) })
	return values
}

func (r *replacement) note() {
	if !r.active {
		return
	}
	file, outcome := sheet.Place{Table: r.name}, "which removes nothing"
	if r.cleared.count > 0 {
		outcome = "which removes " + r.cleared.String()
	}
	r.upload.note(file, "replaces the %s of %s, %s", r.kind.name, r.covered, outcome)
	if r.elsewhere.count > 0 {
		r.upload.note(file, "the %s of %s stays, as the file does not name the site; to remove it too, pass --replace=all", r.kind.name, r.elsewhere)
	}
}
