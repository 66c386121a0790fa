package bound

import (
	"math"

	"github.com/backhaul/backhaul/planner/internal/bound/dual"
)

const (
	// ringGrowth is the ratio of one edge to the one before, and innermostShare the least ratio of the first to the last.
	ringGrowth     = 1.5
	innermostShare = 0.01
	// ringStep is how far a ring's price moves if it is short of one truck.
	ringStep = 0.3
)

// rings cuts the price of a trip into ranges, like rings around the depot. The trucks of a departure that
// enter a ring must be enough for the stops in it and beyond, and also for their loads. Each ring has a row
// whose price, from 0 to 1, is the part of the ring that stops pay for. Loads pay for the rest.
type rings struct {
	// edges starts at zero and ends at infinity.
	edges []float64
	// first is the first row. The others follow by vehicle, depot, day and ring.
	first int
}

// departure is the trucks of one type that leave a depot on a day.
type departure struct{ vehicle, depot, day int }

func (r *relaxation) addRings() {
	lowest, highest := math.Inf(1), 1.0
	for v, tariff := range r.tariffs {
		for _, lanes := range tariff.Lanes {
			for _, lane := range lanes {
				if len(lane.Prices) > 0 {
					trip := lane.Prices[0] - float64(r.vehicles[v].StopCost)
					lowest, highest = min(lowest, trip), max(highest, trip)
				}
			}
		}
	}
	edges := []float64{0}
	for edge := max(lowest, innermostShare*highest); edge < highest; edge *= ringGrowth {
		edges = append(edges, edge)
	}
	r.rings = rings{edges: append(edges, math.Inf(1)), first: len(r.rows)}
	for range len(r.vehicles) * len(r.in.Depots) * r.in.Days {
		for ring := range edges {
			r.addRow(dual.Row{High: 1, Step: ringStep / r.rings.within(ring, ringGrowth*highest)})
		}
	}
}

func (r *rings) count() int { return len(r.edges) - 1 }

// within returns the part of a trip's price that lies in a ring.
func (r *rings) within(ring int, trip float64) float64 {
	return max(0, min(trip, r.edges[ring+1])-r.edges[ring])
}

// firstRing returns the row of a departure's innermost ring.
func (r *relaxation) firstRing(from departure) int {
	return r.rings.first + ((from.vehicle*len(r.in.Depots)+from.depot)*r.in.Days+from.day)*r.rings.count()
}

// byStops returns the part of a trip's price that the truck's stops pay for.
func (s *pricedSites) byStops(from departure, trip float64) (part float64) {
	edges := s.rings.edges
	for ring, price := range s.prices[s.firstRing(from):][:s.rings.count()] {
		if trip <= edges[ring+1] {
			return part + price*(trip-edges[ring])
		}
		part += price * (edges[ring+1] - edges[ring])
	}
	return part
}
