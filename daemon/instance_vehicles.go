package daemon

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// statedVehicles returns the types that events must declare, each with a code. The paper's truck needs
// one only for a fleet to refer to.
func statedVehicles(in *planner.Instance) []planner.Vehicle {
	if len(in.Vehicles) == 0 && !slices.ContainsFunc(in.Depots, func(depot planner.Site) bool { return depot.Fleet != nil }) {
		return nil
	}
	types := in.VehicleTypes()
	for v := range types {
		types[v].Code = cmp.Or(types[v].Code, fmt.Sprint("truck", v+1))
	}
	return types
}

func vehicleEvents(in *planner.Instance) (payloads []events.Payload, _ error) {
	scale, types := in.Scale, statedVehicles(in)
	for i, v := range types {
		if v.CO2Price != types[0].CO2Price || v.WaitCost > 0 && !v.WaitsByChoice {
			return nil, fmt.Errorf("vehicle type %s cannot be stated as events, in which CO2 has one price and a price for waiting allows it by choice", v.Code)
		}
		stated := events.Vehicle{
			Code: v.Code, Position: i + 1, Length: units.Length(scale, v.Length), MaxStops: v.MaxStops, MaxDays: v.MaxDays, Returns: v.Returns,
			TruckCost: events.Some(units.Money(scale, v.TruckCost)), StopCost: events.Some(units.Money(scale, v.StopCost)),
			KmCost:   events.Some(units.PricePerKm(scale, v.KmCost)),
			Payload:  events.Optional[events.Decimal]{Value: units.Weight(scale, v.Payload), Given: v.Payload > 0},
			WaitCost: events.Optional[events.Decimal]{Value: units.Money(scale, v.WaitCost), Given: v.WaitsByChoice},
			CO2PerKm: events.Optional[events.Decimal]{Value: units.GramsPerKm(scale, v.CO2PerKm), Given: v.CO2PerKm > 0},
		}
		payloads = append(payloads, stated)
		for m, length := range v.Lengths {
			if length > 0 {
				payloads = append(payloads, events.Stacking{Vehicle: v.Code, Commodity: in.Commodities[m].Code, Length: units.Length(scale, length)})
			}
		}
	}
	return payloads, nil
}

func bansOf(in *planner.Instance, start events.Date) []events.Payload {
	if dates := markedDates(in.Bans, start); dates != nil {
		return []events.Payload{events.Bans{Dates: dates}}
	}
	return nil
}

// limitEvents states a site's dock and fleet.
func limitEvents(in *planner.Instance, site planner.Site, code string, start events.Date) (payloads []events.Payload) {
	types := statedVehicles(in)
	var taken []string
	for v := range types {
		if slices.Contains(site.Refuses, true) && site.Takes(v) {
			taken = append(taken, types[v].Code)
		}
	}
	quota := site.MaxTrucks
	if site.Refuses != nil && !slices.Contains(site.Refuses, false) {
		// An empty list of types would mean all.
		quota = make(planner.Quota, in.Days)
	}
	everyDay, dated := splitQuota(quota)
	if taken != nil || everyDay.Given {
		payloads = append(payloads, events.Dock{Site: code, Vehicles: taken, MaxTrucks: everyDay})
	}
	for _, day := range dated {
		payloads = append(payloads, events.Dock{Site: code, Date: start + events.Date(day), MaxTrucks: limitOn(quota, day)})
	}
	for v, fleet := range site.Fleet {
		everyDay, dated := splitQuota(fleet)
		if everyDay.Given {
			payloads = append(payloads, events.Fleet{Depot: code, Vehicle: types[v].Code, Trucks: everyDay})
		}
		for _, day := range dated {
			payloads = append(payloads, events.Fleet{Depot: code, Vehicle: types[v].Code, Date: start + events.Date(day), Trucks: limitOn(fleet, day)})
		}
	}
	return payloads
}

// splitQuota returns a limit for every day, and the days that differ from it. A dated statement cannot
// lift a limit, so there is none for every day if some day has none.
func splitQuota(quota planner.Quota) (everyDay events.Optional[int64], dated []int) {
	if !slices.Contains(quota, planner.NoLimit) {
		everyDay = limitOn(quota, 0)
	}
	for day := range quota {
		if limitOn(quota, day) != everyDay {
			dated = append(dated, day)
		}
	}
	return everyDay, dated
}

func limitOn(quota planner.Quota, day int) events.Optional[int64] {
	if quota == nil || quota[day] == planner.NoLimit {
		return events.Optional[int64]{}
	}
	return events.Some(quota[day])
}
