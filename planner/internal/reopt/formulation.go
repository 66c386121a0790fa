// Package reopt holds the paper's three MILP neighbourhoods (section 6). They keep no state and do not
// change their arguments, so calls may run at once. Each takes a feasible plan.
package reopt

import (
	"math"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Outcome is a neighbourhood's new plan. It is feasible, but not always cheaper.
type Outcome struct {
	// Plan shares memory with the old plan. Routes that stay keep their IDs.
	Plan model.Plan
	Cost int64
	// Predicted is the plan's cost according to the MILP.
	Predicted float64
}

// passage is a way to get from a depot to a customer.
type passage struct{ depot, day, customer, arrival int }

// shipment is the quantity of one commodity on one passage.
type shipment struct {
	passage
	commodity int
	variable  int
	// perTruck is the most that one truck takes.
	perTruck int64
}

// bin is shipments that share so much room on each of some trucks.
type bin struct {
	shipments []shipment
	trucks    int
	room      int64
}

// formulation is the paper's generic flow MILP (section 3.2). A neighbourhood takes something out of the
// plan, and adds the trucks and shipments that may take its place.
type formulation struct {
	*milp.Builder
	in        *model.Instance
	baseline  model.Projection
	fixedCost int64
	shipments []shipment
	bins      []bin
	// graph joins all shipments. Its stock arcs are the last variables.
	graph *flow.Graph
	tiers map[tiersKey][]flow.Arc
}

func newFormulation(in *model.Instance, fixed []model.Route) *formulation {
	f := &formulation{
		Builder: milp.NewBuilder(), in: in,
		baseline: model.Project(in, model.Plan{Routes: fixed}), tiers: map[tiersKey][]flow.Arc{},
	}
	f.fixedCost = flow.StockCost(f.baseline)
	for _, route := range fixed {
		f.fixedCost += in.RouteCost(route)
	}
	return f
}

// always stands in for the variable of a truck that runs in any case.
const always = -1

// addTrucks adds a variable that counts trucks, or stops.
func (f *formulation) addTrucks(cost, most, start int64) int {
	variable := f.Variable(float64(cost), float64(most), true)
	f.Start[variable] = float64(start)
	return variable
}

// addShipment adds a shipment of at most limit units, and at most perTruck for each of some trucks.
// It returns the list with the new shipment, unless that can only be empty.
func (f *formulation) addShipment(list []shipment, s shipment, trucks int, perTruck, limit, start int64) []shipment {
	limit = max(limit, start)
	if limit == 0 {
		return list
	}
	s.variable, s.perTruck = f.Variable(0, float64(limit), true), perTruck
	f.Start[s.variable] = float64(start)
	if trucks != always {
		// Without this row a small shipment would pay for only a sliver of its truck in the LP.
		f.Row(math.Inf(-1), 0, milp.Term{Variable: s.variable, Factor: 1},
			milp.Term{Variable: trucks, Factor: -float64(min(limit, perTruck))})
	}
	f.shipments = append(f.shipments, s)
	return append(list, s)
}

// limitLength keeps shipments within so much room on each of some trucks.
func (f *formulation) limitLength(shipments []shipment, trucks int, room int64) {
	f.bins = append(f.bins, bin{shipments, trucks, room})
	var terms []milp.Term
	var most float64
	for _, s := range shipments {
		length := float64(f.in.Commodities[s.commodity].Length)
		terms, most = append(terms, milp.Term{Variable: s.variable, Factor: length}), most+length*f.Upper[s.variable]
	}
	switch {
	case most <= float64(room) || len(shipments) == 1 && trucks != always:
	case trucks == always:
		f.Row(math.Inf(-1), float64(room), terms...)
	default:
		f.Row(math.Inf(-1), 0, append(terms, milp.Term{Variable: trucks, Factor: -float64(room)})...)
	}
}
