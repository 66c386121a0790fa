// Package remote has workers on other machines search regions of a solution. A region goes out as a
// task that needs nothing else, and the routes that come back are checked and priced before they are used.
package remote

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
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

// Task describes the assignment to its worker.
func (a *Assignment) Task(work int64, temperature float64, weights *anneal.Weights, source *random.Source) ([]byte, error) {
	s, n := a.solution, a.solution.Network()
	t := &task{Stability: s.Stability(), Units: n.Units, Options: weights.Table(), Work: work, Temperature: temperature}
	t.Rows, t.ShortageCap = a.depotRows(source), s.Stock.ShortageCap()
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
	a.portionQuotas(t.Instance, t.Routes)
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
