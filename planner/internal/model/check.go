package model

import (
	"fmt"
	"slices"
)

// CheckRoute lists the rules that a route breaks on its own, whatever the depot's stock.
func CheckRoute(in *Instance, route Route) []Violation {
	if reason := unplaceable(in, route); reason != "" {
		return []Violation{{Rule: RuleUnknownIndex, Detail: reason}}
	}
	c := routeCheck{in: in, route: route, vehicle: in.VehicleOf(route)}
	schedule := in.Schedule(route)
	c.checkDeparture()
	for i, day := range schedule.Arrivals {
		c.checkStop(i, day)
	}
	if days, most := schedule.LastDay-route.Day+1, c.vehicle.MaxDays; most > 0 && days > most {
		c.report(RuleDaysOnRoad, "is on the road for %d days, the limit is %d", days, most)
	}
	if length := in.RouteLength(route); !c.vehicle.Fits(length, 0) {
		c.report(RuleTruckLength, "load of length %s exceeds the truck's %s", scaled(length, in.Scale.Length), scaled(c.vehicle.Length, in.Scale.Length))
	}
	if weight := in.RouteWeight(route); !c.vehicle.Fits(0, weight) {
		c.report(RulePayload, "load of weight %s exceeds the truck's payload of %s", scaled(weight, in.Scale.Weight), scaled(c.vehicle.Payload, in.Scale.Weight))
	}
	return c.broken
}

type routeCheck struct {
	in      *Instance
	route   Route
	vehicle Vehicle
	broken  []Violation
}

func (c *routeCheck) report(rule Rule, format string, args ...any) {
	c.broken = append(c.broken, Violation{Rule: rule, Detail: fmt.Sprintf(format, args...)})
}

func (c *routeCheck) checkDeparture() {
	if stops := len(c.route.Stops); stops < 1 || stops > c.vehicle.MaxStops {
		c.report(RuleStopLimit, "makes %d stops, the limit is 1 to %d", stops, c.vehicle.MaxStops)
	}
	depot := &c.in.Depots[c.route.Depot]
	if depot.ClosedOn(c.route.Day) {
		c.report(RuleClosed, "leaves depot %s on %s, when it is closed", depot.Code, c.in.DayName(c.route.Day))
	}
	if !depot.Takes(c.route.Vehicle) {
		c.report(RuleVehicleType, "depot %s cannot take %s", depot.Code, c.vehicle.name())
	}
}

func (c *routeCheck) checkStop(index, day int) {
	stop := c.route.Stops[index]
	customer := &c.in.Customers[stop.Customer]
	if slices.ContainsFunc(c.route.Stops[:index], func(earlier Stop) bool { return earlier.Customer == stop.Customer }) {
		c.report(RuleRepeatedStop, "visits customer %s twice", customer.Code)
	}
	if day >= c.in.Days {
		c.report(RuleHorizon, "reaches customer %s on %s, after the horizon", customer.Code, c.in.DayName(day))
	}
	if customer.ClosedOn(day) {
		c.report(RuleClosed, "reaches customer %s on %s, when it is closed", customer.Code, c.in.DayName(day))
	}
	if !customer.Takes(c.route.Vehicle) {
		c.report(RuleVehicleType, "customer %s cannot take %s", customer.Code, c.vehicle.name())
	}
	if stop.Wait > 0 && !c.vehicle.WaitsByChoice {
		c.report(RuleWait, "waits by choice before customer %s, which %s may not", customer.Code, c.vehicle.name())
	}
	for _, item := range stop.Load {
		code := c.in.Commodities[item.Commodity].Code
		if item.Quantity < 0 || item.Quantity > MaxQuantity {
			c.report(RuleQuantity, "carries %d of commodity %s, outside 0 to %d", item.Quantity, code, MaxQuantity)
		} else if item.Quantity > 0 && !customer.Stocks[item.Commodity].Used {
			c.report(RuleUnusedCommodity, "customer %s does not use commodity %s", customer.Code, code)
		}
	}
}

// unplaceable names the first index of a route that the instance lacks, if any.
func unplaceable(in *Instance, route Route) string {
	if route.Day < 0 || route.Day >= in.Days {
		return fmt.Sprintf("leaves on day %d, outside days 0 to %d", route.Day, in.Days-1)
	}
	if route.Depot < 0 || route.Depot >= len(in.Depots) {
		return fmt.Sprintf("unknown depot %d", route.Depot)
	}
	if route.Vehicle < 0 || route.Vehicle >= max(1, len(in.Vehicles)) {
		return fmt.Sprintf("unknown vehicle type %d", route.Vehicle)
	}
	for _, stop := range route.Stops {
		if stop.Wait < 0 || stop.Wait > MaxDays {
			return fmt.Sprintf("waits %d nights, outside 0 to %d", stop.Wait, MaxDays)
		}
		if stop.Customer < 0 || stop.Customer >= len(in.Customers) {
			return fmt.Sprintf("unknown customer %d", stop.Customer)
		}
		for _, item := range stop.Load {
			if item.Commodity < 0 || item.Commodity >= len(in.Commodities) {
				return fmt.Sprintf("unknown commodity %d", item.Commodity)
			}
		}
	}
	return ""
}
