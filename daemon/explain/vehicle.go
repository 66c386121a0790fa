package explain

import (
	"fmt"

	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// OtherType tells why a route does not use a type of truck.
type OtherType struct {
	Vehicle string `json:"vehicle"`
	Reason  Reason `json:"reason"`
	Detail  string `json:"detail"`
}

// Price means that a type could drive the route as it is. The detail compares the costs.
const Price Reason = "price"

// otherTypes tries each other type on the same path with the same load.
func (e *Explainer) otherTypes(route planner.Route) (others []OtherType) {
	for v, vehicle := range e.Instance.Vehicles {
		if v != route.Vehicle {
			reason, detail := e.weighType(route, v)
			others = append(others, OtherType{vehicle.Code, reason, detail})
		}
	}
	return others
}

func (e *Explainer) weighType(route planner.Route, vehicle int) (Reason, string) {
	in, other := e.Instance, route
	other.Vehicle = vehicle
	if broken := planner.CheckRoute(in, other); len(broken) > 0 {
		switch detail := broken[0].Detail; broken[0].Rule {
		case planner.RulePayload:
			return TooHeavy, "the " + detail
		case planner.RuleTruckLength:
			return DoesNotFit, "the " + detail
		case planner.RuleVehicleType:
			return NoVehicle, detail
		default:
			return NoVehicle, "the route " + detail
		}
	}
	cost := units.CostText(in.Scale, in.RouteCost(other))
	if in.RouteCost(other) < in.RouteCost(route) && !e.traffic.hasTruckLeft(route.Depot, route.Day, vehicle) {
		return NoTruckLeft, fmt.Sprintf("it would cost %s, but depot %s has no truck of it left on %s", cost, in.Depots[route.Depot].Code, e.DayName(route.Day))
	}
	return Price, "it would cost " + cost
}

// standstills tells where a route's truck stands, and why.
func (e *Explainer) standstills(route planner.Route) (sentences []string) {
	in := e.Instance
	schedule, waited := in.Schedule(route), in.NightsWaited(route)
	banned := schedule.NightsStood
	for i, nights := range waited {
		stop, cause := route.Stops[i], "because the site is closed"
		if stop.Wait > 0 {
			cause = "to time its deliveries"
		}
		if nights > 0 {
			sentences = append(sentences, fmt.Sprintf("It waits %s at %s, until %s, %s.", nightsText(nights), in.Customers[stop.Customer].Code, e.DayName(schedule.Arrivals[i]), cause))
		}
		banned -= nights
	}
	if banned > 0 {
		sentences = append(sentences, fmt.Sprintf("It stands for %s because of driving bans.", nightsText(banned)))
	}
	return sentences
}

func nightsText(nights int) string {
	if nights == 1 {
		return "1 night"
	}
	return fmt.Sprintf("%d nights", nights)
}
