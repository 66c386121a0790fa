package model

import (
	"iter"
	"slices"
)

// TruckQuota names one day of a limit on the number of trucks.
type TruckQuota struct {
	Vertex, Day int
	// Vehicle is the type that a depot's fleet counts, or AnyVehicle for a site's MaxTrucks.
	Vehicle int
}

// AnyVehicle marks a quota that counts trucks of all types.
const AnyVehicle = -1

// Quota returns the limit that the name refers to, on all days.
func (q TruckQuota) Quota(in *Instance) Quota {
	site := in.SiteAt(q.Vertex)
	if q.Vehicle == AnyVehicle {
		return site.MaxTrucks
	}
	if site.Fleet == nil {
		return nil
	}
	return site.Fleet[q.Vehicle]
}

// QuotasOf lists the limits on trucks that a route counts against.
func QuotasOf(in *Instance, route Route) iter.Seq[TruckQuota] {
	return func(yield func(TruckQuota) bool) {
		quotas := []TruckQuota{{route.Depot, route.Day, route.Vehicle}, {route.Depot, route.Day, AnyVehicle}}
		for i, day := range in.ArrivalDays(route) {
			quotas = append(quotas, TruckQuota{in.Vertex(route.Stops[i].Customer), day, AnyVehicle})
		}
		for _, q := range quotas {
			if q.Quota(in).At(q.Day) != unlimited && !yield(q) {
				return
			}
		}
	}
}

// Exceeded describes a quota that so many trucks exceed.
func (q TruckQuota) Exceeded(in *Instance, trucks int64) Violation {
	code, limit, day := in.SiteAt(q.Vertex).Code, q.Quota(in).At(q.Day), in.DayName(q.Day)
	if q.Vehicle == AnyVehicle {
		return siteViolation(RuleSiteTrucks, code, "", "site %s has %s on %s, and can take %d", code, trucksText(trucks), day, limit)
	}
	kind := in.VehicleOf(Route{Vehicle: q.Vehicle}).name()
	return siteViolation(RuleFleet, code, "", "depot %s needs %d of %s on %s, and has %d", code, trucks, kind, day, limit)
}

// checkQuotas holds the routes to the limits on trucks. Pinned routes are facts, so what they alone
// exceed is only a breach.
func (e *Evaluation) checkQuotas(in *Instance, routes []Route) {
	var used []TruckQuota
	all, pinned := map[TruckQuota]int64{}, map[TruckQuota]int64{}
	for _, route := range routes {
		for q := range QuotasOf(in, route) {
			if all[q] == 0 {
				used = append(used, q)
			}
			all[q]++
			if route.Pinned {
				pinned[q]++
			}
		}
	}
	for _, q := range used {
		if all[q] > q.Quota(in).At(q.Day) {
			e.report(q.Exceeded(in, all[q]), all[q] > pinned[q])
		}
	}
}

// checkCapacities holds customers' stock to its capacity, or to what it would be with the pinned routes
// alone. Trucks only lower a depot's stock, so an overflow there is always a breach.
func (e *Evaluation) checkCapacities(in *Instance, routes []Route, projection Projection) {
	var facts Projection
	for vertex := range len(in.Depots) + len(in.Customers) {
		site := in.SiteAt(vertex)
		for m, timeline := range projection.at(vertex) {
			if timeline.Overflow == 0 {
				continue
			}
			if facts.Depots == nil {
				facts = Project(in, Plan{Routes: pinnedOnly(routes)})
			}
			capacity, worst, byPlan := site.Stocks[m].Capacity, -1, false
			for day, level := range timeline.Evening {
				added := level > facts.at(vertex)[m].Evening.At(day)
				if level > capacity.At(day) && (worst < 0 || added && !byPlan) {
					worst, byPlan = day, added
				}
			}
			commodity := in.Commodities[m].Code
			e.report(siteViolation(RuleCapacity, site.Code, commodity, "site %s holds %d of commodity %s on %s, and has room for %d",
				site.Code, timeline.Evening[worst], commodity, in.DayName(worst), capacity.At(worst)), byPlan)
		}
	}
}

func (e *Evaluation) report(v Violation, byPlan bool) {
	if byPlan {
		e.Violations = append(e.Violations, v)
	} else {
		e.Breaches = append(e.Breaches, v)
	}
}

func pinnedOnly(routes []Route) (pinned []Route) {
	for _, route := range routes {
		if route.Pinned {
			pinned = append(pinned, route)
		}
	}
	return pinned
}

// OverflowPrice is what the search charges for each unit and night above a depot's capacity. It is more
// than any truck costs, with storage for the unit to the end of the horizon, or zero if no depot has a capacity.
func OverflowPrice(in *Instance) int64 {
	var trip, night int64
	limited := false
	for _, depot := range in.Depots {
		for m := range depot.Stocks {
			limited = limited || depot.Stocks[m].Capacity != nil
		}
	}
	if !limited {
		return 0
	}
	types := in.VehicleTypes()
	for c, customer := range in.Customers {
		for m := range customer.Stocks {
			night = max(night, customer.Stocks[m].ExcessCost+customer.Stocks[m].HoldingCost)
		}
		for d := range in.Depots {
			for v := range types {
				trip = max(trip, in.DirectPrice(&types[v], d, c)+types[v].WaitCost*int64(in.Days))
			}
		}
	}
	return 1 + 2*(trip+night*int64(in.Days))
}

// CloneQuotas gives the sites of an instance their own copies of the limits on trucks.
func CloneQuotas(in *Instance) {
	for vertex := range len(in.Depots) + len(in.Customers) {
		site := in.SiteAt(vertex)
		site.MaxTrucks, site.Fleet = slices.Clone(site.MaxTrucks), slices.Clone(site.Fleet)
		for v := range site.Fleet {
			site.Fleet[v] = slices.Clone(site.Fleet[v])
		}
	}
}
