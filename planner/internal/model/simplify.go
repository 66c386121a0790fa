package model

import (
	"math"
	"slices"
)

// UsualVehicle returns the type that estimates assume: the one that moves the demand over a mean lane
// for the least.
func UsualVehicle(in *Instance) (usual int) {
	if len(in.Vehicles) < 2 {
		return 0
	}
	least := math.Inf(1)
	for v, vehicle := range in.VehicleTypes() {
		var prices, lengths float64
		for c := range in.Customers {
			for d := range in.Depots {
				prices += float64(in.DirectPrice(&vehicle, d, c))
			}
			for m := range in.Commodities {
				lengths += float64(in.Customers[c].Stocks[m].Flow.Sum()) * float64(LengthByFill(in, &vehicle, m))
			}
		}
		if cost := prices * (1 + lengths) / float64(vehicle.Length); cost < least {
			usual, least = v, cost
		}
	}
	return usual
}

// LengthByFill returns the length of a unit in a vehicle, or as much of the vehicle's length as the unit
// takes of its payload if that is more. A load that fits by these lengths fits.
func LengthByFill(in *Instance, v *Vehicle, commodity int) int64 {
	length := in.UnitLength(v, commodity)
	if v.Payload == 0 {
		return length
	}
	return max(length, (in.Commodities[commodity].Weight*v.Length+v.Payload-1)/v.Payload)
}

// Simplify returns an instance of the paper's model that resembles the given one with a single vehicle
// type. A plan for it may break the rules that it leaves out.
func Simplify(in *Instance, vehicle int) *Instance {
	simple, v := *in, in.VehicleOf(Route{Vehicle: vehicle})
	simple.Vehicles, simple.Commodities, simple.Customers = nil, slices.Clone(in.Commodities), slices.Clone(in.Customers)
	simple.TruckLength, simple.TruckCost, simple.StopCost, simple.KmCost = v.Length, v.TruckCost, v.StopCost, v.KmCost
	if v.Returns {
		simple.KmCost *= 2
	}
	for m := range simple.Commodities {
		simple.Commodities[m].Length = LengthByFill(in, &v, m)
	}
	for c := range simple.Customers {
		simple.Customers[c].Refuses = nil
	}
	return &simple
}
