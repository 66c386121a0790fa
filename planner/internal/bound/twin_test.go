package bound_test

import (
	"math"
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/bound"
	"github.com/backhaul/backhaul/planner/internal/bound/tariff"
	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
)

var unlimited = math.Inf(1)

// twin writes out the linear program that Improve works on, with a variable for each group of visits and for
// each quantity of each visit. It shares only the tariffs and the rings' edges with it.
type twin struct {
	*milp.Builder
	in      *model.Instance
	idle    model.Projection
	tariffs []flow.Tariff
	edges   []float64
	// sums holds the terms of each site's quantities by kind, vertex, commodity and day.
	sums map[sum][]milp.Term
}

type sum struct {
	kind                   string
	vertex, commodity, day int
}

type twinVisit struct {
	customer, arrival int
	trip              float64
	// count is the variable for the number of such visits, and groups are those that make one.
	count  int
	groups []milp.Term
}

func newTwin(in *model.Instance, b *bound.Bound) *twin {
	return &twin{milp.NewBuilder(), in, model.Project(in, model.Plan{}), b.Tariffs(), b.RingEdges(), map[sum][]milp.Term{}}
}

func term(variable int, factor float64) milp.Term {
	return milp.Term{Variable: variable, Factor: factor}
}

func (w *twin) add(key sum, terms ...milp.Term) { w.sums[key] = append(w.sums[key], terms...) }

func (w *twin) solve(t *testing.T, solver milp.Solver) float64 {
	t.Helper()
	for v := range w.tariffs {
		for d := range w.in.Depots {
			for day := range w.in.Days {
				if !w.in.Depots[d].ClosedOn(day) {
					w.addDeparture(t, v, d, day)
				}
			}
		}
	}
	w.addSites()
	w.Start = nil
	answer, err := solver.Solve(t.Context(), &w.Problem, milp.Limits{})
	if err != nil || answer.Values == nil {
		t.Fatalf("no solution: %v", err)
	}
	return answer.Objective + float64(model.Evaluate(w.in, model.Plan{}).Cost.Total())
}

// addDeparture pays for the trucks in each ring, which must cover both the groups and the loads.
func (w *twin) addDeparture(t *testing.T, v, d, day int) {
	vehicle := w.in.VehicleTypes()[v]
	byStops, byLoads := make([][]milp.Term, len(w.edges)-1), make([][]milp.Term, len(w.edges)-1)
	spread := func(rings [][]milp.Term, variable int, trip, factor float64) {
		for i := range rings {
			rings[i] = append(rings[i], term(variable, factor*max(0, min(trip, w.edges[i+1])-w.edges[i])))
		}
	}
	var visits []*twinVisit
	for c := range w.in.Customers {
		for arrival := day; arrival < w.in.Days; arrival++ {
			price, possible := w.tariffs[v].Price(&w.tariffs[v].Lanes[c][d], day, arrival)
			if possible && !w.in.Customers[c].ClosedOn(arrival) {
				visit := &twinVisit{customer: c, arrival: arrival, trip: price - float64(vehicle.StopCost)}
				visit.count = w.Variable(float64(vehicle.StopCost), unlimited, false)
				spread(byLoads, w.addLoad(v, d, day, visit), visit.trip, 1)
				visits = append(visits, visit)
			}
		}
	}
	places, between, home := min(3, vehicle.MaxStops), tariff.KmBetween(t.Context(), w.in), tariff.KmHome(t.Context(), w.in, d)
	var extend func(path []*twinVisit, trip float64)
	extend = func(path []*twinVisit, trip float64) {
		group, last := w.Variable(0, unlimited, false), path[len(path)-1]
		spread(byStops, group, trip, float64(places)/float64(vehicle.MaxStops))
		for _, visit := range path {
			visit.groups = append(visit.groups, term(group, 1))
		}
		for _, next := range visits {
			repeated := slices.ContainsFunc(path, func(visit *twinVisit) bool { return visit.customer == next.customer })
			if len(path) == places || repeated || next.arrival < last.arrival {
				continue
			}
			km := between[last.customer][next.customer]
			if vehicle.Returns {
				km += home[next.customer] - home[last.customer]
			}
			extend(append(slices.Clone(path), next), max(next.trip, trip+float64(vehicle.KmCost*int64(km))))
		}
	}
	for _, visit := range visits {
		extend([]*twinVisit{visit}, visit.trip)
	}
	for _, visit := range visits {
		w.Row(0, 0, append(visit.groups, term(visit.count, -1))...)
	}
	for i := range byStops {
		paid := w.Variable(1, unlimited, false)
		w.Row(-unlimited, 0, append(byStops[i], term(paid, -1))...)
		w.Row(-unlimited, 0, append(byLoads[i], term(paid, -1))...)
	}
}

// addLoad returns the variable for the trucks that a visit's load fills.
func (w *twin) addLoad(v, d, day int, visit *twinVisit) int {
	perVisit := func(most int64, terms ...milp.Term) {
		w.Row(-unlimited, 0, append(slices.Clone(terms), term(visit.count, -float64(most)))...)
	}
	filled, vertex := w.Variable(0, unlimited, false), w.in.Vertex(visit.customer)
	perVisit(1, term(filled, 1))
	sizes := []milp.Term{term(filled, -1)}
	for m := range w.in.Commodities {
		depot, customer := &w.in.Depots[d].Stocks[m], &w.in.Customers[visit.customer].Stocks[m]
		if !customer.Used {
			continue
		}
		units := w.Variable(-float64(depot.HoldingCost)*float64(w.in.Days-day), unlimited, false)
		sizes = append(sizes, term(units, w.tariffs[v].Sizes[m]))
		perVisit(w.in.Room(model.Route{Vehicle: v}, m), term(units, 1))
		var waiting []milp.Term
		for night := range w.in.Days {
			if night <= day {
				taken := term(w.Variable(0, unlimited, false), 1)
				perVisit(released(depot, night), taken)
				w.add(sum{"taken", d, m, night}, taken)
				waiting = append(waiting, taken)
			}
			if night >= day {
				w.add(sum{"gone", d, m, night}, term(units, 1))
				continue
			}
			beyond := w.Variable(float64(depot.ExcessCost), unlimited, false)
			perVisit(depot.Limit.At(night), append(slices.Clone(waiting), term(beyond, -1))...)
			w.add(sum{"gone", d, m, night}, term(beyond, 1))
		}
		w.Row(0, 0, append(waiting, term(units, -1))...)
		idle := &w.idle.Customers[visit.customer][m]
		held := []milp.Term{term(w.Variable(0, unlimited, false), 1)}
		for night := w.in.Days - 1; night >= visit.arrival; night-- {
			if night+1 < w.in.Days {
				met := term(w.Variable(-float64(customer.ShortageCost), unlimited, false), 1)
				perVisit(idle.Short.At(night+1), met)
				w.add(sum{"met", vertex, m, night + 1}, met)
				held = append(held, met)
			}
			beyond := w.Variable(float64(customer.ExcessCost+customer.HoldingCost), unlimited, false)
			within := append(slices.Clone(held), term(beyond, -1))
			perVisit(max(0, customer.Limit.At(night)-idle.Evening.At(night)), within...)
			w.Row(0, unlimited, within...)
			w.add(sum{"held", vertex, m, night}, within...)
		}
		w.Row(0, 0, append(held, term(units, -1))...)
	}
	w.Row(0, 0, sizes...)
	return filled
}

func released(depot *model.Stock, day int) int64 {
	if day == 0 {
		return depot.Initial + depot.Flow.At(0)
	}
	return depot.Flow.At(day)
}

func (w *twin) addSites() {
	atLeast := func(variable int, terms []milp.Term, less int64) {
		w.Row(-unlimited, float64(less), append(slices.Clone(terms), term(variable, -1))...)
	}
	for m := range w.in.Commodities {
		for day := range w.in.Days {
			for d := range w.in.Depots {
				stock := &w.in.Depots[d].Stocks[m]
				atLeast(w.Variable(0, float64(released(stock, day)), false), w.sums[sum{"taken", d, m, day}], 0)
				saved := w.Variable(-float64(stock.ExcessCost), float64(max(0, w.idle.Depots[d][m].Evening.At(day)-stock.Limit.At(day))), false)
				w.Row(0, unlimited, append(w.sums[sum{"gone", d, m, day}], term(saved, -1))...)
			}
			for c := range w.in.Customers {
				stock, idle, vertex := &w.in.Customers[c].Stocks[m], &w.idle.Customers[c][m], w.in.Vertex(c)
				atLeast(w.Variable(0, float64(idle.Short.At(day)), false), w.sums[sum{"met", vertex, m, day}], 0)
				held := w.sums[sum{"held", vertex, m, day}]
				atLeast(w.Variable(float64(stock.HoldingCost), unlimited, false), held, 0)
				atLeast(w.Variable(float64(stock.ExcessCost), unlimited, false), held, max(0, stock.Limit.At(day)-idle.Evening.At(day)))
			}
		}
	}
}
