package intake

import (
	"slices"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// layout is where a kind's columns are in one header.
type layout struct {
	kind   *kind
	titles *titles
	// columns holds those that the header has, by name, and titleUnits the units in their titles.
	columns    map[string]int
	titleUnits map[string]string
	// wide are the columns of a table that has one for each period, or for each destination.
	wide []int
	// missing are the columns that a new thing needs and the header lacks.
	missing []string
	// certain says that the titles alone tell the kind.
	certain bool
}

func (k *kind) match(t *titles) *layout {
	l := &layout{kind: k, titles: t, columns: map[string]int{}, titleUnits: map[string]string{}, certain: !k.isDated()}
	for _, c := range k.columns {
		wanted := slices.Concat([]string{sheet.Key(c.name)}, c.titles)
		if c.titles == nil {
			wanted = append(wanted, otherTitles[c.name]...)
		}
		if c.name == "quantity" {
			wanted = slices.Concat(wanted, k.quantityTitles, foreignQuantityTitles)
		}
		column, title, unit := t.find(wanted, c.measure)
		if column >= 0 && !l.uses(column) {
			l.columns[c.name], l.titleUnits[c.name] = column, unit
			l.certain = l.certain || c.name == "quantity" && slices.Contains(k.quantityTitles, title)
		}
	}
	l.missing = slices.DeleteFunc(k.names(expected), l.has)
	switch {
	case k.isDated():
		l.matchPeriods()
	case k.eventType == events.TypeLanes:
		l.matchMatrix()
	case k.eventType == events.TypeDock && l.has("vehicles"):
		l.supply("max_trucks")
	}
	return l
}

// matchPeriods lets a column of weeks or months stand for the date, or a column for each period stand
// for both the date and the quantity.
func (l *layout) matchPeriods() {
	switch {
	case l.has("date"):
		l.drop("week", "month", "year")
	case l.has("week"):
		l.drop("month")
		l.supply("date")
	case l.has("month"):
		l.supply("date")
	}
	noDate, noQuantity := slices.Contains(l.missing, "date"), slices.Contains(l.missing, "quantity")
	hasPeriods := len(l.titles.periods) > 0
	if !hasPeriods && (!noDate || !noQuantity) || !noDate && !noQuantity {
		return
	}
	// Any title with a digit or a formula is taken for a period, so that one that is misspelt is refused rather than ignored.
	l.widen(func(column int, title string) bool {
		return strings.ContainsAny(title, "0123456789=") || slices.Contains(l.titles.periods, column)
	})
	if l.wide != nil {
		l.drop("date", "quantity", "week", "month", "year")
		l.supply("date", "quantity")
		l.certain = false
	}
}

// matchMatrix takes a header of destinations, with the origins below its corner.
func (l *layout) matchMatrix() {
	texts := l.titles.texts
	corner := slices.IndexFunc(texts, func(title string) bool { return title != "" })
	// The French and Spanish "a" is a title for "to", but it may also be a site's code.
	if l.has("to") && sheet.Key(texts[l.columns["to"]]) == "a" && !l.has("km") && !l.has("hours") {
		l.drop("to")
	}
	isList := slices.ContainsFunc([]string{"to", "km", "hours"}, func(name string) bool { return l.has(name) && l.columns[name] != corner })
	if corner < 0 || isList {
		return
	}
	if l.has("from") {
		corner = l.columns["from"]
	} else if !l.uses(corner) && !slices.Contains(matrixCorners, sheet.Key(texts[corner])) {
		corner--
	}
	if corner < 0 {
		return
	}
	l.columns, l.missing, l.certain = map[string]int{"from": corner}, nil, false
	l.widen(func(_ int, title string) bool { return title != "" })
	// One word beside an empty cell is a title above the table.
	if len(l.wide) < 2 {
		l.missing = []string{"to", "km"}
	}
}

func (l *layout) widen(fits func(column int, title string) bool) {
	for column, title := range l.titles.texts {
		if fits(column, title) && !mentionsTotal(title) && !l.uses(column) {
			l.wide = append(l.wide, column)
		}
	}
}

func (l *layout) drop(names ...string) {
	for _, name := range names {
		delete(l.columns, name)
	}
}

func (l *layout) supply(names ...string) {
	l.missing = slices.DeleteFunc(l.missing, func(name string) bool { return slices.Contains(names, name) })
}

func (l *layout) has(name string) bool {
	_, found := l.columns[name]
	return found
}

func (l *layout) uses(column int) bool {
	for _, used := range l.columns {
		if used == column {
			return true
		}
	}
	_, isWide := slices.BinarySearch(l.wide, column)
	return isWide
}

// weight counts the needed columns that the header really has. Columns of periods count only if one is
// a period, since any note with a digit in it passes for one.
func (l *layout) weight() int {
	weight := len(l.kind.names(expected)) - len(l.missing)
	if l.kind.isDated() && l.wide != nil && len(l.titles.periods) == 0 {
		weight -= 2
	}
	return weight
}

// isUpdate reports whether the header, though incomplete, has all it takes to change things that exist.
func (l *layout) isUpdate() bool {
	keys := l.kind.names(key)
	return !l.kind.isDated() && len(l.missing) > 0 && len(l.columns) > len(keys) &&
		!slices.ContainsFunc(keys, func(name string) bool { return !l.has(name) })
}

// ignored lists the titles of the columns that play no part, so that a misspelt one is noticed.
func (l *layout) ignored() (titles []string) {
	for column, title := range l.titles.texts {
		if title != "" && !l.uses(column) {
			titles = append(titles, title)
		}
	}
	return titles
}
