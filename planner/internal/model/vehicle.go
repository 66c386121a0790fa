package model

import "math"

// Vehicle is a type of truck. It says what fits in one and what its route costs.
type Vehicle struct {
	Code   string
	Length int64
	// Payload is the most weight that it carries. Zero means no limit.
	Payload int64
	// Lengths gives, by commodity, the length that a unit takes in this type. Nil or zero means the commodity's own.
	Lengths []int64

	TruckCost int64
	StopCost  int64
	KmCost    int64
	// WaitCost is the price of each night that the truck stands still, whatever the reason.
	WaitCost int64
	// WaitsByChoice lets a route wait before a stop although the site is open.
	WaitsByChoice bool
	// CO2PerKm is in grams for each unit of Instance.Km, and CO2Price is the price of a tonne.
	CO2PerKm float64
	CO2Price int64

	// MaxStops is the most stops on a route. Zero means the instance's.
	MaxStops int
	// MaxDays is the most days on the road, the first and the last included. Zero means no limit.
	MaxDays int
	// Returns says that the truck drives back to its depot, and pays for that leg.
	Returns bool
}

// Truck returns the vehicle of the paper's model, which an instance without Vehicles has.
func (in *Instance) Truck() Vehicle {
	return Vehicle{Length: in.TruckLength, TruckCost: in.TruckCost, StopCost: in.StopCost, KmCost: in.KmCost, MaxStops: in.MaxStops}
}

// VehicleTypes returns the vehicles that Route.Vehicle indexes, each with its MaxStops filled in.
func (in *Instance) VehicleTypes() []Vehicle {
	types := make([]Vehicle, max(1, len(in.Vehicles)))
	for v := range types {
		types[v] = in.VehicleOf(Route{Vehicle: v})
	}
	return types
}

// VehicleOf returns a route's vehicle, with its MaxStops filled in.
func (in *Instance) VehicleOf(route Route) Vehicle {
	if len(in.Vehicles) == 0 {
		return in.Truck()
	}
	vehicle := in.Vehicles[route.Vehicle]
	if vehicle.MaxStops == 0 {
		vehicle.MaxStops = in.MaxStops
	}
	return vehicle
}

// UnitLength returns the length that one unit of a commodity takes in a vehicle.
func (in *Instance) UnitLength(v *Vehicle, commodity int) int64 {
	if v.Lengths != nil && v.Lengths[commodity] > 0 {
		return v.Lengths[commodity]
	}
	return in.Commodities[commodity].Length
}

// Fits reports whether the truck can take a load of some length and weight.
func (v *Vehicle) Fits(length, weight int64) bool {
	return length <= v.Length && (v.Payload == 0 || weight <= v.Payload)
}

// Room returns how many more units of a commodity fit in a route's truck.
func (in *Instance) Room(route Route, commodity int) int64 {
	v := in.VehicleOf(route)
	units := (v.Length - in.RouteLength(route)) / in.UnitLength(&v, commodity)
	if weight := in.Commodities[commodity].Weight; weight > 0 && v.Payload > 0 {
		units = min(units, (v.Payload-in.RouteWeight(route))/weight)
	}
	return max(0, units)
}

// Cost prices a route with so many stops, kilometres and nights of standing still, by component.
func (v *Vehicle) Cost(stops int, km int64, nights int) Cost {
	cost := Cost{Trucks: v.TruckCost, Stops: v.StopCost * int64(stops), Km: v.KmCost * km, Waiting: v.WaitCost * int64(nights)}
	if v.CO2Price > 0 {
		const gramsPerTonne = 1e6
		cost.CO2 = int64(math.Round(float64(v.CO2(km)) * float64(v.CO2Price) / gramsPerTonne))
	}
	return cost
}

// Price is the total of Cost.
func (v *Vehicle) Price(stops int, km int64, nights int) int64 {
	cost := v.Cost(stops, km, nights)
	return cost.Trucks + cost.Stops + cost.Km + cost.Waiting + cost.CO2
}

// CO2 returns the grams that a distance emits.
func (v *Vehicle) CO2(km int64) int64 { return int64(math.Round(v.CO2PerKm * float64(km))) }

// DirectPrice returns the price of a vehicle's trip from a depot to one customer, with no waiting.
func (in *Instance) DirectPrice(v *Vehicle, depot, customer int) int64 {
	km := int64(in.Km[depot][in.Vertex(customer)])
	if v.Returns {
		km += int64(in.Km[in.Vertex(customer)][depot])
	}
	return v.Price(1, km, 0)
}

// Carries reports whether a customer uses a commodity, and takes a vehicle in which one unit of it fits.
func (in *Instance) Carries(customer, commodity int) bool {
	site := &in.Customers[customer]
	for v := range max(1, len(in.Vehicles)) {
		if site.Stocks[commodity].Used && site.Takes(v) && in.Room(Route{Vehicle: v}, commodity) > 0 {
			return true
		}
	}
	return false
}
