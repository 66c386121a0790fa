package planner_test

import (
	"math"
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/planner/internal/bound/tariff"
	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// plainModel is the paper's section 2 as it is written, and the optional rules, with a variable for every
// stock on every day.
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
	idle := stock.Initial
	for day := range p.in.Days {
		evening := p.Variable(float64(stock.HoldingCost), math.Inf(1), false)
		if stock.Capacity != nil {
			overflow := p.Variable(float64(model.OverflowPrice(p.in)), math.Inf(1), false)
			p.Row(math.Inf(-1), float64(stock.Capacity[day]), term(evening, 1), term(overflow, -1))
			if vertex >= len(p.in.Depots) {
				idle = max(0, idle-stock.Flow.At(day)) + stock.Arrivals.At(day)
				p.Upper[evening] = float64(max(idle, stock.Capacity[day]))
			}
		}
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

// relaxationByLP writes out an arc for every lane, day and delay that the tariffs allow.
func relaxationByLP(t *testing.T, solver milp.Solver, in *planner.Instance) float64 {
	tariffs, err := tariff.New(t.Context(), in, model.Project(in, planner.Plan{}), 1)
	if err != nil {
		t.Fatal(err)
	}
	p := newPlainModel(in)
	for _, prices := range tariffs {
		for c, lanes := range prices.Lanes {
			for d := range lanes {
				for i := range in.Days * in.Days {
					day, arrival := i/in.Days, i%in.Days
					price, possible := prices.Price(&lanes[d], day, arrival)
					for m, size := range prices.Sizes {
						if possible && size > 0 && in.Customers[c].Stocks[m].Used && !in.Depots[d].ClosedOn(day) && !in.Customers[c].ClosedOn(arrival) {
							p.ship(d, day, c, arrival, m, size*price, false)
						}
					}
				}
			}
		}
	}
	return p.solve(t, solver).Objective
}

// admissibleRoutes returns every route that breaks no rule on its own, with no load.
func admissibleRoutes(in *planner.Instance) (routes []planner.Route) {
	var offer func(route planner.Route, from int)
	offer = func(route planner.Route, from int) {
		if len(model.CheckRoute(in, route)) == 0 {
			routes = append(routes, route)
		}
		for stop := from; stop < len(route.Stops) && in.VehicleOf(route).WaitsByChoice; stop++ {
			longer := route.Clone()
			longer.Stops[stop].Wait++
			if slices.Max(in.ArrivalDays(longer)) < in.Days {
				offer(longer, stop)
			}
		}
	}
	for d := range in.Depots {
		for _, route := range walks(in, d) {
			for route.Day = range in.Days {
				for route.Vehicle = range in.VehicleTypes() {
					offer(route, 0)
				}
			}
		}
	}
	return routes
}

// optimumByMILP offers every admissible route. Trucks on one route share their room, which can only be
// cheaper; wherever the solver makes use of that, a single truck is split off and it solves again.
func optimumByMILP(t *testing.T, solver milp.Solver, in *planner.Instance) int64 {
	routes := admissibleRoutes(in)
	for shared := len(routes); ; {
		p := newPlainModel(in)
		var trucks []int
		var loaders []func([]float64) planner.Route
		for r, route := range routes {
			truck, loader := p.addRoute(route, r < shared)
			trucks, loaders = append(trucks, truck), append(loaders, loader)
		}
		p.limitTrucks(routes, trucks)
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
		if evaluation.Err() != nil || math.Abs(float64(withOverflow(in, evaluation))-answer.Objective) > 0.01 {
			t.Fatalf("the MILP says %v, the evaluator %+v", answer.Objective, evaluation)
		}
		return withOverflow(in, evaluation)
	}
}

func (p *plainModel) limitTrucks(routes []planner.Route, trucks []int) {
	counted := map[model.TruckQuota][]milp.Term{}
	for r, route := range routes {
		for q := range model.QuotasOf(p.in, route) {
			counted[q] = append(counted[q], term(trucks[r], 1))
		}
	}
	for q, terms := range counted {
		p.Row(math.Inf(-1), float64(q.Quota(p.in)[q.Day]), terms...)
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
	vehicle, loads := p.in.VehicleOf(route), map[[2]int]int{}
	room, payload := []milp.Term{term(truck, -float64(vehicle.Length))}, []milp.Term{term(truck, -float64(vehicle.Payload))}
	for i, arrival := range p.in.ArrivalDays(route) {
		for m, commodity := range p.in.Commodities {
			if c := route.Stops[i].Customer; p.in.Customers[c].Stocks[m].Used {
				loads[[2]int{i, m}] = p.ship(route.Depot, route.Day, c, arrival, m, 0, true)
				room = append(room, term(loads[[2]int{i, m}], float64(p.in.UnitLength(&vehicle, m))))
				payload = append(payload, term(loads[[2]int{i, m}], float64(commodity.Weight)))
			}
		}
	}
	p.Row(math.Inf(-1), 0, room...)
	if vehicle.Payload > 0 {
		p.Row(math.Inf(-1), 0, payload...)
	}
	return truck, func(values []float64) planner.Route {
		loaded := route.Clone()
		for key, variable := range loads {
			stop := &loaded.Stops[key[0]]
			stop.Load = append(stop.Load, planner.Item{Commodity: key[1], Quantity: int64(math.Round(values[variable]))})
		}
		return loaded
	}
}
