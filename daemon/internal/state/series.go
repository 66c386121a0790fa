package state

import (
	"slices"
	"sort"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
)

// Series holds the newest quantity for each day, as spans in order of date that do not overlap.
type Series []Span

// Span is a run of days on which one event is the newest.
type Span struct {
	Stamp
	Start        events.Date
	Quantities   []int64
	ErrorPercent int
	// ExactQuantities is set if the event had decimals. Quantities are then rounded.
	ExactQuantities []events.Decimal `json:",omitempty"`
}

// Forecast restates the span as the data of an event, without its site and commodity.
func (s Span) Forecast() events.Forecast {
	return events.Forecast{Start: s.Start, Quantities: s.Quantities, ExactQuantities: s.ExactQuantities, ErrorPercent: s.ErrorPercent}
}

// End is the day after the span.
func (s Span) End() events.Date { return s.Start + events.Date(len(s.Quantities)) }

// between cuts a span down to the days from <= day < to. It copies, so that the rest can be freed.
func (s Span) between(from, to events.Date) Span {
	from, to = max(from, s.Start), min(to, s.End())
	switch {
	case from >= to:
		s.Quantities = nil
	case from != s.Start || to != s.End():
		if s.ExactQuantities != nil {
			s.ExactQuantities = slices.Clone(s.ExactQuantities[from-s.Start : to-s.Start])
		}
		s.Start, s.Quantities = from, slices.Clone(s.Quantities[from-s.Start:to-s.Start])
	}
	return s
}

func (s Series) overlap(from, to events.Date) (first, end int) {
	first = sort.Search(len(s), func(i int) bool { return s[i].End() > from })
	end = sort.Search(len(s), func(i int) bool { return s[i].Start >= to })
	return first, max(first, end)
}

// Touching returns the spans that hold any of the days from <= day < to.
func (s Series) Touching(from, to events.Date) Series {
	first, end := s.overlap(from, to)
	return s[first:end]
}

// At returns a day's quantity, and the span that holds it, if any.
func (s Series) At(date events.Date) (int64, *Span) {
	if spans := s.Touching(date, date+1); len(spans) > 0 {
		return spans[0].Quantities[date-spans[0].Start], &spans[0]
	}
	return 0, nil
}

// WholeUnits returns a day's quantity in whole units, and the span that holds it, if any. Called for
// consecutive days with one remainder, it keeps the running total of fractions.
func (s Series) WholeUnits(date events.Date, remainder *events.Decimal) (int64, *Span) {
	quantity, span := s.At(date)
	if span != nil && span.ExactQuantities != nil {
		quantity = units.WholeUnits(span.ExactQuantities[date-span.Start], remainder)
	}
	return quantity, span
}

func (s *Series) offer(span Span) {
	if len(span.Quantities) == 0 {
		return
	}
	first, end := s.overlap(span.Start, span.End())
	var before, after Series
	next := span.Start
	for _, old := range (*s)[first:end] {
		if old.compare(span.Stamp) > 0 {
			before = before.with(span.between(next, old.Start)).with(old)
			next = old.End()
		} else {
			before = before.with(old.between(old.Start, span.Start))
			after = after.with(old.between(span.End(), old.End()))
		}
	}
	*s = slices.Replace(*s, first, end, append(before.with(span.between(next, span.End())), after...)...)
}

func (s Series) with(span Span) Series {
	if len(span.Quantities) == 0 {
		return s
	}
	return append(s, span)
}

func (s *Series) forgetBefore(date events.Date) {
	first, _ := s.overlap(date, date)
	*s = slices.Delete(*s, 0, first)
	if len(*s) == 0 {
		*s = nil
		return
	}
	(*s)[0] = (*s)[0].between(date, (*s)[0].End())
}
