// Package units converts between the decimals that users write and the integers that the planner
// computes in. Amounts converts on the way in, and the functions of this file on the way out.
package units

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// Money returns a price or a cost of an instance in the user's money.
func Money(scale planner.Scale, cost int64) events.Decimal {
	return events.NewDecimal(cost, scale.Money)
}

// PricePerKm returns an instance's KmCost as the price of a whole kilometre.
func PricePerKm(scale planner.Scale, price int64) events.Decimal {
	return events.NewDecimal(price, scale.Money-scale.Distance)
}

// Length returns a length of an instance in the user's unit.
func Length(scale planner.Scale, length int64) events.Decimal {
	return events.NewDecimal(length, scale.Length)
}

// Weight returns a weight or a payload of an instance in the user's unit.
func Weight(scale planner.Scale, weight int64) events.Decimal {
	return events.NewDecimal(weight, scale.Weight)
}

// Kg returns grams of CO2 in kilograms.
func Kg(grams int64) events.Decimal { return events.NewDecimal(grams, 3) }

// VehicleFigures returns the CO2 of a plan, and its number of routes by type, which is nil without types.
func VehicleFigures(in *planner.Instance, plan planner.Plan) (co2Kg events.Decimal, byVehicle map[string]int) {
	counts := map[string]int{}
	for _, route := range plan.Routes {
		co2Kg = co2Kg.Add(Kg(in.RouteCO2(route)))
		if code := in.VehicleOf(route).Code; code != "" {
			counts[code]++
			byVehicle = counts
		}
	}
	return co2Kg, byVehicle
}

// GramsPerKm returns a vehicle's CO2PerKm for a whole kilometre.
func GramsPerKm(scale planner.Scale, perStep float64) events.Decimal {
	return events.NewDecimal(int64(math.Round(perStep*math.Pow10(scale.Distance+events.MaxDecimals))), events.MaxDecimals)
}

// Km returns a distance of an instance in kilometres.
func Km(scale planner.Scale, distance int64) events.Decimal {
	return events.NewDecimal(distance, scale.Distance)
}

// Bound returns a lower bound of an instance in the user's money.
func Bound(scale planner.Scale, bound float64) float64 { return bound / math.Pow10(scale.Money) }

// WholeBound is Bound for an integer field. It rounds down, so that the result is still a bound.
func WholeBound(scale planner.Scale, bound int64) int64 {
	return bound / int64(math.Pow10(scale.Money))
}

// WholeMoney is Money for an integer field that has no exact field beside it.
func WholeMoney(scale planner.Scale, cost int64) int64 { return Money(scale, cost).Digits(0) }

// Operators returns the parts of an algorithm with their gains in whole money.
func Operators(scale planner.Scale, operators []planner.Operator) []planner.Operator {
	operators = slices.Clone(operators)
	for i := range operators {
		operators[i].Gain = WholeMoney(scale, operators[i].Gain)
	}
	return operators
}

// Costs returns the components of a cost in the user's money.
func Costs(scale planner.Scale, cost planner.Cost) events.ExactCosts {
	return events.ExactCosts{
		Trucks: Money(scale, cost.Trucks), Stops: Money(scale, cost.Stops), Km: Money(scale, cost.Km),
		DepotExcess: Money(scale, cost.DepotExcess), CustomerExcess: Money(scale, cost.CustomerExcess),
		Shortage: Money(scale, cost.Shortage), Holding: Money(scale, cost.Holding), Waiting: Money(scale, cost.Waiting), CO2: Money(scale, cost.CO2),
	}
}

// SplitCosts is Decimal.Split for the components of a cost.
func SplitCosts(costs events.ExactCosts) (whole events.Costs, exact events.ExactCosts) {
	whole = events.Costs{
		Trucks: costs.Trucks.Digits(0), Stops: costs.Stops.Digits(0), Km: costs.Km.Digits(0),
		DepotExcess: costs.DepotExcess.Digits(0), CustomerExcess: costs.CustomerExcess.Digits(0),
		Shortage: costs.Shortage.Digits(0), Holding: costs.Holding.Digits(0), Waiting: costs.Waiting.Digits(0), CO2: costs.CO2.Digits(0),
	}
	if costs == Costs(planner.Scale{}, planner.Cost(whole)) {
		return whole, events.ExactCosts{}
	}
	return whole, costs
}

// PlanCosts returns the exact components of a published plan's cost.
func PlanCosts(plan events.Plan) events.ExactCosts {
	if plan.ExactCosts != (events.ExactCosts{}) {
		return plan.ExactCosts
	}
	return Costs(planner.Scale{}, planner.Cost(plan.Costs))
}

// CombineCosts applies an operation, such as events.Decimal.Add, to each component of two costs.
func CombineCosts(a, b events.ExactCosts, op func(a, b events.Decimal) events.Decimal) events.ExactCosts {
	return events.ExactCosts{
		Trucks: op(a.Trucks, b.Trucks), Stops: op(a.Stops, b.Stops), Km: op(a.Km, b.Km),
		DepotExcess: op(a.DepotExcess, b.DepotExcess), CustomerExcess: op(a.CustomerExcess, b.CustomerExcess),
		Shortage: op(a.Shortage, b.Shortage), Holding: op(a.Holding, b.Holding), Waiting: op(a.Waiting, b.Waiting), CO2: op(a.CO2, b.CO2),
	}
}

// CostChanges returns the components of b less those of a.
func CostChanges(a, b events.ExactCosts) events.ExactCosts {
	return CombineCosts(b, a, events.Decimal.Sub)
}

// TotalCost adds up the components.
func TotalCost(c events.ExactCosts) events.Decimal {
	return c.Trucks.Add(c.Stops).Add(c.Km).Add(c.DepotExcess).Add(c.CustomerExcess).Add(c.Shortage).Add(c.Holding).Add(c.Waiting).Add(c.CO2)
}

// WholeUnits takes the next of a series of fractional quantities, and returns the whole units that
// keep their running total. The remainder carries what rounding has left over so far.
func WholeUnits(quantity events.Decimal, remainder *events.Decimal) int64 {
	due := remainder.Add(quantity)
	whole := due.Digits(0)
	*remainder = due.Sub(events.NewDecimal(whole, 0))
	return whole
}
