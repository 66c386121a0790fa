package explain

import (
	"fmt"
	"math"
	"strings"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// Route is what one truck does for the plan, measured by taking it out and changing nothing else.
type Route struct {
	ID string `json:"id"`
	// Cost is the price of the truck, its stops, its kilometres, its waiting and its CO2.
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
	// Each of these is set if its amount has decimals. See events.Decimal.
	ExactCost                events.Decimal `json:"exact_cost,omitzero"`
	ExactShortageSaved       events.Decimal `json:"exact_shortage_saved,omitzero"`
	ExactDepotExcessSaved    events.Decimal `json:"exact_depot_excess_saved,omitzero"`
	ExactCustomerExcessSaved events.Decimal `json:"exact_customer_excess_saved,omitzero"`
	ExactPlanCost            events.Decimal `json:"exact_plan_cost,omitzero"`
	ExactPlanCostWithout     events.Decimal `json:"exact_plan_cost_without,omitzero"`
	Currency                 string         `json:"currency,omitempty"`
	// HoldingSaved is negative where the route brings stock to where it is dearer to hold.
	HoldingSaved events.Decimal `json:"holding_saved,omitzero"`
	// LaterSaved is what the route is worth beyond the plan's cost: as a buffer against wrong forecasts and late
	// trucks, and for the demand after the horizon.
	LaterSaved events.Decimal `json:"later_saved,omitzero"`
	// OverflowSaved adds up, over all nights, the further units that would be above a capacity without the route.
	OverflowSaved int64 `json:"overflow_saved,omitempty"`
	// Vehicle is the code of the route's type, if the network has types.
	Vehicle    string      `json:"vehicle,omitempty"`
	OtherTypes []OtherType `json:"other_types,omitempty"`
	// Standstills are sentences on where the truck waits, and why.
	Standstills []string `json:"standstills,omitempty"`
}

// Prevented is demand that would go unmet without a route.
type Prevented struct {
	Customer  string `json:"customer"`
	Commodity string `json:"commodity"`
	// From is the first day that would run short.
	From     string `json:"from"`
	Quantity int64  `json:"quantity"`
	Cost     int64  `json:"cost"`
	// ExactCost is set if the cost has decimals.
	ExactCost events.Decimal `json:"exact_cost,omitzero"`
}

// Route explains the route at an index of the plan.
func (e *Explainer) Route(index int) Route {
	route := e.Plan.Routes[index]
	why := Route{
		ID: route.ID, Cost: e.Instance.RouteCost(route), PlanCost: e.total, Prevents: []Prevented{},
		Pinned: route.Pinned || route.PathPinned, Frozen: route.Day < e.FrozenDays,
		Vehicle: e.Instance.VehicleOf(route).Code, OtherTypes: e.otherTypes(route), Standstills: e.standstills(route),
	}
	taken, holding, later := map[int]int64{}, int64(0), 0.0
	compare := func(with, without planner.Timeline) {
		holding, later = holding+without.HoldingCost-with.HoldingCost, later+without.TargetCost-with.TargetCost
		why.OverflowSaved += without.Overflow - with.Overflow
	}
	for i, day := range e.Instance.ArrivalDays(route) {
		for _, item := range route.Stops[i].Load {
			taken[item.Commodity] += item.Quantity
			compare(e.addDelivery(&why, route.Stops[i].Customer, item.Commodity, day, item.Quantity))
		}
	}
	for commodity, quantity := range taken {
		with, without := e.Projection.Depots[route.Depot][commodity], e.depotIf(route.Depot, commodity, route.Day, -quantity)
		why.DepotExcessSaved += without.ExcessCost - with.ExcessCost
		compare(with, without)
	}
	// A pinned truck can overfill a customer by as much as it relieves its depot.
	why.OverflowSaved = max(0, why.OverflowSaved)
	why.HoldingSaved, why.LaterSaved = units.Money(e.Instance.Scale, holding), units.Money(e.Instance.Scale, int64(math.Round(later)))
	why.PlanCostWithout = e.total - why.Cost + why.ShortageSaved + why.DepotExcessSaved + why.CustomerExcessSaved + holding
	why.convertToMoney(e.Instance.Scale)
	return why
}

// convertToMoney turns the instance's integers, in which the amounts were added up, into the user's money.
func (r *Route) convertToMoney(scale planner.Scale) {
	convert := func(whole *int64, exact *events.Decimal) { *whole, *exact = units.Money(scale, *whole).Split() }
	convert(&r.Cost, &r.ExactCost)
	convert(&r.ShortageSaved, &r.ExactShortageSaved)
	convert(&r.DepotExcessSaved, &r.ExactDepotExcessSaved)
	convert(&r.CustomerExcessSaved, &r.ExactCustomerExcessSaved)
	convert(&r.PlanCost, &r.ExactPlanCost)
	convert(&r.PlanCostWithout, &r.ExactPlanCostWithout)
	for i := range r.Prevents {
		convert(&r.Prevents[i].Cost, &r.Prevents[i].ExactCost)
	}
	r.Currency = scale.Currency
}

func (e *Explainer) addDelivery(why *Route, customer, commodity, day int, quantity int64) (with, without planner.Timeline) {
	with = e.Projection.Customers[customer][commodity]
	without = e.customerIf(customer, commodity, day, -quantity)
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
	return with, without
}

// String tells the explanation in a few lines.
func (r Route) String() string {
	var text strings.Builder
	money := func(amount events.Decimal) string { return units.MoneyText(amount, r.Currency) }
	with, without := r.ExactPlanCost.Or(r.PlanCost), r.ExactPlanCostWithout.Or(r.PlanCostWithout)
	fmt.Fprintf(&text, "Route %s costs %s. Without it the plan would cost %s instead of %s (%s).\n",
		r.ID, money(r.ExactCost.Or(r.Cost)), money(without), money(with), units.Signed(money(without.Sub(with))))
	switch {
	case r.Pinned:
		text.WriteString("It is pinned, so the search had to keep it.\n")
	case r.Frozen:
		text.WriteString("It leaves on a frozen day, so the search had to keep it.\n")
	}
	fmt.Fprintf(&text, "It saves %s of shortage, %s of excess at its depot and %s of excess at its customers.\n",
		money(r.ExactShortageSaved.Or(r.ShortageSaved)), money(r.ExactDepotExcessSaved.Or(r.DepotExcessSaved)),
		money(r.ExactCustomerExcessSaved.Or(r.CustomerExcessSaved)))
	for _, p := range r.Prevents {
		fmt.Fprintf(&text, "  %s would lack %d of %s from %s, at a cost of %s\n",
			p.Customer, p.Quantity, p.Commodity, p.From, money(p.ExactCost.Or(p.Cost)))
	}
	for _, remark := range r.remarks() {
		fmt.Fprintln(&text, remark)
	}
	return text.String()
}

// remarks tells in sentences of the route's holding costs, capacities, waiting and type.
func (r Route) remarks() (remarks []string) {
	if r.HoldingSaved != (events.Decimal{}) {
		remarks = append(remarks, fmt.Sprintf("It saves %s of holding costs.", units.MoneyText(r.HoldingSaved, r.Currency)))
	}
	if r.LaterSaved.Float() > 0 {
		remarks = append(remarks, fmt.Sprintf("Beyond the plan's cost it is worth %s, as a buffer or for the demand after the horizon.",
			units.MoneyText(r.LaterSaved, r.Currency)))
	}
	if r.OverflowSaved > 0 {
		remarks = append(remarks, "It takes away stock for which its depot has no room, which comes before any cost.")
	}
	remarks = append(remarks, r.Standstills...)
	for _, other := range r.OtherTypes {
		remarks = append(remarks, fmt.Sprintf("Why type %s and not %s (%s): %s.", r.Vehicle, other.Vehicle, other.Reason, other.Detail))
	}
	return remarks
}
