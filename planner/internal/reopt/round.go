package reopt

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/flow"
)

// round turns a solver's point into one with whole loads. It rounds down, and then gives each commodity
// in turn, longest first, its cheapest flow through the room that the others leave.
func (f *formulation) round(values []float64) ([]float64, error) {
	const noise = 1e-4
	point := make([]float64, len(values))
	for j, integer := range f.Integer {
		if integer {
			point[j] = max(0, math.Floor(values[j]+noise))
		}
	}
	var commodities []int
	for _, s := range f.shipments {
		if !slices.Contains(commodities, s.commodity) {
			commodities = append(commodities, s.commodity)
		}
	}
	slices.SortFunc(commodities, func(a, b int) int {
		return cmp.Or(cmp.Compare(f.in.Commodities[b].Length, f.in.Commodities[a].Length), a-b)
	})
	for _, m := range commodities {
		f.reship(point, m)
	}
	if !f.settle(point) {
		return nil, errors.New("the solver's answer ships more than a depot has")
	}
	return point, nil
}

// reship sets one commodity's shipments to their best, given the rest of a point.
func (f *formulation) reship(point []float64, commodity int) {
	var open []bin
	var shipments []shipment
	for _, b := range f.bins {
		if own := f.roomFor(point, b, commodity); len(own.shipments) > 0 {
			open, shipments = append(open, own), append(shipments, own.shipments...)
		}
	}
	n := f.newNetwork(shipments)
	arcs := make([]int, 0, len(shipments))
	for _, b := range open {
		depot, _ := f.nodes(n, b.shipments[0])
		truck := n.AddJunction()
		n.AddArc(depot, truck, b.room/f.in.Commodities[commodity].Length, 0)
		for _, s := range b.shipments {
			_, customer := f.nodes(n, s)
			// The token cost keeps units that save nothing at the depot.
			arcs = append(arcs, n.AddArc(truck, customer, min(int64(f.Upper[s.variable]), s.perTruck*running(point, b)), 1e-6))
		}
	}
	// This is quick, and must finish for a solve that was cut short to be repeatable.
	_ = flow.NewSimplex(n.Graph).Solve(context.Background())
	for i, s := range shipments {
		point[s.variable] = float64(n.Arcs[arcs[i]].Flow)
	}
}

// roomFor returns a bin's shipments of one commodity, with all the room that the others leave. It returns
// no shipments if not one unit fits.
func (f *formulation) roomFor(point []float64, b bin, commodity int) bin {
	own := bin{trucks: b.trucks, room: b.room * running(point, b)}
	for _, s := range b.shipments {
		if s.commodity == commodity {
			own.shipments = append(own.shipments, s)
		} else {
			own.room -= int64(point[s.variable]) * f.in.Commodities[s.commodity].Length
		}
	}
	if own.room < f.in.Commodities[commodity].Length {
		return bin{}
	}
	return own
}

func running(point []float64, b bin) int64 {
	if b.trucks == always {
		return 1
	}
	return int64(point[b.trucks])
}
