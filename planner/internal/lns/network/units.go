package network

import (
	"math"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// MaxUnitPrice bounds the scaled price of one unit for one night, so that a horizon's sum fits 32 bits.
const MaxUnitPrice = 1 << 23

// Units make the search's settings independent of the currency and of the size of a package.
type Units struct {
	// Scale turns the instance's money into the search's fixed-point costs.
	Scale float64
	// Truck is the unscaled cost of a direct trip to an average customer from its nearest source.
	Truck float64
	// Load is the number of average units that fill a truck.
	Load float64
}

// Measure chooses a scale with fine steps below the cost of a truck and room above the dearest unit.
// Only a price of thousands of trucks for one unit is capped.
func Measure(in *model.Instance) Units {
	var trips, served, count, length float64
	usual, dearest := in.VehicleOf(model.Route{Vehicle: model.UsualVehicle(in)}), float64(model.OverflowPrice(in))
	supplied := make([]bool, len(in.Depots)*len(in.Commodities))
	for d := range in.Depots {
		for m := range in.Commodities {
			if stock := &in.Depots[d].Stocks[m]; hasSupply(stock) {
				supplied[m*len(in.Depots)+d], dearest = true, max(dearest, float64(stock.ExcessCost+stock.HoldingCost))
			}
		}
	}
	for c := range in.Customers {
		cheapest := int64(math.MaxInt64)
		for m, stock := range in.Customers[c].Stocks {
			if !stock.Used {
				continue
			}
			volume := float64(stock.Flow.Sum() + 1)
			count, length = count+volume, length+volume*float64(model.LengthByFill(in, &usual, m))
			dearest = max(dearest, float64(stock.ShortageCost), float64(stock.ExcessCost+stock.HoldingCost))
			for d := range in.Depots {
				if supplied[m*len(in.Depots)+d] {
					cheapest = min(cheapest, in.DirectPrice(&usual, d, c))
				}
			}
		}
		if cheapest < math.MaxInt64 {
			trips, served = trips+float64(cheapest), served+1
		}
	}
	u := Units{Truck: max(1, trips/max(1, served)), Load: max(1, float64(usual.Length)*count/max(1, length))}
	// Where a truck holds many thousands of units, none is worth trucks, and their prices need finer steps.
	scarcest := 16 * u.Truck / min(max(1, u.Load/256), 1<<20)
	_, exponent := math.Frexp(MaxUnitPrice / max(scarcest, min(2*dearest, 4096*u.Truck)))
	u.Scale = math.Ldexp(1, min(exponent-1, 16))
	return u
}

func hasSupply(stock *model.Stock) bool { return stock.Initial > 0 || !stock.Flow.IsZero() }

// Scaled turns an amount of the instance's money, which must not be negative, into the search's units.
func (u Units) Scaled(cost int64) int64 { return int64(float64(float64(cost)*u.Scale) + 0.5) }

// Unscaled undoes Scaled.
func (u Units) Unscaled(cost int64) int64 { return int64(math.Round(float64(cost) / u.Scale)) }

func (u Units) unitPrice(cost int64) int64 { return min(u.Scaled(cost), MaxUnitPrice) }

// Trucks returns the scaled cost of a number of typical trucks.
func (u Units) Trucks(count float64) int64 { return int64(count * u.Truck * u.Scale) }

// PerLoad returns the scaled price of one unit, if a typical load costs a number of typical trucks.
func (u Units) PerLoad(trucks float64) int64 {
	return int64(min(trucks*u.Truck/u.Load*u.Scale, MaxUnitPrice))
}

// IsMandatory gives Demand.Mandatory for a customer's stock.
func (u Units) IsMandatory(stock *model.Stock) bool { return float64(stock.ShortageCost) > 2*u.Truck }
