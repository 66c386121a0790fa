package reopt

import (
	"cmp"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/flow"
)

// Stock costs are convex, so a shipment earns most when it is the only one added to the baseline. What it
// earns then bounds both its useful size and the price worth paying for its truck.

type tiersKey struct {
	stockKey
	day int
}

// saving is a run of units that each save the same.
type saving struct {
	units, length int64
	each          float64
}

// tiersOn returns the arcs of a site that is served on one day only, cheapest first.
func (f *formulation) tiersOn(key stockKey, day int) []flow.Arc {
	tiers, known := f.tiers[tiersKey{key, day}]
	if !known {
		g := flow.NewGraph(f.in.Days)
		f.addSite(g, key, flow.Days(0).With(day))
		tiers = g.Arcs
		f.tiers[tiersKey{key, day}] = tiers
	}
	return tiers
}

// appendSavings adds what up to limit units of a lone shipment save, for as long as they save anything.
func (f *formulation) appendSavings(savings []saving, s shipment, limit int64) []saving {
	if !f.in.Customers[s.customer].Stocks[s.commodity].Used {
		return savings
	}
	depot, customer := f.ends(s)
	from, to := f.tiersOn(depot, s.day), f.tiersOn(customer, s.arrival)
	var taken, brought int64
	for limit > 0 && len(from) > 0 && from[0].Cost+to[0].Cost < 0 {
		units := min(limit, from[0].Capacity-taken, to[0].Capacity-brought)
		savings = append(savings, saving{units, f.in.Commodities[s.commodity].Length, -from[0].Cost - to[0].Cost})
		limit, taken, brought = limit-units, taken+units, brought+units
		if taken == from[0].Capacity {
			from, taken = from[1:], 0
		}
		if brought == to[0].Capacity {
			to, brought = to[1:], 0
		}
	}
	return savings
}

// useful returns how many units of a shipment can pay, up to a limit.
func (f *formulation) useful(s shipment, limit int64) int64 {
	var buffer [8]saving
	var units int64
	for _, saving := range f.appendSavings(buffer[:0], s, limit) {
		units += saving.units
	}
	return units
}

// worth returns the most that so much room on a passage can save with the given commodities.
func (f *formulation) worth(p passage, commodities []int, room int64) float64 {
	var buffer [32]saving
	savings := buffer[:0]
	for _, m := range commodities {
		savings = f.appendSavings(savings, shipment{passage: p, commodity: m}, room/f.in.Commodities[m].Length)
	}
	slices.SortFunc(savings, func(a, b saving) int {
		return cmp.Compare(b.each/float64(b.length), a.each/float64(a.length))
	})
	var worth float64
	for _, saving := range savings {
		length := min(room, saving.units*saving.length)
		worth, room = worth+saving.each*float64(length)/float64(saving.length), room-length
	}
	return worth
}
