package model

import "slices"

// Extensions names the rules that an instance adds to the paper's model, apart from closed days and
// trucks on the road.
func (in *Instance) Extensions() []string {
	sites := slices.Concat(in.Depots, in.Customers)
	anySite := func(has func(Site) bool) bool { return slices.ContainsFunc(sites, has) }
	anyStock := func(has func(Stock) bool) bool {
		return anySite(func(s Site) bool { return slices.ContainsFunc(s.Stocks, has) })
	}
	var names []string
	for _, extension := range []struct {
		name string
		used bool
	}{
		{"vehicle types", len(in.Vehicles) > 0},
		{"fleet limits", anySite(func(s Site) bool { return s.Fleet != nil })},
		{"sites that refuse a vehicle type", anySite(func(s Site) bool { return slices.Contains(s.Refuses, true) })},
		{"limits on trucks a day", anySite(func(s Site) bool { return s.MaxTrucks != nil })},
		{"stock capacities", anyStock(func(s Stock) bool { return s.Capacity != nil })},
		{"holding costs", anyStock(func(s Stock) bool { return s.HoldingCost > 0 })},
		{"waiting for closed sites", in.WaitsForClosed && slices.ContainsFunc(in.Customers, func(s Site) bool { return slices.Contains(s.Closed, true) })},
		{"driving bans", slices.Contains(in.Bans, true)},
	} {
		if extension.used {
			names = append(names, extension.name)
		}
	}
	return names
}
