package risk

import (
	"math"

	"github.com/backhaul/backhaul/planner"
)

// AddTargets makes the search weigh the errors and the days after the horizon. After returns those days
// for a customer's stock.
func (u *Uncertainty) AddTargets(in *planner.Instance, after func(customer, commodity int) []Day) {
	for m := range in.Commodities {
		plenty, reserve := plentyOf(in, m), mean{}
		for c := range in.Customers {
			stock, outlook := &in.Customers[c].Stocks[m], u.Outlooks[in.Vertex(c)*len(in.Commodities)+m]
			transport := unitTransport(in, c, m)
			if !stock.Used || outlook == nil || transport < 0 {
				continue
			}
			valueEnding(stock, in.Days, transport, after(c, m))
			// A unit that is not lost must be brought all the same, and where stock is scarce another customer then lacks it.
			gain := mul(plenty, max(0, float64(stock.ShortageCost)-transport))
			addBuffers(stock, in.Days, outlook, u.Late, gain)
			smoothExcess(stock, in.Days, outlook, customerWindow)
			reserve.add(max(0, gain-mul(3, transport)), float64(stock.Flow.Sum()))
		}
		for d := range in.Depots {
			if outlook := u.Outlooks[d*len(in.Commodities)+m]; outlook != nil {
				addReserve(&in.Depots[d].Stocks[m], in.Days, outlook, reserve.value())
				smoothExcess(&in.Depots[d].Stocks[m], in.Days, outlook, depotWindow)
			}
		}
	}
}

// AddSafetyStock asks each customer to keep a share of the standard deviation of its demand so far. Over
// the whole horizon a unit of it is worth one shortage, so it never outranks real demand.
func (u *Uncertainty) AddSafetyStock(in *planner.Instance, share float64) {
	for c := range in.Customers {
		for m := range in.Commodities {
			stock, outlook := &in.Customers[c].Stocks[m], u.Outlooks[in.Vertex(c)*len(in.Commodities)+m]
			for day := 1; outlook != nil && stock.Used && day < in.Days; day++ {
				if held := whole(mul(share, outlook.Deviation(0, day+1))); held > 0 {
					addTarget(stock, day-1, stock.Flow.At(day)+held, float64(stock.ShortageCost)/float64(in.Days), 0)
				}
			}
		}
	}
}

// plentyOf is 0 for a commodity whose depots have clearly less than its demand, and 1 where they have clearly more.
func plentyOf(in *planner.Instance, commodity int) float64 {
	const scarce, plentiful = 0.85, 1.15
	var supply, demand int64
	for d := range in.Depots {
		stock := &in.Depots[d].Stocks[commodity]
		supply += stock.Initial + stock.Flow.Sum()
	}
	for c := range in.Customers {
		demand += in.Customers[c].Stocks[commodity].Flow.Sum()
	}
	return max(0, min(1, (float64(supply)/float64(max(1, demand))-scarce)/(plentiful-scarce)))
}

// unitTransport estimates what it costs to bring one unit to a customer in a full truck, or returns -1 if
// none can come. Near and large depots count most.
func unitTransport(in *planner.Instance, customer, commodity int) float64 {
	var price mean
	for d := range in.Depots {
		stock := &in.Depots[d].Stocks[commodity]
		supply, cheapest := float64(stock.Initial+stock.Flow.Sum()), math.Inf(1)
		for v := 0; supply > 0 && v < max(1, len(in.Vehicles)); v++ {
			route := planner.Route{Depot: d, Vehicle: v, Stops: []planner.Stop{{Customer: customer}}}
			vehicle, units := in.VehicleOf(route), in.Room(route, commodity)
			inReach := in.TravelDays(in.TravelHours(d, in.Vertex(customer))) < in.Days
			if units > 0 && inReach && in.Depots[d].Takes(v) && in.Customers[customer].Takes(v) {
				cheapest = min(cheapest, float64(in.DirectPrice(&vehicle, d, customer))/float64(units))
			}
		}
		if squared := mul(cheapest, cheapest); !math.IsInf(cheapest, 1) {
			price.add(cheapest, supply/(mul(squared, squared)+1e-12))
		}
	}
	if price.weight == 0 {
		return -1
	}
	return price.value()
}

type mean struct{ sum, weight float64 }

func (m *mean) add(value, weight float64) {
	m.sum, m.weight = m.sum+mul(value, weight), m.weight+weight
}

func (m *mean) value() float64 {
	if m.weight == 0 {
		return 0
	}
	return m.sum / m.weight
}

func addTarget(stock *planner.Stock, day int, level int64, below, above float64) {
	if below != 0 || above != 0 {
		target := planner.Target{Day: day, Level: max(0, min(level, planner.MaxQuantity)), Below: below, Above: above}
		stock.Targets = append(stock.Targets, target)
	}
}

// rounded keeps eight binary digits of a price. Stored cuts are then far smaller, and sums of prices cancel exactly.
func rounded(price float64) float64 {
	fraction, exponent := math.Frexp(min(price, planner.MaxPrice/2))
	return math.Ldexp(math.Floor(mul(fraction, 256)), exponent-8)
}

func whole(quantity float64) int64 { return int64(math.Round(min(quantity, planner.MaxQuantity))) }
