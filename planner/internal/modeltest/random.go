// Package modeltest makes small seeded instances for tests.
package modeltest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Shape is the size of a random instance.
type Shape struct {
	Depots, Customers, Commodities, Days, MaxStops int
	// Operations adds closed days and trucks on the road.
	Operations bool
}

// Random returns a valid instance whose longer trips take a day or two.
func Random(seed uint64, shape Shape) *model.Instance {
	random := rand.New(rand.NewPCG(seed, 1))
	in := &model.Instance{
		Days: shape.Days, MaxStops: shape.MaxStops, HoursPerDay: 7,
		TruckLength: 20 + random.Int64N(30), TruckCost: 20 + random.Int64N(80), StopCost: 5 + random.Int64N(20), KmCost: 1,
	}
	for m := range shape.Commodities {
		in.Commodities = append(in.Commodities, model.Commodity{Code: fmt.Sprint("M", m), Length: 1 + random.Int64N(6)})
	}
	for d := range shape.Depots {
		release := 2 + 4*int64(shape.Customers/shape.Depots)
		in.Depots = append(in.Depots, randomSite(random, fmt.Sprint("D", d), shape, release))
	}
	for c := range shape.Customers {
		customer := randomSite(random, fmt.Sprint("C", c), shape, 5)
		for m := range customer.Stocks {
			stock := &customer.Stocks[m]
			stock.ShortageCost = 20 + random.Int64N(100)
			if shape.Operations && stock.Used && random.IntN(4) == 0 {
				stock.Arrivals = make(model.Series, shape.Days)
				stock.Arrivals[random.IntN(shape.Days)] = random.Int64N(8)
			}
		}
		in.Customers = append(in.Customers, customer)
	}
	addLanes(in)
	return in
}

func randomSite(random *rand.Rand, code string, shape Shape, flow int64) model.Site {
	site := model.Site{Code: code, Latitude: 45 + random.Float64(), Longitude: random.Float64()}
	site.Stocks = make([]model.Stock, shape.Commodities)
	sure := random.IntN(shape.Commodities)
	for m := range site.Stocks {
		if m != sure && random.IntN(3) == 0 {
			continue
		}
		stock := model.Stock{Used: true, Initial: 1 + random.Int64N(flow), ExcessCost: random.Int64N(12)}
		for range shape.Days {
			stock.Flow = append(stock.Flow, random.Int64N(flow))
			stock.Limit = append(stock.Limit, flow+random.Int64N(2*flow))
		}
		site.Stocks[m] = stock
	}
	if shape.Operations {
		for range shape.Days {
			site.Closed = append(site.Closed, random.IntN(6) == 0)
		}
	}
	return site
}

func addLanes(in *model.Instance) {
	sites := slices.Concat(in.Depots, in.Customers)
	for _, from := range sites {
		var km []int32
		var hours []float64
		for _, to := range sites {
			distance := math.Ceil(150 * math.Hypot(from.Latitude-to.Latitude, from.Longitude-to.Longitude))
			km, hours = append(km, int32(distance)), append(hours, distance/16)
		}
		in.Km, in.Hours = append(in.Km, km), append(in.Hours, hours)
	}
}
