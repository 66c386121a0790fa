package simulation

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// forecasts is what the ERP sends one night: yesterday's true flows or this morning's counts, and the
// coming days' flows with errors.
func (w *world) forecasts(today int) (payloads []events.Payload) {
	options := w.options
	first, end := max(0, today-1), today+cmp.Or(options.ForecastDays, options.Settings.HorizonDays)
	if options.Counts {
		first = today
	}
	w.eachStock(func(vertex, m int, stock *planner.Stock) {
		series := func(quantity func(day int) int64) events.Forecast {
			forecast := events.Forecast{Site: w.codes[vertex], Commodity: w.in.Commodities[m].Code, Start: firstDate + events.Date(first)}
			for day := first; day < end; day++ {
				forecast.Quantities = append(forecast.Quantities, quantity(day))
			}
			return forecast
		}
		if stock.Flow.IsZero() && stock.Initial == 0 && !stock.Used {
			return
		}
		if slices.ContainsFunc(stock.Limit, func(limit int64) bool { return limit != stock.Limit[0] }) {
			payloads = append(payloads, events.Limit(series(func(day int) int64 { return stock.Limit[day%w.in.Days] })))
		}
		flow := series(func(day int) int64 { return w.foreseen(vertex, m, today, day) })
		flow.ErrorPercent = options.ErrorPercent
		if options.Counts {
			payloads = append(payloads, events.Inventory{Site: flow.Site, Commodity: flow.Commodity, Date: flow.Start, Quantity: w.stock[vertex][m]})
		}
		if w.isDepot(vertex) {
			payloads = append(payloads, events.Release(flow))
		} else {
			payloads = append(payloads, events.Demand(flow))
		}
	})
	return append(payloads, w.calendars(today, max(end, today+options.Settings.HorizonDays))...)
}

// The revisions of an error count from 0, so other draws take numbers that no revision reaches.
const (
	biasDraw = 1<<20 - 1 - iota
	lateDraw
	shrinkingDraw
)

// draw returns random numbers that depend on the seed and the arguments alone, so that runs with other
// settings meet the same forecasts.
func (w *world) draw(vertex, m, day, revision int) *rand.Rand {
	const golden = 0x9E3779B97F4A7C15
	key := uint64(vertex)<<48 | uint64(m)<<40 | uint64(day)<<20 | uint64(revision)
	return rand.New(rand.NewPCG((w.options.Seed^key)*golden, key*golden))
}

// foreseen returns one night's forecast for a day. Rounding is random, so that it adds no bias.
func (w *world) foreseen(vertex, m, today, day int) int64 {
	options, truth := &w.options, w.sites[vertex].Stocks[m].Flow.At(day%w.in.Days)
	if day < today || truth == 0 || options.ErrorPercent == 0 && options.BiasPercent == 0 {
		return truth
	}
	var deviations, rounding float64
	if options.ErrorDays == 0 {
		random := w.draw(vertex, m, day, (today+vertex+m)/max(1, options.ReviseEvery))
		deviations, rounding = random.NormFloat64(), random.Float64()
	} else {
		random := w.draw(vertex, m, day, shrinkingDraw)
		rounding = random.Float64()
		for range min(day-today+1, options.ErrorDays) {
			deviations += random.NormFloat64() / math.Sqrt(float64(options.ErrorDays))
		}
	}
	bias := w.draw(vertex, m, 0, biasDraw).NormFloat64() * float64(options.BiasPercent) / 100
	wrong := float64(truth) * (1 + deviations*float64(options.ErrorPercent)/100) * max(0, 1+bias)
	return int64(min(max(0, math.Floor(wrong+rounding)), events.MaxQuantity))
}

func (w *world) calendars(today, end int) (payloads []events.Payload) {
	for vertex, site := range w.sites {
		if site.Closed == nil {
			continue
		}
		calendar := events.Calendar{Site: w.codes[vertex]}
		for day := today; day < end; day++ {
			if site.ClosedOn(day % w.in.Days) {
				calendar.ClosedDates = append(calendar.ClosedDates, firstDate+events.Date(day))
			}
		}
		payloads = append(payloads, calendar)
	}
	return payloads
}
