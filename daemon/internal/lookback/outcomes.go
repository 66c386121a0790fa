package lookback

import (
	"math"

	"github.com/backhaul/backhaul/daemon/internal/forecast"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
)

// A state holds 28 days of forecasts. So one that is taken ReportDays after a span of SpanDays still has
// all of that span, and the late reports and the weekly counts on it too.
const (
	SpanDays   = 14
	ReportDays = 7
)

// Hindsight is what a state knows of the days before one of them.
type Hindsight struct {
	state     *state.State
	today     events.Date
	journeys  []state.Journey
	traffic   map[state.Key]state.Moves
	leadDays  int
	histories map[state.Key]*forecast.History
}

// NewHindsight looks back from the morning of a day. It keeps the state, which must not change.
func NewHindsight(s *state.State, today events.Date, rules state.Execution) *Hindsight {
	journeys := s.Journeys(today, rules)
	return &Hindsight{s, today, journeys, state.Traffic(journeys), rules.LeadDays, map[state.Key]*forecast.History{}}
}

// Flow is a stock's demand or release on a day.
type Flow struct {
	// Actual is what a restated day or two counts show, if Observed. Otherwise it is the last forecast.
	Actual   int64
	Observed bool
	// Forecast is what that day's plan was made on, if Forecasted.
	Forecast   float64
	Forecasted bool
}

// Flow returns what is known of a stock's demand or release on one of the last 28 days.
func (h *Hindsight) Flow(key state.Key, date events.Date) (flow Flow) {
	stock, kind := h.state.Stocks[key.Site][key.Commodity], h.state.Sites[key.Site].Value.Kind
	day := int(date - h.today)
	if stock == nil || day >= 0 || day < -forecast.PastDays {
		return flow
	}
	if h.histories[key] == nil {
		h.histories[key] = stock.History(kind, h.traffic[key], h.today, 1, h.leadDays)
	}
	history, stated := h.histories[key], stock.Flow(kind).Quantities(h.today-forecast.PastDays, forecast.PastDays)
	// Rounding the running total keeps the total of fractional days.
	var total float64
	for i, actual := range history.Actuals[:forecast.PastDays+day+1] {
		if flow.Observed = actual != forecast.Unknown; !flow.Observed {
			actual = max(0, float64(stated[i]))
		}
		flow.Actual, total = int64(math.Round(total+actual)-math.Round(total)), total+actual
	}
	for _, v := range history.Vintages {
		if lead := day - v.Day; lead >= 0 && lead < len(v.Quantities) && v.Quantities[lead] != forecast.Unknown {
			flow.Forecast, flow.Forecasted = float64(v.Quantities[lead]), true
		}
	}
	return flow
}

// play returns a stock's level on the evening of a day, and the demand that it left unmet.
func (h *Hindsight) play(key state.Key, depot bool, date events.Date) (evening, short int64) {
	stock := h.state.Stocks[key.Site][key.Commodity]
	if stock == nil {
		return 0, 0
	}
	kind, moves := h.state.Sites[key.Site].Value.Kind, h.traffic[key]
	level, flow := stock.Opening(kind, moves, date).Level, h.Flow(key, date).Actual
	if !depot {
		short = max(0, flow-level)
		flow = short - flow
	}
	return max(0, level+flow-moves[date].Out) + moves[date].In, short
}
