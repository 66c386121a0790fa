// Package reship gives one commodity its cheapest loads on all trucks at once, by a minimum-cost flow.
// A move reloads a few trucks, and so misses gains that pass through many depots and customers.
package reship

import (
	"context"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
)

// delivery is the commodity at one stop of a truck that may be reloaded.
type delivery struct {
	slot solution.Slot
	// item is the quantity's index in the truck's load.
	item           int
	demand, supply int32
	customer       network.Vertex
	arrival        int8
	// more and less are the arcs that change the quantity.
	more, less int
}

// Propose returns the trucks of a strict solution whose loads should change. The paths and the other
// commodities stay as they are. It also returns the number of arcs, as a measure of its work. If ctx ends
// first, the loads are not the best.
func Propose(ctx context.Context, s *solution.Solution, commodity int) (changes solution.Changes, arcs int) {
	deliveries := deliveriesOf(s, commodity)
	g := newGraph(s, commodity, deliveries)
	_ = flow.NewSimplex(g.Graph).Solve(ctx)
	n := s.Network()
	for _, d := range deliveries {
		units := int32(g.Arcs[d.more].Flow - g.Arcs[d.less].Flow)
		if units == 0 {
			continue
		}
		if len(changes) == 0 || changes[len(changes)-1].Slot != d.slot {
			changes.AddRoute(s, d.slot)
		}
		truck := &changes[len(changes)-1]
		truck.Load[d.item] += units
		truck.Free = truck.Free.Plus(n.Vehicles[truck.Vehicle].Units[commodity], -units)
	}
	return changes, len(g.Arcs)
}

// deliveriesOf lists them truck by truck. It leaves out the trucks whose load has a change price.
func deliveriesOf(s *solution.Solution, commodity int) (deliveries []delivery) {
	n := s.Network()
	for slot := range solution.Slot(s.Slots()) {
		r := s.Route(slot)
		if r.Size == 0 || n.Sites[r.Depot].SupplyOf[commodity] < 0 || s.LoadHasPrice(slot) {
			continue
		}
		for stop, customer := range r.Customers() {
			first := n.Sites[customer].FirstDemand
			for i, need := range n.Demands[first:n.Sites[customer].EndDemand] {
				if int(need.Commodity) == commodity {
					deliveries = append(deliveries, delivery{
						slot: slot, item: stop*n.Width + i, demand: first + int32(i), supply: n.Sites[r.Depot].SupplyOf[commodity],
						customer: customer, arrival: r.Arrivals[stop],
					})
				}
			}
		}
	}
	return deliveries
}
