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
	MaxVehicles    = 32
	// MaxVehicleStops bounds a vehicle's own stop limit, where MaxStops bounds the instance's.
	MaxVehicleStops = 64
	// MaxQuantity bounds a stock limit, and a stock's opening level, flows and arrivals added up.
	MaxQuantity = 1_000_000_000
	MaxPrice    = 1_000_000_000
	maxLength   = 1_000_000_000
	maxKm       = 1_000_000
	maxHours    = 1_000_000
	maxCO2PerKm = 100_000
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
		within("number of vehicle types", int64(len(in.Vehicles)), 0, MaxVehicles),
		covers("driving bans", in.Bans, in.Days, "days"),
		in.validateVehicles(),
	)
	if err != nil {
		return err
	}
	for _, commodity := range in.Commodities {
		if err := errors.Join(within("length", commodity.Length, 1, maxLength), within("weight", commodity.Weight, 0, maxLength)); err != nil {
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

// covers accepts a list that is nil or has the wanted length.
func covers[T any](field string, list []T, want int, of string) error {
	if list != nil && len(list) != want {
		return fmt.Errorf("%s covers %d %s, not %d", field, len(list), of, want)
	}
	return nil
}

func (in *Instance) validateVehicles() error {
	for _, v := range in.VehicleTypes() {
		err := errors.Join(
			within("truck length", v.Length, 1, maxLength), within("payload", v.Payload, 0, maxLength),
			within("truck cost", v.TruckCost, 0, MaxPrice), within("stop cost", v.StopCost, 0, MaxPrice),
			within("km cost", v.KmCost, 0, MaxPrice), within("wait cost", v.WaitCost, 0, MaxPrice),
			within("CO2 price", v.CO2Price, 0, MaxPrice), within("most days on the road", int64(v.MaxDays), 0, MaxQuantity),
			covers("the list of lengths", v.Lengths, len(in.Commodities), "commodities"),
		)
		if inRange := v.CO2PerKm >= 0 && v.CO2PerKm <= maxCO2PerKm; !inRange {
			err = errors.Join(err, fmt.Errorf("CO2 is %v g a kilometre, allowed are 0 to %d", v.CO2PerKm, maxCO2PerKm))
		}
		for _, length := range v.Lengths {
			err = errors.Join(err, within("a commodity's length", length, 0, maxLength))
		}
		if len(in.Vehicles) == 0 {
			return err
		}
		err = errors.Join(err, within("stop limit", int64(v.MaxStops), 1, MaxVehicleStops))
		if err != nil {
			return fmt.Errorf("%s: %w", v.name(), err)
		}
	}
	return nil
}

func (s *Site) validateTruckLimits(days, types int) error {
	err := errors.Join(
		covers("the list of refused vehicles", s.Refuses, types, "types"), covers("the fleet", s.Fleet, types, "types"),
		s.MaxTrucks.validate("most trucks", days),
	)
	for _, fleet := range s.Fleet {
		err = errors.Join(err, fleet.validate("fleet", days))
	}
	return err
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
		if err := site.validateTruckLimits(in.Days, max(1, len(in.Vehicles))); err != nil {
			return fmt.Errorf("%s %s: %w", kind, site.Code, err)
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
		within("holding cost", s.HoldingCost, 0, MaxPrice), s.Capacity.validate("capacity", days),
	)
	for _, t := range s.Targets {
		priced := math.Abs(t.Below) <= MaxPrice && math.Abs(t.Above) <= MaxPrice
		if t.Day < 0 || t.Day >= days || t.Level < 0 || t.Level > MaxQuantity || !priced {
			return fmt.Errorf("the target %+v is out of range", t)
		}
	}
	if err != nil {
		return err
	}
	return within("the total of initial stock, flow and arrivals", s.volume(), 0, MaxQuantity)
}

func (s Series) validate(field string, days int) error { return validateDays(field, s, days, 0) }

func (q Quota) validate(field string, days int) error { return validateDays(field, q, days, NoLimit) }

func validateDays(field string, quantities []int64, days int, lowest int64) error {
	for day, quantity := range quantities {
		if quantity < lowest || quantity > MaxQuantity {
			return within(fmt.Sprintf("%s on day %d", field, day), quantity, lowest, MaxQuantity)
		}
	}
	return covers(field, quantities, days, "days")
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
					name, in.SiteAt(from).Code, in.SiteAt(to).Code, value, highest)
			}
		}
	}
	return nil
}

// worstCost prices every unit as both short and in excess on every night.
func (in *Instance) worstCost() float64 {
	var worst float64
	for _, v := range in.VehicleTypes() {
		perKm := float64(v.KmCost) + v.CO2PerKm*float64(v.CO2Price)/1e6
		worst = max(worst, perKm*maxKm*float64(max(MaxStops, v.MaxStops)))
	}
	for vertex := range len(in.Depots) + len(in.Customers) {
		for _, stock := range in.SiteAt(vertex).Stocks {
			worst += float64(stock.volume()) * float64(stock.ShortageCost+(stock.ExcessCost+stock.HoldingCost)*int64(in.Days))
		}
	}
	return worst
}
