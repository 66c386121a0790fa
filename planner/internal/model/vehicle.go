package model

// Vehicle says what fits in a truck and what its route costs.
type Vehicle struct {
	Length    int64
	TruckCost int64
	StopCost  int64
	KmCost    int64
}

// Truck returns the instance's vehicle.
func (in *Instance) Truck() Vehicle {
	return Vehicle{Length: in.TruckLength, TruckCost: in.TruckCost, StopCost: in.StopCost, KmCost: in.KmCost}
}

// Fits reports whether the truck can take a load of some length.
func (v Vehicle) Fits(length int64) bool { return length <= v.Length }

// Cost prices a route with so many stops and kilometres, by component.
func (v Vehicle) Cost(stops int, km int64) Cost {
	return Cost{Trucks: v.TruckCost, Stops: v.StopCost * int64(stops), Km: v.KmCost * km}
}

// Price is the total of Cost.
func (v Vehicle) Price(stops int, km int64) int64 { return v.Cost(stops, km).Total() }

// DirectPrice returns the price of a truck from a depot straight to a customer.
func (in *Instance) DirectPrice(depot, customer int) int64 {
	return in.Truck().Price(1, int64(in.Km[depot][in.Vertex(customer)]))
}

// Carries reports whether a customer uses a commodity and one unit of it fits in a truck.
func (in *Instance) Carries(customer, commodity int) bool {
	return in.Customers[customer].Stocks[commodity].Used && in.Truck().Fits(in.Commodities[commodity].Length)
}
