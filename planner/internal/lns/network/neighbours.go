package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	neighbourCount = 40
	sourceCount    = 64
)

func (n *Network) findNeighbours(threads int) error {
	usual := &n.Vehicles[n.Usual].Vehicle
	err := run.Parallel(len(n.Sites), threads, func(v int) {
		n.Sites[v].Neighbours = n.nearestCustomers(Vertex(v))
		if v >= n.Depots {
			n.Sites[v].Sources = n.likelySources(Vertex(v), usual)
		}
	})
	for v := range n.Sites {
		if len(n.Sites[v].Sources) > 0 {
			n.Served = append(n.Served, Vertex(v))
		}
	}
	n.arrange(n.Served, 0)
	return err
}

func (n *Network) nearestCustomers(from Vertex) []Vertex {
	// Sorting in batches and dropping what is too far keeps this linear in the number of customers.
	keys, farthest := make([]int64, 0, 3*neighbourCount), int64(math.MaxInt64)
	trim := func() {
		slices.Sort(keys)
		if len(keys) >= neighbourCount {
			keys, farthest = keys[:neighbourCount], keys[neighbourCount-1]
		}
	}
	for to := Vertex(n.Depots); int(to) < len(n.Sites); to++ {
		key := int64(n.Km(from, to))<<16 | int64(to)
		if to != from && key < farthest && n.Sites[to].FirstDemand < n.Sites[to].EndDemand {
			keys = append(keys, key)
			if len(keys) == cap(keys) {
				trim()
			}
		}
	}
	trim()
	nearest := make([]Vertex, len(keys))
	for i, key := range keys {
		nearest[i] = Vertex(key & 0xffff)
	}
	return nearest
}

// likelySources favours near depots that have much of what the customer uses.
func (n *Network) likelySources(customer Vertex, usual *model.Vehicle) []Vertex {
	in, s := n.Instance, &n.Sites[customer]
	weights, total := make([]float64, n.Depots), 0.0
	for d := range weights {
		var covered float64
		for _, need := range n.Demands[s.FirstDemand:s.EndDemand] {
			if n.Sites[d].SupplyOf[need.Commodity] >= 0 {
				covered += float64(in.Commodities[need.Commodity].Length) * float64(1+in.Customers[int(customer)-n.Depots].Stocks[need.Commodity].Flow.Sum())
			}
		}
		trip := float64(1 + in.DirectPrice(usual, d, int(customer)-n.Depots))
		weights[d] = math.Sqrt(covered) / (trip * trip)
		total += weights[d]
	}
	var sources []Vertex
	for d, weight := range weights {
		if weight > 0 {
			sources = append(sources, slices.Repeat([]Vertex{Vertex(d)}, 1+int(sourceCount*weight/total))...)
		}
	}
	return sources
}

// arrange orders customers so that any stretch of them lies close together, beginning near a site. It
// halves them between two far ends, and needs only distances, since coordinates may be missing.
func (n *Network) arrange(customers []Vertex, near Vertex) {
	if len(customers) < 2 {
		return
	}
	farthest := func(from Vertex) Vertex {
		return slices.MaxFunc(customers, func(a, b Vertex) int { return cmp.Compare(n.Km(from, a), n.Km(from, b)) })
	}
	end := farthest(near)
	begin := farthest(end)
	lean := func(v Vertex) int32 { return n.Km(begin, v) - n.Km(end, v) }
	slices.SortFunc(customers, func(a, b Vertex) int { return cmp.Or(cmp.Compare(lean(a), lean(b)), cmp.Compare(a, b)) })
	half := len(customers) / 2
	n.arrange(customers[:half], near)
	n.arrange(customers[half:], customers[half-1])
}
