package anneal

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	neighbourCount = 40
	sourceCount    = 64
)

func (n *Network) findNeighbours(threads int) error {
	err := run.Parallel(len(n.sites), threads, func(v int) {
		n.sites[v].neighbours = n.nearestCustomers(vertex(v))
		if v >= n.depots {
			n.sites[v].sources = n.likelySources(vertex(v))
		}
	})
	for v := range n.sites {
		if len(n.sites[v].sources) > 0 {
			n.wholeTour = append(n.wholeTour, vertex(v))
		}
	}
	n.arrange(n.wholeTour, 0)
	return err
}

func (n *Network) nearestCustomers(from vertex) []vertex {
	// Sorting in batches and dropping what is too far keeps this linear in the number of customers.
	keys, farthest := make([]int64, 0, 3*neighbourCount), int64(math.MaxInt64)
	trim := func() {
		if slices.Sort(keys); len(keys) >= neighbourCount {
			keys, farthest = keys[:neighbourCount], keys[neighbourCount-1]
		}
	}
	for to := vertex(n.depots); int(to) < len(n.sites); to++ {
		key := int64(n.km(from, to))<<16 | int64(to)
		if to != from && key < farthest && n.sites[to].firstDemand < n.sites[to].endDemand {
			if keys = append(keys, key); len(keys) == cap(keys) {
				trim()
			}
		}
	}
	trim()
	nearest := make([]vertex, len(keys))
	for i, key := range keys {
		nearest[i] = vertex(key & 0xffff)
	}
	return nearest
}

// likelySources favours near depots that have much of what the customer uses.
func (n *Network) likelySources(customer vertex) []vertex {
	in, s := n.instance, &n.sites[customer]
	weights, total := make([]float64, n.depots), 0.0
	for d := range weights {
		var covered float64
		for _, need := range n.demands[s.firstDemand:s.endDemand] {
			if n.sites[d].supplyOf[need.commodity] >= 0 {
				covered += float64(need.length) * float64(1+in.Customers[int(customer)-n.depots].Stocks[need.commodity].Flow.Sum())
			}
		}
		trip := float64(1 + in.TruckCost + in.StopCost + in.KmCost*int64(n.km(vertex(d), customer)))
		weights[d] = math.Sqrt(covered) / (trip * trip)
		total += weights[d]
	}
	var sources []vertex
	for d, weight := range weights {
		if weight > 0 {
			sources = append(sources, slices.Repeat([]vertex{vertex(d)}, 1+int(sourceCount*weight/total))...)
		}
	}
	return sources
}
