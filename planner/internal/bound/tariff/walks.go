package tariff

import (
	"context"
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// speedFactors are the multiples of the network's mean speed at which hours are set against kilometres.
// Any speeds are valid. Those near the true ones say most.
var speedFactors = []float64{0.8, 0.95, 1.02, 1.1}

// walks describes all walks from one depot within a stop limit, by the customer at which they end. A walk
// is a route that may return to a customer. Nothing here relies on the triangle inequality, which real
// distances break.
type walks struct {
	in                     *model.Instance
	km                     []float64
	fewestHours, mostHours []float64
	speeds                 []float64
	// surplusKm holds, for each speed, the least of a walk's distance less speed times its hours.
	surplusKm [][]float64
}

// newWalks may return wrong figures once ctx has ended.
func newWalks(ctx context.Context, in *model.Instance, depot, stops int) *walks {
	least := func(perKm, perHour float64) []float64 { return leastWalks(ctx, in, depot, stops, perKm, perHour) }
	w := &walks{in: in, km: least(1, 0), fewestHours: make([]float64, len(in.Customers)), mostHours: make([]float64, len(in.Customers))}
	if in.Hours == nil {
		return w
	}
	w.fewestHours = least(0, 1)
	for c, negated := range least(0, -1) {
		w.mostHours[c] = -negated
	}
	mean := meanSpeed(in, depot)
	for _, factor := range speedFactors {
		w.speeds, w.surplusKm = append(w.speeds, factor*mean), append(w.surplusKm, least(1, -factor*mean))
	}
	return w
}

// leastKm returns a distance that no walk to a customer is below if it drives for at least so many nights.
func (w *walks) leastKm(customer, nights int) int64 {
	km := w.km[customer]
	for i, speed := range w.speeds {
		km = max(km, w.surplusKm[i][customer]+speed*float64(nights)*w.in.HoursPerDay)
	}
	const roundingError = 1e-3
	return int64(math.Ceil(km - roundingError))
}

func meanSpeed(in *model.Instance, depot int) float64 {
	var km, hours float64
	for c := range in.Customers {
		km, hours = km+float64(in.Km[depot][in.Vertex(c)]), hours+in.Hours[depot][in.Vertex(c)]
	}
	// The cap keeps sums exact enough where the hours are next to nothing.
	const fastest = 1e4
	return min(fastest, km/max(hours, 1e-9))
}

// leastWalks returns, by customer, the least price of a walk from a depot. The prices may be negative.
func leastWalks(ctx context.Context, in *model.Instance, depot, stops int, perKm, perHour float64) []float64 {
	least := slices.Repeat([]float64{math.Inf(1)}, len(in.Customers))
	noHours := make([]float64, len(in.Km))
	extend := func(from int, price float64) {
		hours := noHours
		if in.Hours != nil {
			hours = in.Hours[from]
		}
		hours = hours[len(in.Depots):]
		for c, km := range in.Km[from][len(in.Depots):] {
			if total := price + (perKm*float64(km) + perHour*hours[c]); total < least[c] && in.Vertex(c) != from {
				least[c] = total
			}
		}
	}
	extended := slices.Clone(least)
	extend(depot, 0)
	for range stops - 1 {
		for via, price := range slices.Clone(least) {
			if price < extended[via] && ctx.Err() == nil {
				extend(in.Vertex(via), price)
				extended[via] = price
			}
		}
	}
	return least
}
