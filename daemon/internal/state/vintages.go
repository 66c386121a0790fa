package state

import (
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/forecast"
	"github.com/backhaul/backhaul/events"
)

// vintagesKept leaves room for a few plans with wrong dates beside those that are learnt from.
const vintagesKept = forecast.PastDays + 4

// Vintage is a stock's forecast as it stood when a plan was made. Plans date it, since the times of events
// need not say which day was today.
type Vintage struct {
	Date events.Date
	// Position is that of the plan's record. A later event about a day that had begun states what happened.
	Position   uint64
	Quantities []float32
}

// Quantities returns so many days of a series, with forecast.Unknown for those that it lacks.
func (s Series) Quantities(from events.Date, days int) []float32 {
	quantities := slices.Repeat([]float32{forecast.Unknown}, days)
	for _, span := range s.Touching(from, from+events.Date(days)) {
		stated := span.Forecast()
		for date := max(from, span.Start); date < min(from+events.Date(days), span.End()); date++ {
			quantities[date-from] = float32(stated.Quantity(int(date - span.Start)).Float())
		}
	}
	return quantities
}

// noteVintages replaces those of the plan's date and after, which were made for a wrong date or are out of date.
func (s *State) noteVintages(plan Published) {
	for site, stocks := range s.Stocks {
		for _, stock := range stocks {
			flow := stock.Flow(s.Sites[site].Value.Kind)
			kept := slices.DeleteFunc(slices.Clone(stock.Vintages), func(v Vintage) bool { return v.Date >= plan.Date })
			if len(flow) > 0 {
				kept = append(kept, Vintage{plan.Date, s.Position, flow.Quantities(plan.Date, plan.Days)})
			}
			stock.Vintages = kept[max(0, len(kept)-vintagesKept):]
		}
	}
}

// History returns what there is to learn from about a stock on the morning of a day. Days that a plan
// looks past before they are over, as it does with lead days, have no outcome yet.
func (s *Stock) History(kind string, moves Moves, today events.Date, days, leadDays int) *forecast.History {
	flow, h := s.Flow(kind), &forecast.History{StatedError: make([]float64, days)}
	for _, v := range s.Vintages {
		if v.Date < today && v.Date >= today-forecast.PastDays {
			h.Vintages = append(h.Vintages, forecast.Vintage{Day: int(v.Date - today), Quantities: v.Quantities})
		}
	}
	h.Vintages = append(h.Vintages, forecast.Vintage{Quantities: flow.Quantities(today, days)})
	for day := range h.StatedError {
		if _, span := flow.At(today + events.Date(day)); span != nil {
			h.StatedError[day] = float64(span.ErrorPercent) / 100
		}
	}
	first := today - forecast.PastDays
	stated := flow.Quantities(first, forecast.PastDays)
	for day := range h.Actuals {
		h.Actuals[day] = forecast.Unknown
		if s.restated(flow, first+events.Date(day), leadDays) {
			h.Actuals[day] = float64(stated[day])
		}
	}
	counts := s.Counts.Touching(first, today+1)
	for i := 1; i < len(counts); i++ {
		from, to := counts[i-1].Start-first, counts[i].Start-first
		reconcile(kind, moves, &counts[i-1], &counts[i], stated[from:to], h.Actuals[from:to], h.Continued[from:to])
	}
	return h
}

// restated reports whether a day's quantity came after a plan that was made on that day or later.
func (s *Stock) restated(flow Series, date events.Date, leadDays int) bool {
	_, span := flow.At(date)
	after := slices.IndexFunc(s.Vintages, func(v Vintage) bool { return v.Date >= date+events.Date(leadDays) })
	return span != nil && after >= 0 && span.Position > s.Vintages[after].Position
}

// reconcile sets the outcomes of the days between two counts, unless they were restated and agree with the
// counts. The total that the counts show is spread over the days in proportion to their quantities.
func reconcile(kind string, moves Moves, from, to *Span, stated []float32, actuals []float64, continued []bool) {
	if slices.Contains(stated, forecast.Unknown) {
		return
	}
	level, ranOut := float64(from.Quantities[0]), false
	var total float64
	for day, quantity := range stated {
		move, change := moves[from.Start+events.Date(day)], float64(quantity)
		if kind != events.Depot {
			change, ranOut = -min(change, level), ranOut || change > level
		}
		level, total = level+change+float64(move.In-move.Out), total+float64(quantity)
	}
	surplus := float64(to.Quantities[0]) - level
	// A customer that ran out shows how much it used, but not how much it needed.
	if ranOut || surplus > -1 && surplus < 1 && !slices.Contains(actuals, forecast.Unknown) {
		return
	}
	actual := total + surplus
	if kind != events.Depot {
		actual = total - surplus
	}
	for day, quantity := range stated {
		actuals[day], continued[day] = max(0, actual)/float64(len(stated)), day < len(stated)-1
		if total > 0 {
			actuals[day] = max(0, actual) * float64(quantity) / total
		}
	}
}
