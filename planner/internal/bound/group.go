package bound

import (
	"context"
	"math"

	"github.com/backhaul/backhaul/planner/internal/bound/tariff"
)

const (
	// largestGroup is the most visits of a truck whose distances from each other count.
	largestGroup = 3
	// mostCustomersForGroups keeps the distances between customers cheap. Their time grows with the cube.
	mostCustomersForGroups = 1500
)

// orders lists, by the size of a group, the orders in which a truck can make its visits.
var orders = [largestGroup + 1][][]int{
	1: {{0}},
	2: {{0, 1}, {1, 0}},
	3: {{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}},
}

// group is some visits of one truck.
type group struct {
	from   departure
	visits [largestGroup]visit
	size   int
	// trip is the least that the truck costs apart from its stops, and share is the part of its stops that the
	// group counts for.
	trip, share float64
}

// paths finds the least that a truck costs if it makes a few given visits.
type paths struct {
	*relaxation
	// between is indexed [customer][customer], and home [depot][customer]. Both are nil if visits stand alone.
	between, home [][]int32
}

func newPaths(ctx context.Context, r *relaxation) *paths {
	p := &paths{relaxation: r}
	if len(r.in.Customers) <= mostCustomersForGroups {
		p.between = tariff.KmBetween(ctx, r.in)
		for d := range r.in.Depots {
			p.home = append(p.home, tariff.KmHome(ctx, r.in, d))
		}
	}
	return p
}

// places returns the most visits in a group of a vehicle.
func (p *paths) places(vehicle int) int {
	if p.between == nil {
		return 1
	}
	return min(largestGroup, p.vehicles[vehicle].MaxStops)
}

// trip returns the least that a truck with these visits costs apart from its stops.
func (p *paths) trip(from departure, visits []visit) float64 {
	least := math.Inf(1)
	for _, order := range orders[len(visits)] {
		trip := visits[order[0]].trip
		for i, next := range order[1:] {
			trip = max(trip+p.leg(from, visits[order[i]], visits[next]), visits[next].trip)
		}
		least = min(least, trip)
	}
	return least
}

// leg returns the least that it adds to a trip to go on from one visit to another.
func (p *paths) leg(from departure, first, second visit) float64 {
	if first.arrival > second.arrival {
		return math.Inf(1)
	}
	vehicle, km := &p.vehicles[from.vehicle], p.between[first.customer][second.customer]
	if vehicle.Returns {
		km += p.home[from.depot][second.customer] - p.home[from.depot][first.customer]
	}
	return float64(vehicle.KmCost) * float64(km)
}
