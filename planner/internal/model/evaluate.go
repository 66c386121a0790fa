package model

import "fmt"

// Cost is a plan's cost by component.
type Cost struct {
	Trucks         int64 `json:"trucks"`
	Stops          int64 `json:"stops"`
	Km             int64 `json:"km"`
	DepotExcess    int64 `json:"depot_excess"`
	CustomerExcess int64 `json:"customer_excess"`
	Shortage       int64 `json:"shortage"`
}

// Total adds the components up.
func (c Cost) Total() int64 {
	return c.Trucks + c.Stops + c.Km + c.DepotExcess + c.CustomerExcess + c.Shortage
}

// Plus adds two costs, component by component.
func (c Cost) Plus(other Cost) Cost {
	return Cost{
		Trucks: c.Trucks + other.Trucks, Stops: c.Stops + other.Stops, Km: c.Km + other.Km,
		DepotExcess: c.DepotExcess + other.DepotExcess, CustomerExcess: c.CustomerExcess + other.CustomerExcess,
		Shortage: c.Shortage + other.Shortage,
	}
}

// Rule names a constraint of the model.
type Rule string

// The rules that a plan can break.
const (
	RuleUnknownIndex    Rule = "unknown-index"
	RuleStopLimit       Rule = "stop-limit"
	RuleRepeatedStop    Rule = "repeated-stop"
	RuleHorizon         Rule = "horizon"
	RuleClosed          Rule = "closed"
	RuleQuantity        Rule = "quantity"
	RuleUnusedCommodity Rule = "unused-commodity"
	RuleTruckLength     Rule = "truck-length"
	RuleDepotStock      Rule = "depot-stock"
)

// Violation is one broken rule.
type Violation struct {
	Rule Rule `json:"rule"`
	// Route is an index into the plan, or -1 where no single route is at fault.
	Route  int    `json:"route"`
	Detail string `json:"detail"`
}

func (v Violation) String() string {
	if v.Route < 0 {
		return v.Detail
	}
	return fmt.Sprintf("route %d: %s", v.Route, v.Detail)
}

// Evaluation is the verdict on a plan. A plan that breaks rules still has a cost, which leaves out
// only the routes that cannot be placed in the network at all.
type Evaluation struct {
	Cost       Cost
	Violations []Violation
}

// Err returns nil for a feasible plan, else an error with the first broken rule.
func (e Evaluation) Err() error {
	switch len(e.Violations) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("infeasible plan: %s", e.Violations[0])
	}
	return fmt.Errorf("infeasible plan: %s (and %d more)", e.Violations[0], len(e.Violations)-1)
}

// Evaluate prices a plan and lists the rules that it breaks. It is written to be read, not to be
// fast: everything else is checked against it.
func Evaluate(in *Instance, plan Plan) Evaluation {
	var result Evaluation
	for i, route := range plan.Routes {
		for _, violation := range CheckRoute(in, route) {
			violation.Route = i
			result.Violations = append(result.Violations, violation)
		}
		if unplaceable(in, route) == "" {
			result.Cost = result.Cost.Plus(in.RouteCosts(route))
		}
	}
	projection := Project(in, plan)
	for d, timelines := range projection.Depots {
		for m, timeline := range timelines {
			result.Cost.DepotExcess += timeline.ExcessCost
			for day, stock := range timeline.Evening {
				if stock < 0 {
					detail := fmt.Sprintf("depot %s lacks %d of commodity %s on day %d",
						in.Depots[d].Code, -stock, in.Commodities[m].Code, day)
					result.Violations = append(result.Violations, Violation{RuleDepotStock, -1, detail})
					break
				}
			}
		}
	}
	for _, timelines := range projection.Customers {
		for _, timeline := range timelines {
			result.Cost.CustomerExcess += timeline.ExcessCost
			result.Cost.Shortage += timeline.ShortageCost
		}
	}
	return result
}

// CheckRoute lists the rules that a route breaks on its own, whatever the depot's stock.
func CheckRoute(in *Instance, route Route) []Violation {
	if reason := unplaceable(in, route); reason != "" {
		return []Violation{{Rule: RuleUnknownIndex, Detail: reason}}
	}
	var broken []Violation
	report := func(rule Rule, format string, args ...any) {
		broken = append(broken, Violation{Rule: rule, Detail: fmt.Sprintf(format, args...)})
	}
	if len(route.Stops) < 1 || len(route.Stops) > in.MaxStops {
		report(RuleStopLimit, "makes %d stops, the limit is 1 to %d", len(route.Stops), in.MaxStops)
	}
	if depot := &in.Depots[route.Depot]; depot.ClosedOn(route.Day) {
		report(RuleClosed, "leaves depot %s on day %d, when it is closed", depot.Code, route.Day)
	}
	visited := map[int]bool{}
	for i, day := range in.ArrivalDays(route) {
		stop := route.Stops[i]
		customer := &in.Customers[stop.Customer]
		if visited[stop.Customer] {
			report(RuleRepeatedStop, "visits customer %s twice", customer.Code)
		}
		visited[stop.Customer] = true
		if day >= in.Days {
			report(RuleHorizon, "reaches customer %s on day %d, after the horizon", customer.Code, day)
		}
		if customer.ClosedOn(day) {
			report(RuleClosed, "reaches customer %s on day %d, when it is closed", customer.Code, day)
		}
		for _, item := range stop.Load {
			code := in.Commodities[item.Commodity].Code
			if item.Quantity < 0 || item.Quantity > MaxQuantity {
				report(RuleQuantity, "carries %d of commodity %s, outside 0 to %d", item.Quantity, code, MaxQuantity)
			} else if item.Quantity > 0 && !customer.Stocks[item.Commodity].Used {
				report(RuleUnusedCommodity, "customer %s does not use commodity %s", customer.Code, code)
			}
		}
	}
	if truck, length := in.Truck(), in.RouteLength(route); !truck.Fits(length) {
		report(RuleTruckLength, "load of length %d exceeds the truck's %d", length, truck.Length)
	}
	return broken
}

// unplaceable names the first index of a route that the instance lacks, if any.
func unplaceable(in *Instance, route Route) string {
	if route.Day < 0 || route.Day >= in.Days {
		return fmt.Sprintf("leaves on day %d, outside days 0 to %d", route.Day, in.Days-1)
	}
	if route.Depot < 0 || route.Depot >= len(in.Depots) {
		return fmt.Sprintf("unknown depot %d", route.Depot)
	}
	for _, stop := range route.Stops {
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
