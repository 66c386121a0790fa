// Package remote has workers on other machines search regions of a solution. A region goes out as a
// task that needs nothing else, and the routes that come back are checked and priced before they are used.
package remote

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Assignment is a region that a worker searches. Until it ends, the solution's own searchers leave the
// region's routes and customers alone.
type Assignment struct {
	solution *solution.Solution
	region   solution.Region
	// customers are the region's and all others that its routes stop at, numbered as in the instance.
	customers []int
	// portions say how much of each depot's stock and storage the worker sees.
	portions []float64
}

// Assign cuts a solution that is not strict into regions, and locks some of them. Adopt or Cancel must
// follow for each assignment.
func Assign(s *solution.Solution, count, regions int, source *random.Source) []*Assignment {
	assignments, offset := make([]*Assignment, count), source.Next()
	for i := range assignments {
		assignments[i] = &Assignment{solution: s}
		s.Cut(solution.Share{Index: i, Count: regions, Offset: offset}, &assignments[i].region)
	}
	portionDepots(s, assignments)
	for _, a := range assignments {
		s.Lock(&a.region)
	}
	return assignments
}

// Cancel ends an assignment, and leaves its region as it was.
func (a *Assignment) Cancel() { a.solution.Unlock(&a.region) }

// portionDepots gives each worker the square root of its share of a depot's trucks. Exact shares would
// leave too little room for a move, and the workers' withdrawals mostly cancel out. The portions add up
// to at most the whole, since all workers would otherwise ship the same surplus.
func portionDepots(s *solution.Solution, assignments []*Assignment) {
	depots := s.Network().Depots
	trucks, total := make([]float64, depots), make([]float64, depots)
	for slot := range solution.Slot(s.Slots()) {
		trucks[s.Route(slot).Depot] += float64(min(1, s.Route(slot).Size))
	}
	for _, a := range assignments {
		a.portions = make([]float64, depots)
		for _, slot := range a.region.Routes {
			a.portions[s.Route(slot).Depot]++
		}
		for d, own := range a.portions {
			a.portions[d] = math.Sqrt((own + 0.125) / (trucks[d] + 1))
			total[d] += a.portions[d]
		}
	}
	for _, a := range assignments {
		for d := range a.portions {
			a.portions[d] /= max(1, total[d])
		}
	}
}

// Task describes the assignment to its worker.
func (a *Assignment) Task(work int64, temperature float64, weights *anneal.Weights, source *random.Source) ([]byte, error) {
	s, n := a.solution, a.solution.Network()
	t := &task{Stability: s.Stability(), Units: n.Units, Options: weights.Table(), Work: work, Temperature: temperature}
	t.Rows.Depots = a.depotRows(source)
	t.Seed = random.Source(source.Next())
	local := func(customer int) int {
		if !slices.Contains(a.customers, customer) {
			a.customers = append(a.customers, customer)
			site := &n.Sites[n.Depots+customer]
			for demand := site.FirstDemand; demand < site.EndDemand; demand++ {
				t.Rows.Customers = append(t.Rows.Customers, s.Stock.Customer(demand)...)
			}
		}
		return slices.Index(a.customers, customer)
	}
	for _, customer := range a.region.Customers {
		local(int(customer) - n.Depots)
	}
	for _, slot := range a.region.Routes {
		t.Routes = append(t.Routes, s.Encode(slot).Renumbered(local))
		if previous := s.Route(slot).Previous; previous != nil && previous.Size > 0 {
			t.Previous = append(t.Previous, previous.Given.Renumbered(local))
		}
	}
	t.Instance = taskInstance(n, a.customers)
	return pack(t)
}

// taskInstance leaves the depots only what says which supplies they have, since the rows hold the rest.
func taskInstance(n *network.Network, customers []int) *model.Instance {
	in := n.Instance.Subset(customers)
	in.Depots = slices.Clone(in.Depots)
	for d := range in.Depots {
		in.Depots[d].Stocks = make([]model.Stock, len(in.Commodities))
	}
	for _, supply := range n.Supplies {
		in.Depots[supply.Depot].Stocks[supply.Commodity].Initial = 1
	}
	return in
}

// depotRows divides stock and excess alike, so that a portion lies in the same band of cost as the whole.
func (a *Assignment) depotRows(source *random.Source) (rows []int32) {
	n := a.solution.Network()
	for i, supply := range n.Supplies {
		rounding := source.Fraction()
		portion := func(quantity int32) int32 {
			// The conversion forbids fusing, which differs by processor.
			return int32(math.Floor(float64(float64(quantity)*a.portions[supply.Depot]) + rounding))
		}
		depot := slices.Clone(a.solution.Stock.Depot(int32(i)))
		stocks, limits := depot.Row(timeline.StockRow), depot.Row(timeline.LimitRow)
		for day, stock := range stocks[:n.Days] {
			stocks[day] = portion(stock)
			limits[day] = stocks[day] - portion(stock-limits[day])
		}
		rows = append(rows, depot...)
	}
	return rows
}
