package planner_test

import (
	"math"
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/planner/internal/milp"
)

// plainModel is the paper's section 2 as it is written, with a variable for every stock on every day.
// It shares no code with the flow graphs.
type plainModel struct {
	*milp.Builder
	in *planner.Instance
	// moved holds, by vertex, commodity and day, the variables that leave a depot or reach a customer.
	moved map[[3]int][]int
}

func newPlainModel(in *planner.Instance) *plainModel {
	return &plainModel{milp.NewBuilder(), in, map[[3]int][]int{}}
}

func term(variable int, factor float64) milp.Term {
	return milp.Term{Variable: variable, Factor: factor}
}

func (p *plainModel) ship(depot, day, customer, arrival, commodity int, cost float64, integer bool) int {
	variable := p.Variable(cost, math.Inf(1), integer)
	for _, key := range [][3]int{{depot, commodity, day}, {p.in.Vertex(customer), commodity, arrival}} {
		p.moved[key] = append(p.moved[key], variable)
	}
	return variable
}

func (p *plainModel) addStock(vertex, commodity int, stock planner.Stock) {
	level := p.Variable(0, float64(stock.Initial), false)
	p.Lower[level] = float64(stock.Initial)
	for day := range p.in.Days {
		evening := p.Variable(0, math.Inf(1), false)
		balance, change, sign := []milp.Term{term(evening, 1), term(level, -1)}, stock.Flow.At(day), 1.0
		if vertex >= len(p.in.Depots) {
			short := p.Variable(float64(stock.ShortageCost), math.Inf(1), false)
			p.Row(float64(stock.Flow.At(day)), math.Inf(1), term(level, 1), term(short, 1))
			balance, change, sign = append(balance, term(short, -1)), stock.Arrivals.At(day)-stock.Flow.At(day), -1
		}
		for _, variable := range p.moved[[3]int{vertex, commodity, day}] {
			balance = append(balance, term(variable, sign))
		}
		p.Row(float64(change), float64(change), balance...)
		excess := p.Variable(float64(stock.ExcessCost), math.Inf(1), false)
		p.Row(math.Inf(-1), float64(stock.Limit.At(day)), term(evening, 1), term(excess, -1))
		level = evening
	}
}

func (p *plainModel) solve(t *testing.T, solver milp.Solver) milp.Answer {
	t.Helper()
	for vertex, site := range slices.Concat(p.in.Depots, p.in.Customers) {
		for m, stock := range site.Stocks {
			p.addStock(vertex, m, stock)
		}
	}
	p.Start = nil
	answer, err := solver.Solve(t.Context(), &p.Problem, milp.Limits{})
	if err != nil || answer.Values == nil {
		t.Fatalf("no solution: %v", err)
	}
	return answer
}

// walks returns each way from a depot on day 0 through customers, within the stop limit. A walk may come
// back to a customer, but not stay at one.
func walks(in *planner.Instance, depot int) []planner.Route {
	all := []planner.Route{{Depot: depot}}
	for i := 0; i < len(all); i++ {
		for c := range in.Customers {
			if stops := all[i].Stops; len(stops) < in.MaxStops && (len(stops) == 0 || stops[len(stops)-1].Customer != c) {
				all = append(all, planner.Route{Depot: depot, Stops: append(slices.Clone(stops), planner.Stop{Customer: c})})
			}
		}
	}
	return all[1:]
}

// relaxationByLP writes out every delayed arc.
func relaxationByLP(t *testing.T, solver milp.Solver, in *planner.Instance) float64 {
	p := newPlainModel(in)
	for d := range in.Depots {
		for c := range in.Customers {
			var km, nights []int
			for _, walk := range walks(in, d) {
				if last := len(walk.Stops) - 1; walk.Stops[last].Customer == c {
					km, nights = append(km, int(in.RouteKm(walk))), append(nights, in.ArrivalDays(walk)[last])
				}
			}
			truck := float64(in.TruckCost+in.StopCost+in.KmCost*int64(slices.Min(km))) / float64(in.TruckLength)
			for m, commodity := range in.Commodities {
				for day := range in.Days {
					for arrival := day + slices.Min(nights); arrival <= min(in.Days-1, day+slices.Max(nights)); arrival++ {
						if in.Customers[c].Stocks[m].Used && !in.Depots[d].ClosedOn(day) && !in.Customers[c].ClosedOn(arrival) {
							p.ship(d, day, c, arrival, m, truck*float64(commodity.Length), false)
						}
					}
				}
			}
		}
	}
	return p.solve(t, solver).Objective
}

// optimumByMILP offers every admissible route. Trucks on one route share their room, which can only be
// cheaper; wherever the solver makes use of that, a single truck is split off and it solves again.
func optimumByMILP(t *testing.T, solver milp.Solver, in *planner.Instance) int64 {
	var routes []planner.Route
	for d := range in.Depots {
		for _, route := range walks(in, d) {
			for route.Day = 0; route.Day < in.Days; route.Day++ {
				if planner.Evaluate(in, planner.Plan{Routes: []planner.Route{route}}).Err() == nil {
					routes = append(routes, route)
				}
			}
		}
	}
	for shared := len(routes); ; {
		p := newPlainModel(in)
		var trucks []int
		var loaders []func([]float64) planner.Route
		for r, route := range routes {
			truck, loader := p.addRoute(route, r < shared)
			trucks, loaders = append(trucks, truck), append(loaders, loader)
		}
		answer := p.solve(t, solver)
		var plan planner.Plan
		for r, truck := range trucks {
			if count := math.Round(answer.Values[truck]); count > 1 {
				routes = append(routes, routes[r])
			} else if count == 1 {
				plan.Routes = append(plan.Routes, loaders[r](answer.Values))
			}
		}
		if len(routes) > len(trucks) {
			continue
		}
		evaluation := planner.Evaluate(in, plan)
		if evaluation.Err() != nil || math.Abs(float64(evaluation.Cost.Total())-answer.Objective) > 0.01 {
			t.Fatalf("the MILP says %v, the evaluator %+v", answer.Objective, evaluation)
		}
		return evaluation.Cost.Total()
	}
}

func (p *plainModel) addRoute(route planner.Route, shared bool) (int, func([]float64) planner.Route) {
	truck := p.Variable(float64(p.in.RouteCost(route)), 1, true)
	if shared {
		p.Upper[truck] = math.Inf(1)
	} else {
		// A hair cheaper, so that single trucks are used first.
		p.Cost[truck] -= 1e-4
	}
	room, loads := []milp.Term{term(truck, -float64(p.in.TruckLength))}, map[[2]int]int{}
	for i, arrival := range p.in.ArrivalDays(route) {
		for m, commodity := range p.in.Commodities {
			if c := route.Stops[i].Customer; p.in.Customers[c].Stocks[m].Used {
				loads[[2]int{i, m}] = p.ship(route.Depot, route.Day, c, arrival, m, 0, true)
				room = append(room, term(loads[[2]int{i, m}], float64(commodity.Length)))
			}
		}
	}
	p.Row(math.Inf(-1), 0, room...)
	return truck, func(values []float64) planner.Route {
		loaded := route.Clone()
		for key, variable := range loads {
			stop := &loaded.Stops[key[0]]
			stop.Load = append(stop.Load, planner.Item{Commodity: key[1], Quantity: int64(math.Round(values[variable]))})
		}
		return loaded
	}
}
