package model

// Cost is a plan's cost by component.
type Cost struct {
	Trucks         int64 `json:"trucks"`
	Stops          int64 `json:"stops"`
	Km             int64 `json:"km"`
	DepotExcess    int64 `json:"depot_excess"`
	CustomerExcess int64 `json:"customer_excess"`
	Shortage       int64 `json:"shortage"`
	Holding        int64 `json:"holding,omitempty"`
	Waiting        int64 `json:"waiting,omitempty"`
	CO2            int64 `json:"co2,omitempty"`
}

// Total adds the components up.
func (c Cost) Total() int64 {
	return c.Trucks + c.Stops + c.Km + c.DepotExcess + c.CustomerExcess + c.Shortage + c.Holding + c.Waiting + c.CO2
}

// Plus adds two costs, component by component.
func (c Cost) Plus(other Cost) Cost {
	return Cost{
		Trucks: c.Trucks + other.Trucks, Stops: c.Stops + other.Stops, Km: c.Km + other.Km,
		DepotExcess: c.DepotExcess + other.DepotExcess, CustomerExcess: c.CustomerExcess + other.CustomerExcess,
		Shortage: c.Shortage + other.Shortage, Holding: c.Holding + other.Holding, Waiting: c.Waiting + other.Waiting, CO2: c.CO2 + other.CO2,
	}
}
