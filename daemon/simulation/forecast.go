package simulation

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// forecasts is what the ERP sends one night: yesterday's true flows, and the horizon's with errors.
func (w *world) forecasts(today int, options Options) (payloads []events.Payload) {
	first, end := max(0, today-1), today+options.Settings.HorizonDays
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
		flow := series(func(day int) int64 { return w.foreseen(vertex, m, today, day, options) })
		if flow.ErrorPercent = options.ErrorPercent; w.isDepot(vertex) {
			payloads = append(payloads, events.Release(flow))
		} else {
			payloads = append(payloads, events.Demand(flow))
		}
	})
	return append(payloads, w.calendars(today, end)...)
}

// foreseen draws an error that depends on the seed, the stock, the day and the revision alone, so
// that runs with other settings meet the same forecasts. Rounding is random, to stay unbiased.
func (w *world) foreseen(vertex, m, today, day int, options Options) int64 {
	truth := w.sites[vertex].Stocks[m].Flow.At(day % w.in.Days)
	if day < today || truth == 0 || options.ErrorPercent == 0 {
		return truth
	}
	revision := (today + vertex + m) / max(1, options.ReviseEvery)
	const golden = 0x9E3779B97F4A7C15
	draw := uint64(vertex)<<48 | uint64(m)<<40 | uint64(day)<<20 | uint64(revision)
	random := rand.New(rand.NewPCG((options.Seed^draw)*golden, draw*golden))
	wrong := float64(truth) * (1 + random.NormFloat64()*float64(options.ErrorPercent)/100)
	return int64(min(max(0, math.Floor(wrong+random.Float64())), events.MaxQuantity))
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
