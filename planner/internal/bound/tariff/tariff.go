// Package tariff finds the least that a truck can cost if it makes a given visit, whatever else its route does.
package tariff

import (
	"context"
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
)

// New returns a tariff for each vehicle type that no route beats. A size is the share of the truck
// that a unit takes. A lane's price is the least that any route with such a visit costs, if only that one
// of its stops is paid for.
func New(ctx context.Context, in *model.Instance, idle model.Projection, threads int) ([]flow.Tariff, error) {
	vehicles := in.VehicleTypes()
	tariffs, idleNights := make([]flow.Tariff, len(vehicles)), countIdleNights(in)
	for v := range tariffs {
		tariffs[v] = flow.Tariff{Sizes: sizes(in, idle, v), Lanes: make([][]flow.Lane, len(in.Customers)), Idle: idleNights}
		for c := range in.Customers {
			tariffs[v].Lanes[c] = make([]flow.Lane, len(in.Depots))
		}
	}
	err := run.Parallel(len(in.Depots), threads, func(d int) {
		byStopLimit, home := map[int]*walks{}, KmHome(ctx, in, d)
		for v := range vehicles {
			stops := vehicles[v].MaxStops
			if !in.Depots[d].Takes(v) || ctx.Err() != nil {
				continue
			}
			if byStopLimit[stops] == nil {
				byStopLimit[stops] = newWalks(ctx, in, d, stops)
			}
			for c := range in.Customers {
				if in.Customers[c].Takes(v) {
					tariffs[v].Lanes[c][d] = byStopLimit[stops].lane(&vehicles[v], c, int64(home[c]))
				}
			}
		}
	})
	if err != nil {
		return nil, err
	}
	return tariffs, ctx.Err()
}

// lane prices each delay on the way to a customer. A truck gains a night by driving further, which the stop
// limit allows only so far, or by waiting if it may.
func (w *walks) lane(v *model.Vehicle, customer int, home int64) flow.Lane {
	in := w.in
	lane := flow.Lane{Soonest: min(in.Days, in.TravelDays(w.fewestHours[customer])), Latest: in.Days - 1}
	if v.MaxDays > 0 {
		lane.Latest = min(lane.Latest, v.MaxDays-1)
	}
	if !v.Returns {
		home = 0
	}
	drivable, price := in.TravelDays(w.mostHours[customer]), math.Inf(1)
	for nights := lane.Soonest; nights <= lane.Latest && (nights <= drivable || v.WaitsByChoice); nights++ {
		waited := math.Inf(1)
		if v.WaitsByChoice {
			waited = price + float64(v.WaitCost)
		}
		price = waited
		if nights <= drivable {
			price = min(waited, float64(v.Price(1, w.leastKm(customer, nights)+home, 0)))
		}
		lane.Prices = append(lane.Prices, price)
	}
	return lane
}

// countIdleNights counts, for each day, the earlier days on which a ban or a closed customer can hold a truck up.
func countIdleNights(in *model.Instance) []int {
	counts := make([]int, in.Days)
	for day := range in.Days - 1 {
		closed := slices.ContainsFunc(in.Customers, func(site model.Site) bool { return site.ClosedOn(day) })
		counts[day+1] = counts[day]
		if in.Bans != nil && in.Bans[day] || in.WaitsForClosed && closed {
			counts[day+1]++
		}
	}
	return counts
}

// sizes returns the share of a vehicle that a unit of each commodity takes, by length or by weight. Either
// is valid, so it takes the one by which the unmet demand fills more trucks.
func sizes(in *model.Instance, idle model.Projection, vehicle int) []float64 {
	byLength, byWeight := make([]float64, len(in.Commodities)), make([]float64, len(in.Commodities))
	v := in.VehicleOf(model.Route{Vehicle: vehicle})
	var trucksByLength, trucksByWeight float64
	for m, commodity := range in.Commodities {
		if in.Room(model.Route{Vehicle: vehicle}, m) == 0 {
			continue
		}
		byLength[m] = float64(in.UnitLength(&v, m)) / float64(v.Length)
		if v.Payload > 0 {
			// A little of the length keeps weightless units from having no size at all.
			const lengthShare = 0.01
			byWeight[m] = (1-lengthShare)*float64(commodity.Weight)/float64(v.Payload) + lengthShare*byLength[m]
		}
		for c := range in.Customers {
			units := float64(idle.Customers[c][m].Short.Sum())
			trucksByLength, trucksByWeight = trucksByLength+units*byLength[m], trucksByWeight+units*byWeight[m]
		}
	}
	if trucksByWeight > trucksByLength {
		return byWeight
	}
	return byLength
}
