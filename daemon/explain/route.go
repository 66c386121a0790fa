package explain

import (
	"fmt"
	"strings"
)

// Route is what one truck does for the plan, measured by taking it out and changing nothing else.
type Route struct {
	ID string `json:"id"`
	// Cost is the price of the truck, its stops and its kilometres.
	Cost int64 `json:"cost"`
	// ShortageSaved and the two excess figures are negative where the route makes things worse.
	ShortageSaved       int64       `json:"shortage_saved"`
	DepotExcessSaved    int64       `json:"depot_excess_saved"`
	CustomerExcessSaved int64       `json:"customer_excess_saved"`
	PlanCost            int64       `json:"plan_cost"`
	PlanCostWithout     int64       `json:"plan_cost_without"`
	Prevents            []Prevented `json:"prevents"`
	Pinned              bool        `json:"pinned,omitempty"`
	Frozen              bool        `json:"frozen,omitempty"`
}

// Prevented is demand that would go unmet without a route.
type Prevented struct {
	Customer  string `json:"customer"`
	Commodity string `json:"commodity"`
	// From is the first day that would run short.
	From     string `json:"from"`
	Quantity int64  `json:"quantity"`
	Cost     int64  `json:"cost"`
}

// Route explains the route at an index of the plan.
func (e *Explainer) Route(index int) Route {
	route := e.Plan.Routes[index]
	why := Route{
		ID: route.ID, Cost: e.Instance.RouteCost(route), PlanCost: e.total, Prevents: []Prevented{},
		Pinned: route.Pinned, Frozen: route.Day < e.FrozenDays,
	}
	taken := map[int]int64{}
	for i, day := range e.Instance.ArrivalDays(route) {
		for _, item := range route.Stops[i].Load {
			taken[item.Commodity] += item.Quantity
			e.addDelivery(&why, route.Stops[i].Customer, item.Commodity, day, item.Quantity)
		}
	}
	for commodity, quantity := range taken {
		without := e.depotIf(route.Depot, commodity, route.Day, -quantity)
		why.DepotExcessSaved += without.ExcessCost - e.Projection.Depots[route.Depot][commodity].ExcessCost
	}
	why.PlanCostWithout = e.total - why.Cost + why.ShortageSaved + why.DepotExcessSaved + why.CustomerExcessSaved
	return why
}

func (e *Explainer) addDelivery(why *Route, customer, commodity, day int, quantity int64) {
	with := e.Projection.Customers[customer][commodity]
	without := e.customerIf(customer, commodity, day, -quantity)
	why.CustomerExcessSaved += without.ExcessCost - with.ExcessCost
	prevented := Prevented{
		Customer: e.Instance.Customers[customer].Code, Commodity: e.Instance.Commodities[commodity].Code,
		Cost: without.ShortageCost - with.ShortageCost,
	}
	for day := e.Instance.Days - 1; day >= 0; day-- {
		if lost := without.Short.At(day) - with.Short.At(day); lost > 0 {
			prevented.Quantity += lost
			prevented.From = e.DayName(day)
		}
	}
	if prevented.Quantity > 0 {
		why.ShortageSaved += prevented.Cost
		why.Prevents = append(why.Prevents, prevented)
	}
}

// String tells the explanation in a few lines.
func (r Route) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "Route %s costs %d. Without it the plan would cost %d instead of %d (%+d).\n",
		r.ID, r.Cost, r.PlanCostWithout, r.PlanCost, r.PlanCostWithout-r.PlanCost)
	switch {
	case r.Pinned:
		text.WriteString("It is pinned, so the search had to keep it.\n")
	case r.Frozen:
		text.WriteString("It leaves on a frozen day, so the search had to keep it.\n")
	}
	fmt.Fprintf(&text, "It saves %d of shortage, %d of excess at its depot and %d of excess at its customers.\n",
		r.ShortageSaved, r.DepotExcessSaved, r.CustomerExcessSaved)
	for _, p := range r.Prevents {
		fmt.Fprintf(&text, "  %s would lack %d of %s from %s, at a cost of %d\n",
			p.Customer, p.Quantity, p.Commodity, p.From, p.Cost)
	}
	return text.String()
}
