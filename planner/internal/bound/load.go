package bound

import (
	"cmp"
	"slices"
)

// visit is one stop of a truck.
type visit struct {
	customer, arrival int
	// trip is the least that a truck which makes it costs, apart from its stops.
	trip float64
}

// parcel is some units of a commodity that have the same source and the same use.
type parcel struct {
	// stock is an index into the customer's stocks.
	stock int
	// released and used are the days of the tiers at the depot and the customer.
	released, used int
	// gain and size are those of one unit.
	units, gain, size float64
}

// bestLoad finds the load with which a visit gains most, in the memory of a buffer. The gain is what is left
// after the stop and the load's part of the trip are paid for. Units may be split, and fill at most one truck.
func (s *pricedSites) bestLoad(buffer []parcel, from departure, to visit) (load []parcel, gain float64) {
	supplies, sizes := s.suppliesOf(from), s.tariffs[from.vehicle].Sizes
	byLoads, load := to.trip-s.byStops(from, to.trip), buffer[:0]
	for i, uses := range s.usesOf(to) {
		commodity := s.customers[to.customer][i].commodity
		supply, carriage := supplies[commodity], sizes[commodity]*byLoads
		if len(supply) > 0 && len(uses) > 0 && supply[0].price+carriage+uses[0].price < 0 {
			kind := parcel{stock: i, units: s.room[from.vehicle][commodity], gain: -carriage, size: sizes[commodity]}
			load = appendParcels(load, kind, supply, uses)
		}
	}
	load, gain = fitTruck(load), -float64(s.vehicles[from.vehicle].StopCost)
	for _, p := range load {
		gain += p.units * p.gain
	}
	return load, gain
}

// appendParcels pairs the cheapest supplies with the cheapest uses for as long as that gains. Kind gives the
// most units in all, and their gain before the sites' prices.
func appendParcels(load []parcel, kind parcel, supplies, uses []tier) []parcel {
	var loaded, supplied, used float64
	for len(supplies) > 0 && len(uses) > 0 && loaded < kind.units {
		supply, use, next := supplies[0], uses[0], kind
		end := min(supplied+supply.units, used+use.units, kind.units)
		next.released, next.used, next.units, next.gain = supply.day, use.day, end-loaded, kind.gain-supply.price-use.price
		if next.gain <= 0 {
			break
		}
		load, loaded = append(load, next), end
		if end == supplied+supply.units {
			supplies, supplied = supplies[1:], end
		}
		if end == used+use.units {
			uses, used = uses[1:], end
		}
	}
	return load
}

// fitTruck keeps as much of a load as one truck holds, by gain for each share of the truck.
func fitTruck(load []parcel) []parcel {
	if shareOf(load) <= 1 {
		return load
	}
	slices.SortStableFunc(load, func(a, b parcel) int { return cmp.Compare(b.gain/b.size, a.gain/a.size) })
	space := 1.0
	for i := range load {
		p := &load[i]
		if p.units*p.size >= space {
			p.units = space / p.size
			return load[:i+1]
		}
		space -= p.units * p.size
	}
	return load
}

// shareOf returns the share of a truck that a load takes.
func shareOf(load []parcel) (share float64) {
	for _, p := range load {
		share += p.units * p.size
	}
	return share
}
