package model

import (
	"errors"
	"fmt"
	"math"
)

// The largest instance that the planner takes.
const (
	MaxDays        = 64
	MaxStops       = 10
	MaxCommodities = 256
	MaxSites       = 10_000
	// MaxQuantity bounds a stock limit, and a stock's opening level, flows and arrivals added up.
	MaxQuantity = 1_000_000_000
	MaxPrice    = 1_000_000_000
	maxLength   = 1_000_000_000
	maxKm       = 1_000_000
	maxHours    = 1_000_000
	// maxTotalCost leaves room in 64 bits for the search's fixed-point arithmetic.
	maxTotalCost = 1e16
)

// Validate reports the first field that is missing, malformed or beyond the planner's limits.
func (in *Instance) Validate() error {
	err := errors.Join(
		within("days", int64(in.Days), 1, MaxDays),
		within("stop limit", int64(in.MaxStops), 1, MaxStops),
		within("number of commodities", int64(len(in.Commodities)), 1, MaxCommodities),
		within("number of sites", int64(len(in.Depots)+len(in.Customers)), 0, MaxSites),
		within("truck length", in.TruckLength, 1, maxLength),
		within("truck cost", in.TruckCost, 0, MaxPrice),
		within("stop cost", in.StopCost, 0, MaxPrice),
		within("km cost", in.KmCost, 0, MaxPrice),
	)
	if err != nil {
		return err
	}
	for _, commodity := range in.Commodities {
		if err := within("length", commodity.Length, 1, maxLength); err != nil {
			return fmt.Errorf("commodity %s: %w", commodity.Code, err)
		}
	}
	if err := errors.Join(in.validateSites("depot", in.Depots), in.validateSites("customer", in.Customers)); err != nil {
		return err
	}
	if err := in.validateLanes(); err != nil {
		return err
	}
	if worst := in.worstCost(); worst > maxTotalCost {
		return fmt.Errorf("quantities times prices reach %.2g, the limit is %.0g: use a larger unit of money", worst, maxTotalCost)
	}
	return nil
}

func within(field string, value, lowest, highest int64) error {
	if value < lowest || value > highest {
		return fmt.Errorf("%s is %d, allowed are %d to %d", field, value, lowest, highest)
	}
	return nil
}

func (in *Instance) validateSites(kind string, sites []Site) error {
	for i := range sites {
		site := &sites[i]
		if len(site.Stocks) != len(in.Commodities) {
			return fmt.Errorf("%s %s has %d stocks for %d commodities", kind, site.Code, len(site.Stocks), len(in.Commodities))
		}
		if site.Closed != nil && len(site.Closed) != in.Days {
			return fmt.Errorf("%s %s: closed days cover %d days, not %d", kind, site.Code, len(site.Closed), in.Days)
		}
		for m := range site.Stocks {
			err := site.Stocks[m].validate(in.Days)
			if err == nil && kind == "depot" && !site.Stocks[m].Arrivals.IsZero() {
				err = errors.New("only customers have arrivals")
			}
			if err != nil {
				return fmt.Errorf("%s %s, commodity %s: %w", kind, site.Code, in.Commodities[m].Code, err)
			}
		}
	}
	return nil
}

func (s *Stock) validate(days int) error {
	err := errors.Join(
		within("initial stock", s.Initial, 0, MaxQuantity),
		within("excess cost", s.ExcessCost, 0, MaxPrice),
		within("shortage cost", s.ShortageCost, 0, MaxPrice),
		s.Flow.validate("flow", days), s.Limit.validate("limit", days), s.Arrivals.validate("arrivals", days),
	)
	if err != nil {
		return err
	}
	return within("the total of initial stock, flow and arrivals", s.volume(), 0, MaxQuantity)
}

func (s Series) validate(field string, days int) error {
	if s != nil && len(s) != days {
		return fmt.Errorf("%s covers %d days, not %d", field, len(s), days)
	}
	for day, quantity := range s {
		if quantity < 0 || quantity > MaxQuantity {
			return within(fmt.Sprintf("%s on day %d", field, day), quantity, 0, MaxQuantity)
		}
	}
	return nil
}

func (s *Stock) volume() int64 { return s.Initial + s.Flow.Sum() + s.Arrivals.Sum() }

func (in *Instance) validateLanes() error {
	if err := validateMatrix(in, "distance", in.Km, maxKm); err != nil || in.Hours == nil {
		return err
	}
	if !(in.HoursPerDay >= 0.01) || math.IsInf(in.HoursPerDay, 0) {
		return fmt.Errorf("driving hours per day is %v, it must be at least 0.01", in.HoursPerDay)
	}
	return validateMatrix(in, "duration", in.Hours, maxHours)
}

func validateMatrix[T int32 | float64](in *Instance, name string, matrix [][]T, highest T) error {
	sites := len(in.Depots) + len(in.Customers)
	if len(matrix) != sites {
		return fmt.Errorf("the %s matrix has %d rows for %d sites", name, len(matrix), sites)
	}
	for from, row := range matrix {
		if len(row) != sites {
			return fmt.Errorf("row %d of the %s matrix has %d columns for %d sites", from, name, len(row), sites)
		}
		for to, value := range row {
			if inRange := value >= 0 && value <= highest; !inRange {
				return fmt.Errorf("%s from %s to %s is %v, allowed are 0 to %v",
					name, in.siteAt(from).Code, in.siteAt(to).Code, value, highest)
			}
		}
	}
	return nil
}

func (in *Instance) siteAt(vertex int) *Site {
	if vertex < len(in.Depots) {
		return &in.Depots[vertex]
	}
	return &in.Customers[vertex-len(in.Depots)]
}

// worstCost prices every unit as both short and in excess on every night.
func (in *Instance) worstCost() float64 {
	worst := float64(in.KmCost) * maxKm * MaxStops
	for vertex := range len(in.Depots) + len(in.Customers) {
		for _, stock := range in.siteAt(vertex).Stocks {
			worst += float64(stock.volume()) * float64(stock.ShortageCost+stock.ExcessCost*int64(in.Days))
		}
	}
	return worst
}
