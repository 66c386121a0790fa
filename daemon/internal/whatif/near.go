package whatif

import (
	"maps"
	"reflect"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// differing returns the ids of the trucks that only one set has, or whose path, load or pin differs.
func differing(a, b trucks) map[string]bool {
	ids := map[string]bool{}
	sameLoad := func(x, y events.Stop) bool { return slices.Equal(x.Load, y.Load) }
	for _, either := range []trucks{a, b} {
		for id := range either {
			x, y := a[id], b[id]
			if !record.SamePath(x, y) || !slices.EqualFunc(x.Stops, y.Stops, sameLoad) || x.Pinned != y.Pinned || x.PathPinned != y.PathPinned {
				ids[id] = true
			}
		}
	}
	return ids
}

// nearTrucks returns those that call at a site whose data the change alters, or at a customer of a truck
// that it alters. A change to prices, vehicles or lanes is near all.
func (q *question) nearTrucks() map[string]bool {
	a, b := q.before.cut.Instance, q.after.cut.Instance
	everywhere, sites := !reflect.DeepEqual(withoutSites(*a), withoutSites(*b)), changedSites(a, b)
	for id := range differing(q.before.trucks, q.after.trucks) {
		for _, stop := range slices.Concat(q.before.trucks[id].Stops, q.after.trucks[id].Stops) {
			sites[stop.Site] = true
		}
	}
	near := map[string]bool{}
	for _, truck := range slices.Concat(q.before.trucks.inOrder(), q.after.trucks.inOrder()) {
		if everywhere || sites[truck.Depot] || slices.ContainsFunc(truck.Stops, func(stop events.Stop) bool { return sites[stop.Site] }) {
			near[truck.ID] = true
		}
	}
	return near
}

func withoutSites(in planner.Instance) planner.Instance {
	// Waiting is on as soon as any customer has a closed day.
	in.Depots, in.Customers, in.WaitsForClosed = nil, nil, false
	return in
}

func changedSites(a, b *planner.Instance) map[string]bool {
	// A change at one site moves the targets of all a little.
	withoutTargets := func(site planner.Site) planner.Site {
		site.Stocks = slices.Clone(site.Stocks)
		for m := range site.Stocks {
			site.Stocks[m].Targets = nil
		}
		return site
	}
	before, changed := map[string]planner.Site{}, map[string]bool{}
	for _, site := range slices.Concat(a.Depots, a.Customers) {
		before[site.Code] = withoutTargets(site)
	}
	for _, site := range slices.Concat(b.Depots, b.Customers) {
		changed[site.Code] = !reflect.DeepEqual(before[site.Code], withoutTargets(site))
	}
	return changed
}

// groups splits some ids so that the trucks of two groups share no customer, in either set.
func groups(ids map[string]bool, a, b trucks) (all []map[string]bool) {
	callers := map[string][]string{}
	for id := range ids {
		for _, stop := range slices.Concat(a[id].Stops, b[id].Stops) {
			callers[stop.Site] = append(callers[stop.Site], id)
		}
	}
	grouped := map[string]bool{}
	for _, first := range slices.Sorted(maps.Keys(ids)) {
		group := map[string]bool{}
		for open := []string{first}; len(open) > 0; open = open[1:] {
			if id := open[0]; !grouped[id] {
				group[id], grouped[id] = true, true
				for _, stop := range slices.Concat(a[id].Stops, b[id].Stops) {
					open = append(open, callers[stop.Site]...)
					delete(callers, stop.Site)
				}
			}
		}
		if len(group) > 0 {
			all = append(all, group)
		}
	}
	return all
}
