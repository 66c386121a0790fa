package flow

import (
	"context"
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// lane is how a depot's trucks reach a customer in the relaxation.
type lane struct {
	// cost is the price of one unit of length.
	cost float64
	// The journey takes from soonest to latest nights.
	soonest, latest int
}

func (l lane) nights(in *model.Instance, shortest, longest float64) lane {
	l.soonest, l.latest = min(in.Days, in.TravelDays(shortest)), min(in.Days, in.TravelDays(longest))
	return l
}

// directLanes returns, by customer and depot, the lanes of trucks that make one stop.
func directLanes(in *model.Instance, fill Fill) [][]lane {
	lanes, truck := blankLanes(in), in.Truck()
	for c := range lanes {
		for d := range in.Depots {
			hours := in.TravelHours(d, in.Vertex(c))
			lanes[c][d] = lane{cost: float64(in.DirectPrice(&truck, d, c)) / fill(d, c)}.nights(in, hours, hours)
		}
	}
	return lanes
}

func blankLanes(in *model.Instance) [][]lane {
	lanes := make([][]lane, len(in.Customers))
	for c := range lanes {
		lanes[c] = make([]lane, len(in.Depots))
	}
	return lanes
}

// delayedLanes returns lanes that no admissible route beats: each has the least distance, and every
// delay from the least to the greatest, over all walks within the stop limit. It does not rely on the
// triangle inequality, which real distances break.
func delayedLanes(ctx context.Context, in *model.Instance, threads int) ([][]lane, error) {
	lanes, types := blankLanes(in), in.VehicleTypes()
	waits := in.WaitsForClosed || in.Bans != nil || slices.ContainsFunc(types, func(v model.Vehicle) bool { return v.WaitsByChoice })
	err := inParallel(ctx, len(in.Depots), threads, func(d int) {
		km := extremeWalks(ctx, in, in.Km, d, 1)
		shortest := make([]float64, len(lanes))
		longest := shortest
		if in.Hours != nil {
			shortest, longest = extremeWalks(ctx, in, in.Hours, d, 1), extremeWalks(ctx, in, in.Hours, d, -1)
		}
		for c := range lanes {
			lanes[c][d] = lane{cost: leastCostPerLength(in, types, int64(km[c]))}.nights(in, shortest[c], longest[c])
			if waits {
				lanes[c][d].latest = in.Days
			}
		}
	})
	return lanes, err
}

// leastCostPerLength returns the least that any vehicle charges for a unit of the commodities' own lengths.
func leastCostPerLength(in *model.Instance, types []model.Vehicle, km int64) float64 {
	least := math.Inf(1)
	for _, v := range types {
		stacking := 1.0
		for m := range v.Lengths {
			stacking = min(stacking, float64(in.UnitLength(&v, m))/float64(in.Commodities[m].Length))
		}
		least = min(least, stacking*float64(v.Price(1, km, 0))/float64(v.Length))
	}
	return least
}

// extremeWalks returns the length of the shortest (sign 1) or longest (sign -1) walk from a depot to
// each customer within the stop limit. A walk may return to a customer, but not stay at one.
func extremeWalks[T int32 | float64](ctx context.Context, in *model.Instance, matrix [][]T, depot int, sign float64) []float64 {
	best, before := make([]float64, len(in.Customers)), make([]float64, len(in.Customers))
	for c := range best {
		best[c], before[c] = sign*float64(matrix[depot][in.Vertex(c)]), math.Inf(1)
	}
	maxStops := slices.MaxFunc(in.VehicleTypes(), func(a, b model.Vehicle) int { return a.MaxStops - b.MaxStops }).MaxStops
	for range maxStops - 1 {
		current := slices.Clone(best)
		for via, length := range current {
			if length == before[via] || ctx.Err() != nil {
				continue
			}
			for c, leg := range matrix[in.Vertex(via)][len(in.Depots):] {
				if total := length + sign*float64(leg); total < best[c] && c != via {
					best[c] = total
				}
			}
		}
		before = current
	}
	for c := range best {
		best[c] *= sign
	}
	return best
}
