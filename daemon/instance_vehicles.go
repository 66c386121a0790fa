package daemon

import (
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

func vehicleEvents(in *planner.Instance) (payloads []events.Payload) {
	scale, types := in.Scale, units.NamedVehicles(in)
	for i, v := range types {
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
	return payloads
}

func bansOf(in *planner.Instance, start events.Date) []events.Payload {
	if dates := markedDates(in.Bans, start); dates != nil {
		return []events.Payload{events.Bans{Dates: dates}}
	}
	return nil
}

// limitEvents states a site's dock and fleet.
func limitEvents(in *planner.Instance, site planner.Site, code string, start events.Date) (payloads []events.Payload) {
	types := units.NamedVehicles(in)
	taken, quota := units.Dock(in, &site, types)
	everyDay, dated := units.SplitQuota(quota)
	if taken != nil || everyDay.Given {
		payloads = append(payloads, events.Dock{Site: code, Vehicles: taken, MaxTrucks: everyDay})
	}
	for _, day := range dated {
		payloads = append(payloads, events.Dock{Site: code, Date: start + events.Date(day), MaxTrucks: units.LimitOn(quota, day)})
	}
	for v, fleet := range site.Fleet {
		everyDay, dated := units.SplitQuota(fleet)
		if everyDay.Given {
			payloads = append(payloads, events.Fleet{Depot: code, Vehicle: types[v].Code, Trucks: everyDay})
		}
		for _, day := range dated {
			payloads = append(payloads, events.Fleet{Depot: code, Vehicle: types[v].Code, Date: start + events.Date(day), Trucks: units.LimitOn(fleet, day)})
		}
	}
	return payloads
}
