// Package dispatch reads instances in the dispatch text format.
package dispatch

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/backhaul/backhaul/adapters/files/internal/words"
	"github.com/backhaul/backhaul/planner"
)

// stopLimit is part of the format, though no file states it.
const stopLimit = 4

const unknownKm = -1

// Read parses an instance. Its codes are the format's letters with an index: E0, U0, F0.
func Read(name string, source io.Reader) (*planner.Instance, error) {
	s, err := words.NewScanner(name, source)
	if err != nil {
		return nil, err
	}
	s.Need(`the header "J days U depots ..."`)
	in := &planner.Instance{MaxStops: stopLimit, Days: int(s.Whole("J", 1, planner.MaxDays))}
	depots := s.Whole("U", 0, planner.MaxSites)
	customers := s.Whole("F", 0, planner.MaxSites-depots)
	commodities := s.Whole("E", 1, planner.MaxCommodities)
	in.TruckLength = s.Whole("L", 1, planner.MaxQuantity)
	in.KmCost = s.Whole("Gamma", 0, planner.MaxPrice)
	in.TruckCost = s.Whole("CCam", 0, planner.MaxPrice)
	in.StopCost = s.Whole("CStop", 0, planner.MaxPrice)

	for m := 0; m < int(commodities) && s.Need("a commodity"); m++ {
		s.Exactly("e", m)
		in.Commodities = append(in.Commodities,
			planner.Commodity{Code: "E" + strconv.Itoa(m), Length: s.Whole("l", 1, planner.MaxQuantity)})
	}
	for d := 0; d < int(depots) && s.Need("a depot"); d++ {
		s.Exactly("u", d)
		in.Depots = append(in.Depots, readSite(s, in, "U"+strconv.Itoa(d), false))
	}
	for c := 0; c < int(customers) && s.Need("a customer"); c++ {
		s.Exactly("f", c)
		in.Customers = append(in.Customers, readSite(s, in, "F"+strconv.Itoa(c), true))
	}
	in.Km = readDistances(s, int(depots+customers))
	if s.Err() != nil {
		return nil, s.Err()
	}
	for from, row := range in.Km {
		if to := slices.Index(row, unknownKm); to >= 0 || row == nil {
			return nil, fmt.Errorf(`%s lacks the distance "a %d %d"; is the file cut short?`, name, from, max(to, 0))
		}
	}
	return in, nil
}

func readSite(s *words.Scanner, in *planner.Instance, code string, isCustomer bool) planner.Site {
	s.Exactly("v", len(in.Depots)+len(in.Customers))
	s.Label("coor")
	site := planner.Site{Code: code, Latitude: s.Degrees(), Longitude: s.Degrees()}
	site.Stocks = make([]planner.Stock, len(in.Commodities))
	s.Label("ce")
	for m := range site.Stocks {
		stock := &site.Stocks[m]
		s.Exactly("e", m)
		stock.ExcessCost = s.Whole("cr", 0, planner.MaxPrice)
		if isCustomer {
			stock.ShortageCost = s.Whole("cexc", 0, planner.MaxPrice)
		}
		stock.Initial = s.Whole("b", 0, planner.MaxQuantity)
	}
	if isCustomer {
		s.Label("dem")
	} else {
		s.Label("lib")
	}
	for day := range in.Days {
		s.Exactly("j", day)
		for m := range site.Stocks {
			s.Exactly("e", m)
			set(&site.Stocks[m].Flow, in.Days, day, s.Whole("b", 0, planner.MaxQuantity))
			set(&site.Stocks[m].Limit, in.Days, day, s.Whole("r", 0, planner.MaxQuantity))
		}
	}
	return site
}

// set leaves a series nil while it is all zeros.
func set(series *planner.Series, days, day int, quantity int64) {
	if quantity == 0 {
		return
	}
	if *series == nil {
		*series = make(planner.Series, days)
	}
	(*series)[day] = quantity
}

// readDistances allocates a row when the file first speaks of it, never on the header's word alone.
func readDistances(s *words.Scanner, sites int) [][]int32 {
	km := make([][]int32, sites)
	for s.Line() {
		from, to := s.Index("a", sites), s.Value("a", 0, int64(sites)-1)
		distance := int32(s.Whole("d", 0, math.MaxInt32))
		if s.Err() != nil {
			break
		}
		if km[from] == nil {
			km[from] = slices.Repeat([]int32{unknownKm}, sites)
		}
		if known := km[from][to]; known != unknownKm && known != distance {
			s.Fail("the distance from %d to %d was %d on an earlier line", from, to, known)
		}
		km[from][to] = distance
	}
	return km
}
