package nights

import (
	"slices"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

// transport is what the world has said of its fleets and docks. Half of the worlds say nothing.
type transport struct {
	typed  bool
	fleets map[[2]string]events.Optional[int64]
	docks  map[string]events.Dock
	// rescheduled holds the routes that were published before a calendar or a ban that may hold them up.
	rescheduled map[string]bool
	published   []events.Route
}

var typeCodes = []string{"own", "small", "spot"}

func whole(value int64) events.Decimal { return events.NewDecimal(value, 0) }

// maybe leaves the value out as often as it picks any one of the choices.
func maybe[T any](d dice, choices ...T) events.Optional[T] {
	if d.oneIn(len(choices) + 1) {
		return events.Optional[T]{}
	}
	return events.Some(pick(d, choices...))
}

func (d dice) vehicle(code string) events.Vehicle {
	return events.Vehicle{
		Code: code, Length: whole(pick[int64](d, 10, 20, 100)), Payload: maybe(d, whole(30), whole(500)), TruckCost: maybe(d, whole(40), events.NewDecimal(1505, 1)),
		WaitCost: maybe(d, whole(0), whole(25)), CO2PerKm: maybe(d, whole(900)), MaxStops: d.IntN(4), MaxDays: pick(d, 0, 0, 1, 3),
		Returns: d.oneIn(3), Discontinued: d.oneIn(8),
	}
}

// changeTransport makes one statement. It may come before the type that it names.
func (w *world) changeTransport() {
	if len(w.sites) == 0 || len(w.stocks) == 0 {
		return
	}
	site, code, stock := pick(w.dice, w.sites...).Code, pick(w.dice, typeCodes...), pick(w.dice, w.stocks...)
	switch w.IntN(10) {
	case 0, 1, 2:
		w.post(0, w.vehicle(code))
	case 3, 4:
		w.fleets[[2]string{site, code}] = maybe[int64](w.dice, 0, 1, 1, 2)
		w.post(0, events.Fleet{Depot: site, Vehicle: code, Trucks: w.fleets[[2]string{site, code}]})
	case 5:
		w.docks[site] = events.Dock{Site: site, Vehicles: typeCodes[w.IntN(4):], MaxTrucks: maybe[int64](w.dice, 1, 2)}
		w.post(0, w.docks[site])
	case 6:
		usage := w.usage(stock)
		usage.Capacity, usage.HoldingCost = maybe[int64](w.dice, 0, 12, 150), events.NewDecimal(pick[int64](w.dice, 0, 5), 1)
		w.post(0, usage)
	case 7:
		w.post(0, events.Stacking{Vehicle: code, Commodity: stock.commodity, Length: events.NewDecimal(pick[int64](w.dice, 0, 5, 20), 1)})
	case 8:
		w.post(0, events.Commodity{Code: stock.commodity, Length: 1, Weight: whole(usually(w.dice, []int64{2, 10}, 600))})
	case 9:
		w.post(0, events.Bans{Weekdays: []string{"sun", "wed"}[w.IntN(3):]})
		w.reportAllTrucks()
	}
}

// reportAllTrucks follows a change of the days on which trucks stand. The world's trucks keep their
// dates all the same, and the daemon can know that only from reports.
func (w *world) reportAllTrucks() {
	for i := range w.road {
		w.road[i].reported = true
		w.knownFrom = max(w.knownFrom, w.road[i].stop.Date+1)
	}
	for _, route := range w.published {
		w.rescheduled[route.ID] = true
	}
}

// checkLimits counts the published routes against the world's own fleets and docks. Only pinned ones may be too many.
func (h *history) checkLimits(plan *daemon.Plan) {
	type slot struct {
		site, vehicle string
		date          events.Date
	}
	taken := map[slot]int64{}
	take := func(route events.Route, s slot, limit events.Optional[int64]) {
		if route.Pinned || !limit.Given {
			return
		}
		h.total.limitChecks++
		taken[s]++
		if taken[s] > limit.Value {
			h.Fatalf("plan %s has more than %d trucks at %+v", plan.ID, limit.Value, s)
		}
	}
	for _, route := range plan.Trucks[:plan.Routes] {
		take(route, slot{route.Depot, route.Vehicle, route.Date}, h.world.fleets[[2]string{route.Depot, route.Vehicle}])
		for _, visit := range append([]events.Stop{{Site: route.Depot, Date: route.Date}}, route.Stops...) {
			dock := h.world.docks[visit.Site]
			take(route, slot{visit.Site, "", visit.Date}, dock.MaxTrucks)
			if route.Vehicle != "" && len(dock.Vehicles) > 0 && !slices.Contains(dock.Vehicles, route.Vehicle) {
				h.Fatalf("plan %s sends %+v to %+v", plan.ID, route, dock)
			}
		}
	}
}
