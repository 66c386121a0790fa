package horizon

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

func (c *cutter) stock(site events.Site, commodity string) planner.Stock {
	key := state.Key{Site: site.Code, Commodity: commodity}
	known := c.state.Stocks[site.Code][commodity]
	if known == nil {
		return planner.Stock{}
	}
	usage, moves := known.Usage.Value, c.traffic[key]
	opening := known.Opening(site.Kind, moves, c.Date)
	stock := planner.Stock{Initial: opening.Level, Flow: c.flow(site, known.Flow(site.Kind), opening.Remainder)}
	if outlook := c.outlooks[key]; outlook != nil {
		stock.Flow = c.correct(site, known.Flow(site.Kind), outlook, stock.Flow)
	}
	stock.Limit = c.series(func(date events.Date) int64 { return limitOn(known, date) })
	if site.Kind == events.Depot {
		opening.Overdrawn += c.unload(&stock, moves)
	} else {
		stock.Used = known.Usage.Known() && !usage.Discontinued
		stock.Arrivals = c.series(func(date events.Date) int64 { return moves[date].In })
		c.expectLateTruck(key, known, &stock)
	}
	if capVolume(&stock) {
		c.warnOfStock(WarnCapped, key, "stock and flows add up to more than %d and were cut to that", planner.MaxQuantity)
	}
	c.reviewStock(site, key, known, opening)
	c.noteSources(site, key, known)
	return stock
}

func limitOn(known *state.Stock, date events.Date) int64 {
	if limit, span := known.Limit.At(date); span != nil {
		return limit
	}
	return known.Usage.Value.Limit
}

func (c *cutter) series(at func(events.Date) int64) planner.Series {
	series := make(planner.Series, c.Instance.Days)
	for day := range series {
		series[day] = at(c.Date + events.Date(day))
	}
	if series.IsZero() {
		return nil
	}
	return series
}

// flow returns a forecast in whole units. Version 1 raised a customer's demand by its safety stock, which
// grows with the standard deviation of the demand so far.
func (c *cutter) flow(site events.Site, forecast state.Series, remainder events.Decimal) planner.Series {
	var variance float64
	var held int64
	return c.series(func(date events.Date) int64 {
		quantity, span := forecast.WholeUnits(date, &remainder)
		if span == nil || !exists(site, date) {
			return 0
		}
		if site.Kind == events.Depot || c.rules.Version >= 2 {
			return quantity
		}
		// The error is that of the forecast, not of the whole units that it was rounded to.
		deviation := span.Forecast().Quantity(int(date-span.Start)).Float() * float64(span.ErrorPercent) / 100
		variance += float64(deviation * deviation) // The conversion forbids fusing, which differs by processor.
		added := int64(math.Round(math.Sqrt(variance)*float64(c.rules.SafetyPercent)/100)) - held
		held += added
		return quantity + added
	})
}

// unload takes from a depot what trucks reported for today or later have loaded, from the latest
// releases first. It returns what was not there.
func (c *cutter) unload(stock *planner.Stock, moves state.Moves) (overdrawn int64) {
	for day := range c.Instance.Days {
		owed := moves[c.Date+events.Date(day)].Out
		for earlier := day; earlier >= 0 && owed > 0 && stock.Flow != nil; earlier-- {
			taken := min(owed, stock.Flow[earlier])
			stock.Flow[earlier] -= taken
			owed -= taken
		}
		taken := min(owed, stock.Initial)
		stock.Initial -= taken
		overdrawn += owed - taken
	}
	return overdrawn
}

// capVolume keeps one absurd figure from stopping the whole network's run.
func capVolume(stock *planner.Stock) (capped bool) {
	room := int64(planner.MaxQuantity)
	fit := func(quantity *int64) {
		capped = capped || *quantity > room
		*quantity = min(*quantity, room)
		room -= *quantity
	}
	fit(&stock.Initial)
	for _, series := range []planner.Series{stock.Arrivals, stock.Flow} {
		for day := range series {
			fit(&series[day])
		}
	}
	return capped
}

func (c *cutter) noteSources(site events.Site, key state.Key, known *state.Stock) {
	var positions []uint64
	if known.Usage.Known() {
		positions = append(positions, known.Usage.Position)
	}
	if count := known.LastCount(c.Date); count != nil {
		positions = append(positions, count.Position)
	}
	for _, series := range []state.Series{known.Flow(site.Kind), known.Limit} {
		for _, span := range series.Touching(c.Date, c.end) {
			positions = append(positions, span.Position)
		}
	}
	slices.Sort(positions)
	c.Sources[key] = slices.Compact(positions)
}
