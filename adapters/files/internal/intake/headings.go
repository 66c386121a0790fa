package intake

import (
	"cmp"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/period"
	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/adapters/files/internal/xlsx"
	"github.com/backhaul/backhaul/events"
)

// heading is a date, a week or a month as one table writes it, in a title or in any number of cells.
type heading struct {
	label period.Label
	// place is where it is first written.
	place sheet.Place
	// span is empty until the whole table has been read, and if the heading has a fault.
	span period.Span
}

// headings reads those of one table.
type headings struct {
	*rows
	list   []*heading
	byText map[string]*heading
}

// ofTitle reads the title of a column, while the cursor is on the header.
func (h *headings) ofTitle(column int) *heading {
	found := h.parse(cell{h.rows, column, day}, h.titles.texts[column], "")
	// Messages then name the column by its date, however the workbook stores it.
	if _, isSerial := sheet.Digits(h.Header[column]); isSerial && found.label.Date != 0 {
		h.Header[column] = found.label.Date.String()
		found.place.Title = h.Header[column]
	}
	return found
}

// ofRow reads the date, the week or the month of the current row.
func (h *headings) ofRow() *heading {
	written, unit := h.cell("date"), period.Unit("")
	if h.has("week") {
		written, unit = h.cell("week"), period.Week
	} else if h.has("month") {
		written, unit = h.cell("month"), period.Month
	}
	text := written.text()
	if year := h.cell("year").text(); year != "" && !sheet.LooksLikeDate(text) && !strings.Contains(text, year) {
		text += " " + year
	}
	if found := h.byText[text]; found != nil {
		return found
	}
	found := h.parse(written, text, unit)
	if found.label != (period.Label{}) {
		h.byText[strings.Clone(text)] = found
	}
	return found
}

func (h *headings) parse(c cell, text string, unit period.Unit) *heading {
	label, isNamed := period.Parse(text, unit)
	if !isNamed {
		if c.Has(c.column, xlsx.Month) {
			unit = cmp.Or(unit, period.Month)
		}
		label = period.Label{Text: text, Unit: unit, Date: c.DateIn(c.column, text, &c.order)}
	}
	if isNamed && h.kind.eventType == events.TypeInventory {
		c.fail("%s is a week or a month, but a count needs its day", sheet.Quote(text))
		return &heading{}
	}
	if !isNamed && label.Date == 0 {
		return &heading{}
	}
	h.list = append(h.list, &heading{label: label, place: c.Place(c.column)})
	return h.list[len(h.list)-1]
}

// resolve gives each heading its days, once the whole table has been read.
func (h *headings) resolve() {
	context := period.Context{Today: h.Today, Chosen: h.Period, InColumns: h.wide != nil}
	switch h.kind.eventType {
	case events.TypeInventory:
		context.Chosen = period.Day
	case events.TypeLimit:
		// A limit that changes each Monday is as likely as one for each week, and neither is spread.
		context.OnlyNamed = true
	}
	labels := make([]period.Label, len(h.list))
	for i, found := range h.list {
		labels[i] = found.label
	}
	spans, question := period.Resolve(labels, context)
	if question != nil {
		h.faults.Add(h.list[question.Label].place, "%s", question.Text)
		return
	}
	for i, found := range h.list {
		found.span = spans[i]
	}
	if h.wide != nil {
		h.checkOverlaps()
	}
	if unit := period.Spacing(labels); (h.wide == nil || context.OnlyNamed) && context.Chosen == "" && unit != period.Day {
		h.noteTable("the dates are a %s apart, and each was read as a single day; if each stands for its %[1]s, pass --period %[1]s", unit)
	}
	h.notePeriods()
	h.noteMixedDates()
	h.noteDistantDates()
}

// checkOverlaps refuses a second column for a day, such as a week's total after its days.
func (h *headings) checkOverlaps() {
	sorted := slices.SortedStableFunc(slices.Values(h.list), func(a, b *heading) int {
		return cmp.Or(cmp.Compare(a.span.First, b.span.First), cmp.Compare(b.span.End, a.span.End))
	})
	for i, longer := 1, 0; i < len(sorted); i++ {
		first, second := sorted[longer], sorted[i]
		switch {
		case second.span.First >= first.span.End:
			longer = i
			continue
		case first.span == second.span:
			h.faults.Add(second.place, "two columns have this date")
		default:
			h.faults.Add(first.place, "this column covers %s, and so does part of it in %s: leave one out, as with --column %q",
				first.span, sheet.Quote(second.place.Title), first.place.Title+"=")
		}
		second.span = period.Span{}
	}
}

func (h *headings) notePeriods() {
	i := slices.IndexFunc(h.list, func(found *heading) bool { return found.span.Days() > 1 })
	if i < 0 {
		return
	}
	first, effect, remedy := h.list[i], "is spread evenly over the days on which its site is open", ""
	if h.kind.eventType == events.TypeLimit {
		effect = "holds on each of those days"
	}
	if first.label.Date != 0 && h.Period == "" {
		remedy = "; if the dates are single days, pass --period day"
	}
	h.noteTable("read weeks or months, such as %s for %s, and each quantity %s%s", sheet.Quote(first.label.Text), first.span, effect, remedy)
}

// noteMixedDates points to what a spreadsheet program does with 11/01/2027 when it expects the month
// first: it makes a date of it in November, and leaves 13/01/2027 as text.
func (h *headings) noteMixedDates() {
	isText := func(found *heading) bool { return found.label.Date != 0 && strings.Contains(found.label.Text, "/") }
	i := slices.IndexFunc(h.list, func(found *heading) bool {
		date := found.label.Date.Time()
		return found.label.Text == found.label.Date.String() && date.Day() <= 12 && date.Day() != int(date.Month())
	})
	if h.Tab != "" && i >= 0 && slices.ContainsFunc(h.list, isText) {
		h.note(h.list[i].place, "some dates are text and others are date cells, so the spreadsheet may have swapped day and month in %s", h.list[i].label.Date)
	}
}

// Dates more than so many days before or after the horizon are pointed out.
const (
	usualDaysBefore = 21
	usualDaysAfter  = 90
)

func (h *headings) noteDistantDates() {
	if h.HorizonDays == 0 {
		return
	}
	horizon := h.horizon()
	var early, late firstAndCount
	for _, found := range h.list {
		switch span := found.span; {
		case span.Days() == 0:
		case span.End <= horizon.First-usualDaysBefore:
			early.add(found.place, "%s", span)
		case span.First >= horizon.End+usualDaysAfter:
			late.add(found.place, "%s", span)
		}
	}
	const advice = "%s lies far %s the horizon, which is %s; check the year, and the order of day and month"
	if early.count > 0 {
		h.note(early.place, advice, early, "before", horizon)
	}
	if late.count > 0 {
		h.note(late.place, advice, late, "beyond", horizon)
	}
}

func (u *upload) horizon() period.Span {
	return period.Span{First: u.Today, End: u.Today + events.Date(u.HorizonDays)}
}
