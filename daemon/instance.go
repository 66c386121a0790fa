package daemon

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// InstanceEvents states a valid instance as events sent at one time, with day 0 on start. The plan for
// that date has the instance's indices and costs, if Settings.WaitForClosed is as in the instance.
func InstanceEvents(in *planner.Instance, start events.Date, at time.Time) ([]events.Event, error) {
	if err := units.CheckStatable(in); err != nil {
		return nil, err
	}
	payloads := slices.Concat([]events.Payload{tariffOf(in)}, bansOf(in, start))
	for m, commodity := range in.Commodities {
		definition := events.Commodity{Code: commodity.Code, Position: m + 1, Weight: units.Weight(in.Scale, commodity.Weight)}
		definition.Length, definition.ExactLength = units.Length(in.Scale, commodity.Length).Split()
		payloads = append(payloads, definition)
	}
	payloads = append(payloads, vehicleEvents(in)...)
	sites, codes := slices.Concat(in.Depots, in.Customers), siteCodes(in)
	for vertex, site := range sites {
		definition := events.Site{Code: codes[vertex], Kind: events.Depot, Latitude: site.Latitude, Longitude: site.Longitude, Position: vertex + 1}
		if vertex >= len(in.Depots) {
			definition.Kind = events.Customer
		}
		payloads = append(append(payloads, definition, lanesFrom(in, vertex, codes)), calendar(site, codes[vertex], start)...)
		payloads = append(payloads, limitEvents(in, site, codes[vertex], start)...)
		for m, stock := range site.Stocks {
			if !stock.Arrivals.IsZero() {
				return nil, errors.New("trucks already on the road cannot be stated as events")
			}
			payloads = append(payloads, stockEvents(definition, in.Commodities[m].Code, stock, start, in)...)
		}
	}
	return wrapAll(payloads, at)
}

func tariffOf(in *planner.Instance) events.Tariff {
	truck := in.VehicleTypes()[0]
	tariff := events.Tariff{MaxStops: in.MaxStops, Currency: in.Scale.Currency, CO2Price: units.Money(in.Scale, truck.CO2Price)}
	tariff.TruckLength, tariff.ExactTruckLength = units.Length(in.Scale, truck.Length).Split()
	tariff.TruckCost, tariff.ExactTruckCost = units.Money(in.Scale, truck.TruckCost).Split()
	tariff.StopCost, tariff.ExactStopCost = units.Money(in.Scale, truck.StopCost).Split()
	tariff.KmCost, tariff.ExactKmCost = units.PricePerKm(in.Scale, truck.KmCost).Split()
	if in.Hours != nil {
		tariff.HoursPerDay = in.HoursPerDay
	}
	if in.Days != DefaultSettings().HorizonDays {
		tariff.HorizonDays = in.Days
	}
	return tariff
}

func lanesFrom(in *planner.Instance, vertex int, codes []string) events.Lanes {
	lanes, distances := events.Lanes{From: codes[vertex], To: codes}, make([]events.Decimal, len(codes))
	for to, km := range in.Km[vertex] {
		distances[to] = units.Km(in.Scale, int64(km))
	}
	lanes.Km, lanes.ExactKm = events.SplitDecimals[int32](distances)
	if in.Hours != nil {
		lanes.Hours = in.Hours[vertex]
	}
	return lanes
}

func wrapAll(payloads []events.Payload, at time.Time) ([]events.Event, error) {
	wrapped := make([]events.Event, len(payloads))
	for i, payload := range payloads {
		wrapped[i] = events.New("backhaul/instance", fmt.Sprintf("%s-%07d", strconv.FormatInt(at.UnixMicro(), 36), i+1), at, payload)
		if err := events.Validate(payload); err != nil {
			return nil, fmt.Errorf("%s %s: %w", wrapped[i].Type, wrapped[i].Subject, err)
		}
	}
	return wrapped, nil
}

// siteCodes lists the codes by vertex. Files may number depots and customers apart; events may not.
func siteCodes(in *planner.Instance) []string {
	var codes []string
	for _, site := range slices.Concat(in.Depots, in.Customers) {
		codes = append(codes, site.Code)
	}
	if len(slices.Compact(slices.Sorted(slices.Values(codes)))) < len(codes) {
		for vertex := range codes {
			if vertex < len(in.Depots) {
				codes[vertex] = "D" + codes[vertex]
			} else {
				codes[vertex] = "C" + codes[vertex]
			}
		}
	}
	return codes
}

func calendar(site planner.Site, code string, start events.Date) []events.Payload {
	closed := markedDates(site.Closed, start)
	if closed == nil {
		return nil
	}
	return []events.Payload{events.Calendar{Site: code, ClosedDates: closed}}
}

func markedDates(days []bool, start events.Date) (dates []events.Date) {
	for day, marked := range days {
		if marked {
			dates = append(dates, start+events.Date(day))
		}
	}
	return dates
}

func stockEvents(site events.Site, commodity string, stock planner.Stock, start events.Date, in *planner.Instance) []events.Payload {
	depot, days := site.Kind == events.Depot, in.Days
	if (depot || !stock.Used) && stock.Initial == 0 && stock.Flow.IsZero() {
		return nil
	}
	forecast := func(series planner.Series) events.Forecast {
		quantities := make([]int64, days)
		copy(quantities, series)
		return events.Forecast{Site: site.Code, Commodity: commodity, Start: start, Quantities: quantities}
	}
	usage := events.Usage{Site: site.Code, Commodity: commodity, Limit: stock.Limit.At(days - 1), Discontinued: !depot && !stock.Used}
	usage.ExcessCost, usage.ExactExcessCost = units.Money(in.Scale, stock.ExcessCost).Split()
	usage.ShortageCost, usage.ExactShortageCost = units.Money(in.Scale, stock.ShortageCost).Split()
	usage.HoldingCost, usage.Capacity = units.Money(in.Scale, stock.HoldingCost), units.LimitOn(stock.Capacity, 0)
	payloads := []events.Payload{usage, events.Inventory{Site: site.Code, Commodity: commodity, Date: start, Quantity: stock.Initial}}
	if slices.ContainsFunc(stock.Limit, func(limit int64) bool { return limit != usage.Limit }) {
		payloads = append(payloads, events.Limit(forecast(stock.Limit)))
	}
	if depot {
		return append(payloads, events.Release(forecast(stock.Flow)))
	}
	return append(payloads, events.Demand(forecast(stock.Flow)))
}
