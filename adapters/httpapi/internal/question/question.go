// Package question turns the console's common what-if questions into events.
package question

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/backhaul/backhaul/events"
)

// Question is a filled form. Each kind uses only some of the fields.
type Question struct {
	// Ask is close, scale, price or trucks.
	Ask                      string
	Site, Commodity, Vehicle string
	// Price is truck_cost, stop_cost or km_cost.
	Price    string
	From, To events.Date
	// Value is a percentage, a price or a number of trucks.
	Value events.Decimal
}

// Events returns the statements that make the change, given those in force.
func (q Question) Events(inForce []events.Payload) (changed []events.Payload, err error) {
	if q.Ask != "price" && (q.From == 0 || q.To < q.From || q.To-q.From >= events.MaxSeriesDays) {
		return nil, fmt.Errorf("give a first and a last day, at most %d days apart and in that order", events.MaxSeriesDays-1)
	}
	switch q.Ask {
	case "close":
		changed = q.closeSite(inForce)
	case "scale":
		changed = q.scale(inForce)
	case "price":
		changed = q.setPrice(inForce)
	case "trucks":
		changed, err = q.setTrucks()
	}
	if err == nil && changed == nil {
		err = errors.New("nothing in force matches the question")
	}
	return changed, err
}

func find[T events.Payload](inForce []events.Payload, matches func(T) bool) (statement T, found bool) {
	for _, payload := range inForce {
		if candidate, ok := payload.(T); ok && matches(candidate) {
			return candidate, true
		}
	}
	return statement, false
}

func (q Question) closeSite(inForce []events.Payload) []events.Payload {
	calendar, _ := find(inForce, func(c events.Calendar) bool { return c.Site == q.Site })
	calendar.Site, calendar.ClosedDates = q.Site, slices.Clone(calendar.ClosedDates)
	for date := q.From; date <= q.To; date++ {
		if !calendar.ClosedOn(date) {
			calendar.ClosedDates = append(calendar.ClosedDates, date)
		}
	}
	return []events.Payload{calendar}
}

func (q Question) scale(inForce []events.Payload) (changed []events.Payload) {
	for _, payload := range inForce {
		switch data := payload.(type) {
		case events.Demand:
			if scaled, matches := q.scaled(events.Forecast(data)); matches {
				changed = append(changed, events.Demand(scaled))
			}
		case events.Release:
			if scaled, matches := q.scaled(events.Forecast(data)); matches {
				changed = append(changed, events.Release(scaled))
			}
		}
	}
	return changed
}

func (q Question) scaled(forecast events.Forecast) (scaled events.Forecast, matches bool) {
	if forecast.Site != q.Site || q.Commodity != "" && forecast.Commodity != q.Commodity {
		return forecast, false
	}
	scaled = forecast
	scaled.Start = max(forecast.Start, q.From)
	var quantities []events.Decimal
	for date := scaled.Start; date <= q.To && int(date-forecast.Start) < len(forecast.Quantities); date++ {
		// A product above the limit is refused when the event is read, and must not overflow before that.
		product := min(forecast.Quantity(int(date-forecast.Start)).Float()*q.Value.Float()/100, 2*events.MaxQuantity)
		quantities = append(quantities, events.NewDecimal(int64(math.Round(product*1e6)), 6))
	}
	scaled.Quantities, scaled.ExactQuantities = events.SplitDecimals[int64](quantities)
	return scaled, quantities != nil
}

// setPrice changes a type's price, or with no type the tariff's.
func (q Question) setPrice(inForce []events.Payload) []events.Payload {
	tariff, hasTariff := find(inForce, func(events.Tariff) bool { return true })
	vehicle, hasVehicle := find(inForce, func(v events.Vehicle) bool { return v.Code == q.Vehicle })
	switch q.Price {
	case "truck_cost":
		vehicle.TruckCost = events.Some(q.Value)
		tariff.TruckCost, tariff.ExactTruckCost = q.Value.Split()
	case "stop_cost":
		vehicle.StopCost = events.Some(q.Value)
		tariff.StopCost, tariff.ExactStopCost = q.Value.Split()
	case "km_cost":
		vehicle.KmCost = events.Some(q.Value)
		tariff.KmCost, tariff.ExactKmCost = q.Value.Split()
	default:
		return nil
	}
	switch {
	case hasVehicle:
		return []events.Payload{vehicle}
	case hasTariff && q.Vehicle == "":
		return []events.Payload{tariff}
	}
	return nil
}

// setTrucks changes a type's fleet, or with no type the trucks that the site takes.
func (q Question) setTrucks() (changed []events.Payload, err error) {
	if q.Value.Decimals() > 0 {
		return nil, fmt.Errorf("%s is no whole number of trucks", q.Value)
	}
	trucks := events.Some(q.Value.Digits(0))
	for date := q.From; date <= q.To; date++ {
		if q.Vehicle != "" {
			changed = append(changed, events.Fleet{Depot: q.Site, Vehicle: q.Vehicle, Date: date, Trucks: trucks})
		} else {
			changed = append(changed, events.Dock{Site: q.Site, Date: date, MaxTrucks: trucks})
		}
	}
	return changed, nil
}
