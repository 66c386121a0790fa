// Package synthetic invents a European packaging network with the proportions of the paper's.
package synthetic

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/backhaul/backhaul/planner"
)

// Lengths are millimetres of truck floor, prices are euros.
const (
	truckLength = 13_600
	// trucksPerDay is the mean demand of one supplier on a working day.
	trucksPerDay = 0.07
	// roadDetour is how much longer a road is than the great circle.
	roadDetour = 1.3
	kmPerHour  = 65
)

// Size says how large a network is.
type Size struct{ Depots, Customers, Commodities, Days int }

// packaging is what all sites have in common for one commodity.
type packaging struct {
	popularity float64
	// value is the price of a missing unit.
	value float64
	// daily is the demand of all suppliers on a working day.
	daily float64
}

type builder struct {
	random *rand.Rand
	in     *planner.Instance
	kinds  []packaging
}

// Continent returns the network of a seed. Day 0 is a Monday.
func Continent(size Size, seed uint64) *planner.Instance {
	b := builder{random: rand.New(rand.NewPCG(seed, 0)), in: &planner.Instance{
		Days: size.Days, MaxStops: 3, TruckLength: truckLength, TruckCost: 160, StopCost: 45, KmCost: 1, HoursPerDay: 9,
	}}
	for m := range size.Commodities {
		b.addCommodity(m)
	}
	for c := range size.Customers {
		b.addCustomer(c)
	}
	for d := range size.Depots {
		b.in.Depots = append(b.in.Depots, b.siteNear(towns[d%len(towns)], 10_001+d, 0.05))
	}
	for m := range b.kinds {
		b.addReleases(m)
	}
	b.addLanes()
	return b.in
}

func (b *builder) between(low, high float64) float64 { return low + (high-low)*b.random.Float64() }

// pick draws an index with a chance in proportion to its weight.
func (b *builder) pick(count int, weight func(int) float64) int {
	best, soonest := 0, math.Inf(1)
	for i := range count {
		if wait := b.random.ExpFloat64() / weight(i); wait < soonest {
			best, soonest = i, wait
		}
	}
	return best
}

func (b *builder) addCommodity(m int) {
	family := []string{"BOX", "CRATE", "RACK"}[m%3]
	length := 50 * math.Round(b.between(4, 10)+5*float64(m%3))
	b.in.Commodities = append(b.in.Commodities, planner.Commodity{Code: fmt.Sprintf("%s-%03d", family, m+1), Length: int64(length)})
	b.kinds = append(b.kinds, packaging{popularity: 1 / float64(m+4), value: length * b.between(0.2, 0.4)})
}

func (b *builder) siteNear(home town, code int, degrees float64) planner.Site {
	distance, bearing := degrees*b.random.Float64(), b.between(0, 2*math.Pi)
	site := planner.Site{
		Code:      strconv.Itoa(code),
		Latitude:  math.Round(1e4*(home.latitude+distance*math.Sin(bearing))) / 1e4,
		Longitude: math.Round(1e4*(home.longitude+1.4*distance*math.Cos(bearing))) / 1e4,
		Stocks:    make([]planner.Stock, len(b.kinds)),
	}
	for m := range site.Stocks {
		site.Stocks[m].ExcessCost = int64(math.Ceil(b.kinds[m].value * b.between(0.03, 0.08)))
	}
	return site
}

// addCustomer gives a supplier a few commodities. Most suppliers are small and some are very large.
func (b *builder) addCustomer(c int) {
	home := towns[b.pick(len(towns), func(i int) float64 { return towns[i].weight })]
	site := b.siteNear(home, 200_001+c, 0.55)
	uses := 1 + b.random.IntN(6)
	floor := trucksPerDay * truckLength * math.Exp(0.9*b.random.NormFloat64()-0.4) / float64(uses)
	for range uses {
		m := b.pick(len(b.kinds), func(i int) float64 { return b.kinds[i].popularity })
		stock := &site.Stocks[m]
		if stock.Used {
			continue
		}
		daily := floor * b.between(0.5, 1.5) / float64(b.in.Commodities[m].Length)
		b.kinds[m].daily += daily
		stock.Used, stock.Flow = true, b.workingDays(daily, 0.6)
		stock.Initial = int64(math.Ceil(daily * b.between(3, 7)))
		stock.Limit = slices.Repeat(planner.Series{stock.Initial + int64(math.Ceil(daily*b.between(3, 6)))}, b.in.Days)
		stock.ShortageCost = int64(b.kinds[m].value * b.between(0.8, 1.3))
	}
	b.in.Customers = append(b.in.Customers, site)
}

// addReleases closes the loop: about half of the plants together release what the suppliers use.
func (b *builder) addReleases(m int) {
	plants := b.random.Perm(len(b.in.Depots))
	plants = plants[:max(1, int(float64(len(plants))*b.between(0.3, 0.7)))]
	for _, d := range plants {
		daily := b.kinds[m].daily * b.between(0.7, 1.3) / float64(len(plants))
		if daily == 0 {
			continue
		}
		stock := &b.in.Depots[d].Stocks[m]
		stock.Flow = b.workingDays(daily, 0.25)
		stock.Initial = int64(math.Ceil(daily * b.between(1, 3)))
		stock.Limit = slices.Repeat(planner.Series{int64(math.Ceil(daily*b.between(5, 8))) + 2}, b.in.Days)
	}
}

// workingDays spreads whole units over Monday to Friday, each day within spread of the mean.
func (b *builder) workingDays(mean, spread float64) planner.Series {
	series, owed := make(planner.Series, b.in.Days), b.random.Float64()
	for day := range series {
		if day%7 < 5 {
			owed += mean * b.between(1-spread, 1+spread)
			series[day] = int64(owed)
			owed -= float64(series[day])
		}
	}
	if series.IsZero() {
		return nil
	}
	return series
}

func (b *builder) addLanes() {
	const earthKm, radians = 6371, math.Pi / 180
	var points [][3]float64
	for _, site := range slices.Concat(b.in.Depots, b.in.Customers) {
		sinLat, cosLat := math.Sincos(site.Latitude * radians)
		sinLon, cosLon := math.Sincos(site.Longitude * radians)
		points = append(points, [3]float64{cosLat * cosLon, cosLat * sinLon, sinLat})
	}
	for _, from := range points {
		km, hours := make([]int32, len(points)), make([]float64, len(points))
		for i, to := range points {
			angle := math.Acos(min(1, from[0]*to[0]+from[1]*to[1]+from[2]*to[2]))
			km[i] = int32(math.Round(roadDetour * earthKm * angle))
			// Half hours add up exactly in binary, so no reader disagrees about an arrival day.
			hours[i] = math.Ceil(2*float64(km[i])/kmPerHour) / 2
		}
		b.in.Km, b.in.Hours = append(b.in.Km, km), append(b.in.Hours, hours)
	}
}
