package state

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/forecast"
	"github.com/backhaul/backhaul/events"
)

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
	h.ForgetRepeats()
	counts := s.Counts.Touching(first, today+1)
	totals := make([]float64, len(counts))
	for i := 1; i < len(counts); i++ {
		totals[i] = flowBetween(kind, moves, &counts[i-1], &counts[i])
	}
	for i := 1; i < len(counts); i++ {
		// A flow below zero shows a wrong count or a misdated truck, which spoils the period before or after too.
		if slices.Min(totals[i-1:min(i+2, len(totals))]) >= 0 {
			from, to := counts[i-1].Start-first, counts[i].Start-first
			reconcile(kind, moves, &counts[i-1], totals[i], stated[from:to], h.Actuals[from:to], h.Continued[from:to])
		}
	}
	return h
}

// restated reports whether a day's quantity came after a plan that was made on that day or later.
func (s *Stock) restated(flow Series, date events.Date, leadDays int) bool {
	_, span := flow.At(date)
	after := slices.IndexFunc(s.Vintages, func(v Vintage) bool { return v.Date >= date+events.Date(leadDays) })
	return span != nil && after >= 0 && span.Position > s.Vintages[after].Position
}

// flowBetween returns the total demand or release that two counts and the trucks between them show.
func flowBetween(kind string, moves Moves, from, to *Span) float64 {
	gained := to.Quantities[0] - from.Quantities[0]
	for date := from.Start; date < to.Start; date++ {
		gained += moves[date].Out - moves[date].In
	}
	if kind == events.Depot {
		return float64(gained)
	}
	return float64(-gained)
}

// reconcile sets the outcomes of the days after a count, unless they were restated and agree with the total
// that the next count shows. That total is spread over the days in proportion to their quantities.
func reconcile(kind string, moves Moves, count *Span, actual float64, stated []float32, actuals []float64, continued []bool) {
	level, total := float64(count.Quantities[0]), 0.0
	for day, quantity := range stated {
		// A customer that ran out shows how much it used, but not how much it needed.
		if quantity == forecast.Unknown || kind != events.Depot && float64(quantity) > level {
			return
		}
		level, total = level-float64(quantity)+float64(moves[count.Start+events.Date(day)].In), total+float64(quantity)
	}
	if math.Abs(actual-total) < 1 && !slices.Contains(actuals, forecast.Unknown) {
		return
	}
	for day, quantity := range stated {
		actuals[day], continued[day] = actual/float64(len(stated)), day < len(stated)-1
		if total > 0 {
			actuals[day] = actual * float64(quantity) / total
		}
	}
}
