package intake

import (
	"cmp"
	"slices"

	"github.com/backhaul/backhaul/adapters/files/internal/period"
	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/adapters/files/internal/xlsx"
	"github.com/backhaul/backhaul/events"
)

// series collects the tables that give quantities by site, commodity and date.
type series struct {
	*section
	stocks groups[stock, []entry]
	// covered is the period for which the file claims to be complete under --replace.
	covered period.Span
	// neverOpen are the quantities of periods in which their site is closed throughout.
	neverOpen firstAndCount
}

type stock struct{ site, commodity string }

func (s stock) String() string { return s.site + " " + s.commodity }

// entry is the quantity of one cell.
type entry struct {
	heading  *heading
	quantity events.Decimal
	row      int32
	// errorPercent is errorNotGiven without a column for it, and errorBlank for an empty cell.
	errorPercent int32
}

const (
	errorNotGiven = -1
	errorBlank    = -2
)

func (e entry) place() sheet.Place { return sheet.Place{Table: e.heading.place.Table, Row: int(e.row)} }

func newSeries(s *section) collector { return &series{section: s} }

// isFlow tells demand and release, which are sums over time, from counts and limits, which are levels.
func (c *series) isFlow() bool {
	return c.kind.eventType == events.TypeDemand || c.kind.eventType == events.TypeRelease
}

func (c *series) read(r *rows) {
	table := &headings{rows: r, byText: map[string]*heading{}}
	var columns []*heading
	for _, column := range r.wide {
		columns = append(columns, table.ofTitle(column))
	}
	empty := 0
	for r.next() && c.count(max(1, len(columns))) {
		of := stock{r.cell("site").read(), r.cell("commodity").read()}
		row := entry{row: int32(r.Row), errorPercent: readErrorPercent(r)}
		keep := func(when *heading, quantity events.Decimal) {
			if row.heading, row.quantity = when, quantity; !r.RowFailed() {
				entries := c.stocks.of(of, r.Place(-1))
				*entries = append(*entries, row)
			}
		}
		if quantity := r.cell("quantity"); r.wide == nil && (!quantity.isBlank() || c.isFlow()) {
			keep(table.ofRow(), c.readQuantity(quantity))
		} else if r.wide == nil {
			empty++
		}
		for i, column := range r.wide {
			quantity := cell{r, column, pieces}
			if !quantity.isBlank() {
				keep(columns[i], c.readQuantity(quantity))
				continue
			}
			if empty++; c.isFlow() {
				keep(columns[i], events.Decimal{})
			}
		}
	}
	if empty > 0 && c.isFlow() {
		r.noteTable("empty cells count as 0 (%d of them)", empty)
	} else if empty > 0 && c.kind.eventType == events.TypeLimit || empty > 0 && r.wide == nil {
		r.noteTable("empty cells state nothing (%d of them)", empty)
	}
	table.resolve()
	c.cover(table)
}

func readErrorPercent(r *rows) int32 {
	switch given := r.cell("error_percent"); {
	case !r.has("error_percent"):
		return errorNotGiven
	case given.isBlank():
		return errorBlank
	default:
		return int32(given.percent())
	}
}

func (c *series) readQuantity(quantity cell) events.Decimal {
	if !c.isFlow() {
		return events.NewDecimal(quantity.whole(), 0)
	}
	value := quantity.decimal(events.MaxQuantity)
	if quantity.wide != nil && quantity.Has(quantity.column, xlsx.MergedAcross) && value != (events.Decimal{}) && !quantity.RowFailed() {
		quantity.fail("the cell is merged over several dates, so %s may be their total or the quantity of each: give each date its own cell", value)
	}
	return value
}

// dayValue is what the file says of one stock on one day.
type dayValue struct {
	entry
	date events.Date
}

// days spreads a stock's entries over their days, and returns one value for each day, in order.
func (c *series) days(of stock, entries []entry, open openDays) []dayValue {
	values := make([]dayValue, 0, len(entries))
	largestError := int32(0)
	for _, e := range entries {
		largestError = max(largestError, e.errorPercent)
	}
	for _, e := range entries {
		span := e.heading.span
		if !c.count(max(0, span.Days()-1)) {
			return nil
		}
		if e.errorPercent == errorBlank {
			e.errorPercent = largestError
		}
		for i, quantity := range c.spread(of, e, open) {
			value := dayValue{e, span.First + events.Date(i)}
			value.quantity = quantity
			values = append(values, value)
		}
	}
	slices.SortStableFunc(values, func(a, b dayValue) int { return cmp.Compare(a.date, b.date) })
	return c.mergeRepeats(of, values)
}

// spread shares a week's or a month's flow among the open days. The shares have no more decimals than
// the total, and add up to it exactly.
func (c *series) spread(of stock, e entry, open openDays) []events.Decimal {
	span := e.heading.span
	shares := slices.Repeat([]events.Decimal{e.quantity}, span.Days())
	if span.Days() <= 1 || !c.isFlow() || e.quantity == (events.Decimal{}) {
		return shares
	}
	var openOn, all []int
	for i := range shares {
		if all = append(all, i); open.isOpen(of.site, span.First+events.Date(i)) {
			openOn = append(openOn, i)
		}
	}
	if openOn == nil {
		c.neverOpen.add(e.place(), "%s is closed throughout %s", of.site, span)
		openOn = all
	}
	clear(shares)
	decimals, days := e.quantity.Decimals(), int64(len(openOn))
	total, given := e.quantity.Digits(decimals), int64(0)
	for n, i := range openOn {
		due := (2*total*int64(n+1) + days) / (2 * days)
		shares[i], given = events.NewDecimal(due-given, decimals), due
	}
	return shares
}

// mergeRepeats adds up the values of one day under --sum, and refuses them otherwise.
func (c *series) mergeRepeats(of stock, values []dayValue) []dayValue {
	merged := values[:0]
	for _, value := range values {
		if len(merged) == 0 || merged[len(merged)-1].date != value.date {
			merged = append(merged, value)
			continue
		}
		first := &merged[len(merged)-1]
		if !c.Sum {
			c.faults.Add(value.place(), "%q is in %s too: pass --sum to add such rows up, or keep one of them",
				c.kind.name+" "+of.String()+" "+value.date.String(), rowName(first.place(), value.place()))
		}
		first.quantity, first.errorPercent = first.quantity.Add(value.quantity), max(first.errorPercent, value.errorPercent)
	}
	return merged
}
