package horizon

import (
	"fmt"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// Index translates routes between an instance's indices and the codes and dates of events.
type Index struct {
	in                                       *planner.Instance
	date                                     events.Date
	depots, customers, commodities, vehicles map[string]int
}

// NewIndex indexes an instance whose first day is date.
func NewIndex(in *planner.Instance, date events.Date) Index {
	commodities := make(map[string]int, len(in.Commodities))
	for m, commodity := range in.Commodities {
		commodities[commodity.Code] = m
	}
	vehicles := map[string]int{}
	for v, vehicle := range in.VehicleTypes() {
		vehicles[vehicle.Code] = v
	}
	return Index{in, date, indexSites(in.Depots), indexSites(in.Customers), commodities, vehicles}
}

func indexSites(sites []planner.Site) map[string]int {
	index := make(map[string]int, len(sites))
	for i := range sites {
		index[sites[i].Code] = i
	}
	return index
}

// Route returns as much of a route as the instance can express, and says what it cannot. A route
// whose vehicle type the instance lacks gets the first type.
func (x Index) Route(published events.Route) (route planner.Route, loss string) {
	depot, open := x.depots[published.Depot]
	route = planner.Route{ID: published.ID, Pinned: published.Pinned, PathPinned: published.PathPinned, Day: int(published.Date - x.date), Depot: depot}
	if !open {
		return route, fmt.Sprintf("depot %s is not in the network", published.Depot)
	}
	if route.Day < 0 || route.Day >= x.in.Days {
		return route, fmt.Sprintf("it leaves on %s, outside the horizon", published.Date)
	}
	route.Vehicle, loss = x.vehicle(published.Vehicle)
	for _, stop := range published.Stops {
		customer, open := x.customers[stop.Site]
		if !open {
			loss = fmt.Sprintf("customer %s is not in the network", stop.Site)
			continue
		}
		var load []planner.Item
		for _, item := range stop.Load {
			if m, known := x.commodities[item.Commodity]; known {
				load = append(load, planner.Item{Commodity: m, Quantity: item.Quantity})
			} else {
				loss = fmt.Sprintf("commodity %s is not in the network", item.Commodity)
			}
		}
		route.Stops = append(route.Stops, planner.Stop{Customer: customer, Load: load, Wait: stop.ChosenWaitNights})
	}
	return route, loss
}

func (x Index) vehicle(code string) (vehicle int, loss string) {
	switch vehicle, known := x.vehicles[code]; {
	case known:
		return vehicle, ""
	case code == "":
		return 0, "it has no vehicle type, and the network now has types"
	}
	return 0, fmt.Sprintf("vehicle type %s is not in the network", code)
}

// Plan returns the routes that are not withdrawn. The instance must be able to express them in full.
func (x Index) Plan(routes []events.Route) (planner.Plan, error) {
	var plan planner.Plan
	for _, published := range routes {
		if published.Change == events.RouteWithdrawn {
			continue
		}
		route, loss := x.Route(published)
		if loss != "" {
			return plan, fmt.Errorf("route %s: %s", published.ID, loss)
		}
		plan.Routes = append(plan.Routes, route)
	}
	return plan, nil
}

// Event describes a route, all but its plan and its change.
func (x Index) Event(route planner.Route) events.Route {
	in := x.in
	schedule, waited := in.Schedule(route), in.NightsWaited(route)
	published := events.Route{
		ID: route.ID, Date: x.date + events.Date(route.Day), Depot: in.Depots[route.Depot].Code, Pinned: route.Pinned, PathPinned: route.PathPinned,
		Currency: in.Scale.Currency, Vehicle: in.VehicleOf(route).Code, NightsStood: schedule.NightsStood,
		Weight: units.Weight(in.Scale, in.RouteWeight(route)), CO2Kg: units.Kg(in.RouteCO2(route)),
	}
	if hasTypes(in) {
		published.LastDay = x.date + events.Date(schedule.LastDay)
	}
	published.Km, published.ExactKm = units.Km(in.Scale, in.RouteKm(route)).Split()
	published.Length, published.ExactLength = units.Length(in.Scale, in.RouteLength(route)).Split()
	published.Cost, published.ExactCost = units.Money(in.Scale, in.RouteCost(route)).Split()
	for i, day := range schedule.Arrivals {
		stop := events.Stop{Site: in.Customers[route.Stops[i].Customer].Code, Date: x.date + events.Date(day), Load: []events.Item{}}
		stop.WaitNights, stop.ChosenWaitNights = waited[i], route.Stops[i].Wait
		for _, item := range route.Stops[i].Load {
			stop.Load = append(stop.Load, events.Item{Commodity: in.Commodities[item.Commodity].Code, Quantity: item.Quantity})
		}
		published.Stops = append(published.Stops, stop)
	}
	return published
}
