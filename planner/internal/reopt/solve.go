package reopt

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// solution is the solver's point.
type solution struct {
	values    []float64
	predicted float64
}

func (s solution) count(variable int) int64 { return int64(math.Round(s.values[variable])) }

// load returns what some shipments carry to a customer.
func (s solution) load(shipments []shipment, customer int) []model.Item {
	var load []model.Item
	for _, shipment := range shipments {
		if quantity := s.count(shipment.variable); quantity > 0 && shipment.customer == customer {
			load = append(load, model.Item{Commodity: shipment.commodity, Quantity: quantity})
		}
	}
	return load
}

// solve completes the problem with the commodity flows and solves it. The start's objective is set to
// stake, the cost that the neighbourhood controls, so that the gap is not diluted by costs that it cannot touch.
func (f *formulation) solve(ctx context.Context, solver milp.Solver, limits milp.Limits, stake int64) (solution, error) {
	if len(f.Cost) == 0 {
		return solution{predicted: float64(f.fixedCost)}, nil
	}
	f.addFlows()
	if !f.settle(f.Start) {
		return solution{}, errors.New("the plan ships more than a depot has")
	}
	f.Offset = float64(stake) - f.change(f.Start)
	method := f.solveInStages
	if limits.Gap == 0 {
		method = f.solveWhole
	}
	point, err := method(ctx, solver, limits)
	if err != nil {
		return solution{}, err
	}
	if f.change(point) >= f.change(f.Start) {
		point = f.Start
	}
	return solution{point, float64(f.fixedCost) + f.change(point)}, nil
}

// change is what a point adds to the cost of the fixed routes.
func (f *formulation) change(point []float64) float64 {
	var change float64
	for j, cost := range f.Cost {
		change += cost * point[j]
	}
	return change
}

func (f *formulation) solveWhole(ctx context.Context, solver milp.Solver, limits milp.Limits) ([]float64, error) {
	answer, err := ask(ctx, solver, &f.Problem, limits)
	if err != nil {
		return nil, err
	}
	return f.round(answer.Values)
}

// solveInStages first chooses the trucks with loads that may be fractional, which HiGHS does far faster
// and better than the whole problem. It then finds whole loads for those trucks.
func (f *formulation) solveInStages(ctx context.Context, solver milp.Solver, limits milp.Limits) ([]float64, error) {
	relaxed := f.Problem
	relaxed.Integer = slices.Clone(f.Integer)
	for _, s := range f.shipments {
		relaxed.Integer[s.variable] = false
	}
	loading := milp.Limits{Gap: limits.Gap, Nodes: 1, Time: limits.Time / 4}
	limits.Time -= loading.Time
	answer, err := ask(ctx, solver, &relaxed, limits)
	if err != nil {
		return nil, err
	}
	point, err := f.round(answer.Values)
	if err != nil || f.Offset+f.change(point)-answer.Objective <= limits.Gap*math.Abs(answer.Objective)+0.5 {
		return point, err
	}
	if answer, err := ask(ctx, solver, f.around(point), loading); err == nil {
		return f.round(answer.Values)
	}
	return point, nil
}

// around returns the problem with a point's trucks, and with loads within two units of the point's.
func (f *formulation) around(point []float64) *milp.Problem {
	near := f.Problem
	near.Lower, near.Upper, near.Start = slices.Clone(f.Lower), slices.Clone(f.Upper), point
	for j, integer := range f.Integer {
		if integer {
			near.Lower[j], near.Upper[j] = point[j], point[j]
		}
	}
	for _, s := range f.shipments {
		j := s.variable
		near.Lower[j], near.Upper[j] = max(0, point[j]-2), min(f.Upper[j], point[j]+2)
	}
	return &near
}

func ask(ctx context.Context, solver milp.Solver, problem *milp.Problem, limits milp.Limits) (milp.Answer, error) {
	answer, err := solver.Solve(ctx, problem, limits)
	if err == nil && len(answer.Values) != len(problem.Cost) {
		err = errors.New("the solver found no solution")
	}
	return answer, err
}

// outcome tidies the new routes and has the evaluator judge them.
func (s solution) outcome(in *model.Instance, routes []model.Route) (Outcome, error) {
	outcome := Outcome{Predicted: s.predicted}
	for _, route := range routes {
		tidy := withoutIdleStops(in, route)
		if len(tidy.Stops) > 0 {
			outcome.Plan.Routes = append(outcome.Plan.Routes, tidy)
			outcome.Predicted += float64(in.RouteCost(tidy))
		}
		outcome.Predicted -= float64(in.RouteCost(route))
	}
	evaluation := model.Evaluate(in, outcome.Plan)
	if err := evaluation.Err(); err != nil {
		return Outcome{}, fmt.Errorf("the solver's answer gives an %w", err)
	}
	outcome.Cost = evaluation.Cost.Total()
	return outcome, nil
}
