// Package dimacs translates the inventory routing problem of the 12th DIMACS Implementation Challenge
// to the planner's model, and its plans back.
//
// There a delivery serves the same day's demand, and here the next day's. So all demand comes one day
// later, and a last day with no trucks is added. Holding is paid there on what the demand leaves. Here it
// is an excess cost, above a limit that equals the demand.
package dimacs

import (
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/backhaul/backhaul/adapters/files/internal/words"
	"github.com/backhaul/backhaul/planner"
)

const (
	// vehicleCode marks a translated instance.
	vehicleCode = "DIMACS"
	// Holding costs are given in hundredths.
	moneyDecimals, hundred = 2, 100
	maxCoordinate          = 100_000
)

// Is reports whether an instance came from Read.
func Is(in *planner.Instance) bool {
	return in.Hours == nil && len(in.Vehicles) == 1 && in.Vehicles[0].Code == vehicleCode
}

type point struct{ x, y float64 }

// Read parses a .dat file.
func Read(name string, source io.Reader) (*planner.Instance, error) {
	s, err := words.NewScanner(name, source)
	if err != nil {
		return nil, err
	}
	s.Need("the numbers of sites, days, units in a truck and trucks")
	sites, days := int(s.Value("sites", 2, planner.MaxSites)), int(s.Value("days", 1, planner.MaxDays-1))
	capacity, trucks := s.Value("capacity", 1, planner.MaxQuantity), s.Value("trucks", 1, planner.MaxSites)
	in := &planner.Instance{
		Days: days + 1, MaxStops: planner.MaxStops, Scale: planner.Scale{Money: moneyDecimals},
		Commodities: []planner.Commodity{{Code: "0", Length: 1}},
		Vehicles: []planner.Vehicle{{
			Code: vehicleCode, Length: capacity, KmCost: hundred, MaxStops: min(sites-1, planner.MaxVehicleStops), Returns: true,
		}},
	}
	var points []point
	for index := 0; index < sites && s.Need("site "+strconv.Itoa(index)); index++ {
		s.Value("index", int64(index), int64(index))
		points = append(points, point{s.Real("x", -maxCoordinate, maxCoordinate), s.Real("y", -maxCoordinate, maxCoordinate)})
		if index == 0 {
			in.Depots = append(in.Depots, readDepot(s, days, trucks))
		} else {
			in.Customers = append(in.Customers, readCustomer(s, index, days))
		}
	}
	if more := s.Line(); more {
		s.Fail("there are more than the %d sites that the first line announces", sites)
	}
	if s.Err() != nil {
		return nil, s.Err()
	}
	addLanes(in, points)
	priceShortage(in)
	return in, nil
}

// daily returns a quantity on each of the challenge's days, and another on the added one.
func daily(days int, quantity, last int64) []int64 {
	return append(slices.Repeat([]int64{quantity}, days), last)
}

func readDepot(s *words.Scanner, days int, trucks int64) planner.Site {
	stock := planner.Stock{Initial: s.Value("initial stock", 0, planner.MaxQuantity), Limit: daily(days, 0, planner.MaxQuantity)}
	stock.Flow = daily(days, s.Value("release", 0, planner.MaxQuantity), 0)
	stock.ExcessCost = readHoldingCost(s)
	return planner.Site{Code: "0", Stocks: []planner.Stock{stock}, Fleet: []planner.Quota{daily(days, trucks, 0)}}
}

// readCustomer keeps a minimum stock by demanding it each morning and giving it back each evening.
func readCustomer(s *words.Scanner, index, days int) planner.Site {
	initial, most := s.Value("initial stock", 0, planner.MaxQuantity), s.Value("maximum", 0, planner.MaxQuantity)
	least, demand := s.Value("minimum", 0, most), s.Value("demand", 0, planner.MaxQuantity)
	stock := planner.Stock{
		Used: true, Initial: initial, ExcessCost: readHoldingCost(s), Capacity: daily(days, most, planner.NoLimit),
		Limit: daily(days, demand, planner.MaxQuantity), Flow: daily(days, demand+least, demand+least), Arrivals: daily(days, least, least),
	}
	stock.Flow[0], stock.Arrivals[0] = 0, 0
	return planner.Site{Code: strconv.Itoa(index), Stocks: []planner.Stock{stock}, MaxTrucks: daily(days, 1, 0)}
}

func readHoldingCost(s *words.Scanner) int64 {
	cost := s.Real("holding cost", 0, planner.MaxPrice/hundred) * hundred
	if math.Abs(cost-math.Round(cost)) > 1e-6 {
		s.Fail("the holding cost has more than %d decimals", moneyDecimals)
	}
	return int64(math.Round(cost))
}

func addLanes(in *planner.Instance, points []point) {
	for _, from := range points {
		row := make([]int32, len(points))
		for i, to := range points {
			row[i] = int32(math.Round(math.Hypot(from.x-to.x, from.y-to.y)))
		}
		in.Km = append(in.Km, row)
	}
}

// priceShortage makes one missing unit dearer than two trips to the farthest customer, since the
// challenge allows none.
func priceShortage(in *planner.Instance) {
	price := 1 + 4*hundred*int64(slices.Max(in.Km[0]))
	for c := range in.Customers {
		stock := &in.Customers[c].Stocks[0]
		stock.ShortageCost = min(price+stock.ExcessCost*int64(in.Days), planner.MaxPrice)
	}
}
