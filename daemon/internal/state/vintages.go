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
	// Made is the day on which the plan's run began.
	Made events.Date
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
// Of a day's plans for one date the first counts, since a later one may already know what happened.
func (s *State) noteVintages(plan Published, today events.Date) {
	for site, stocks := range s.Stocks {
		for _, stock := range stocks {
			flow := stock.Flow(s.Sites[site].Value.Kind)
			kept := slices.DeleteFunc(slices.Clone(stock.Vintages), func(v Vintage) bool {
				return v.Date > plan.Date || v.Date == plan.Date && v.Made != today
			})
			if len(flow) > 0 && (len(kept) == 0 || kept[len(kept)-1].Date < plan.Date) {
				kept = append(kept, Vintage{plan.Date, today, s.Position, flow.Quantities(plan.Date, plan.Days)})
			}
			stock.Vintages = kept[max(0, len(kept)-vintagesKept):]
		}
	}
}
