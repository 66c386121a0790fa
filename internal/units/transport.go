package units

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// The functions of this file restate an instance's vehicles and limits in the terms that events and files share.

// CheckStatable refuses an instance that has more freedom than users can state.
func CheckStatable(in *planner.Instance) error {
	for _, v := range in.Vehicles {
		if v.CO2Price != in.Vehicles[0].CO2Price || v.WaitCost > 0 && !v.WaitsByChoice {
			return errors.New("the vehicle types cannot be stated: CO2 must have one price, and a price for waiting must allow it by choice")
		}
	}
	varies := func(stock planner.Stock) bool { return len(slices.Compact(slices.Clone(stock.Capacity))) > 1 }
	for _, site := range slices.Concat(in.Depots, in.Customers) {
		if slices.ContainsFunc(site.Stocks, varies) {
			return fmt.Errorf("site %s has a capacity that changes from day to day, which neither events nor a folder can state", site.Code)
		}
	}
	return nil
}

// NamedVehicles returns the types that must be declared, each with a code. The paper's truck needs
// that only for a fleet to refer to.
func NamedVehicles(in *planner.Instance) []planner.Vehicle {
	types := slices.Clone(in.Vehicles)
	if len(types) == 0 && slices.ContainsFunc(in.Depots, func(depot planner.Site) bool { return depot.Fleet != nil }) {
		types = in.VehicleTypes()
	}
	for v := range types {
		types[v].Code = cmp.Or(types[v].Code, fmt.Sprint("truck", v+1))
	}
	return types
}

// Dock returns the codes of the types that a site takes, or nil for all, and its limit on trucks. Since no
// list can say that it takes none, the limit is then 0.
func Dock(in *planner.Instance, site *planner.Site, types []planner.Vehicle) (taken []string, maxTrucks planner.Quota) {
	if site.Refuses != nil && !slices.Contains(site.Refuses, false) {
		return nil, make(planner.Quota, in.Days)
	}
	for v := range types {
		if slices.Contains(site.Refuses, true) && site.Takes(v) {
			taken = append(taken, types[v].Code)
		}
	}
	return taken, site.MaxTrucks
}

// SplitQuota returns a limit for every day, and the days that differ from it. A statement on one day cannot
// lift a limit, so there is none for every day if some day has none.
func SplitQuota(quota planner.Quota) (everyDay events.Optional[int64], dated []int) {
	if !slices.Contains(quota, planner.NoLimit) {
		everyDay = LimitOn(quota, 0)
	}
	for day := range quota {
		if LimitOn(quota, day) != everyDay {
			dated = append(dated, day)
		}
	}
	return everyDay, dated
}

// LimitOn returns a day's limit, if it has one.
func LimitOn(quota planner.Quota, day int) events.Optional[int64] {
	if len(quota) == 0 || quota[day] == planner.NoLimit {
		return events.Optional[int64]{}
	}
	return events.Some(quota[day])
}
