package events

// Vehicle defines a type of truck. Once there is one that is not discontinued, plans use only these types,
// and the tariff supplies the values that a type leaves out.
type Vehicle struct {
	Code   string  `json:"code"`
	Name   string  `json:"name,omitempty"`
	Length Decimal `json:"length"`
	// Payload is the most weight that it carries. Zero means no limit.
	Payload   Optional[Decimal] `json:"payload,omitzero"`
	TruckCost Optional[Decimal] `json:"truck_cost,omitzero"`
	StopCost  Optional[Decimal] `json:"stop_cost,omitzero"`
	KmCost    Optional[Decimal] `json:"km_cost,omitzero"`
	// WaitCost and CO2PerKm are as in Tariff.
	WaitCost Optional[Decimal] `json:"wait_cost,omitzero"`
	CO2PerKm Optional[Decimal] `json:"co2_per_km,omitzero"`
	MaxStops int               `json:"max_stops,omitempty"`
	// MaxDays is the most days on the road, the first and the last included. Zero means no limit.
	MaxDays int `json:"max_days,omitempty"`
	// Returns says that the truck drives back to its depot, and that this leg is paid for.
	Returns bool `json:"returns,omitempty"`
	// Position sorts types, from 1. Those without one come last, by code.
	Position int `json:"position,omitempty"`
	// Discontinued takes the type out of later plans.
	Discontinued bool `json:"discontinued,omitempty"`
}

// EventType returns TypeVehicle.
func (Vehicle) EventType() string { return TypeVehicle }
func (v Vehicle) subject() string { return v.Code }
func (v Vehicle) check(c *checker) {
	c.code("data.code", v.Code)
	c.note("data.name", v.Name)
	c.length("data.length", v.Length)
	c.amount("data.payload", v.Payload.Value, MaxQuantity)
	c.amount("data.truck_cost", v.TruckCost.Value, maxPrice)
	c.amount("data.stop_cost", v.StopCost.Value, maxPrice)
	c.amount("data.km_cost", v.KmCost.Value, maxPrice)
	c.amount("data.wait_cost", v.WaitCost.Value, maxPrice)
	c.amount("data.co2_per_km", v.CO2PerKm.Value, maxCO2PerKm)
	c.whole("data.max_stops", int64(v.MaxStops), 0, maxVehicleStops)
	c.whole("data.max_days", int64(v.MaxDays), 0, MaxQuantity)
	c.whole("data.position", int64(v.Position), 0, MaxQuantity)
}

// Stacking gives the length that one unit of a commodity takes in one type of vehicle.
type Stacking struct {
	Vehicle   string `json:"vehicle"`
	Commodity string `json:"commodity"`
	// Length is zero where the commodity's own length holds again.
	Length Decimal `json:"length,omitzero"`
}

// EventType returns TypeStacking.
func (Stacking) EventType() string { return TypeStacking }
func (s Stacking) subject() string { return s.Vehicle }
func (s Stacking) check(c *checker) {
	c.code("data.vehicle", s.Vehicle)
	c.code("data.commodity", s.Commodity)
	c.amount("data.length", s.Length, MaxQuantity)
}

// Fleet says how many trucks of a type can leave a depot on a day. A statement for a date holds before
// one for its weekday, and that before one with neither.
type Fleet struct {
	Depot   string `json:"depot"`
	Vehicle string `json:"vehicle"`
	// Weekday is an English name such as "saturday" or "sat".
	Weekday string `json:"weekday,omitempty"`
	Date    Date   `json:"date,omitempty"`
	// Trucks is left out to end the statement for these days.
	Trucks Optional[int64] `json:"trucks,omitzero"`
}

// EventType returns TypeFleet.
func (Fleet) EventType() string { return TypeFleet }
func (f Fleet) subject() string { return f.Depot }
func (f Fleet) check(c *checker) {
	c.code("data.depot", f.Depot)
	c.code("data.vehicle", f.Vehicle)
	c.weekdayOrDate(f.Weekday, f.Date)
	c.whole("data.trucks", f.Trucks.Value, 0, MaxQuantity)
}

// Days returns the days that the statement is about: a date, a weekday such as "saturday", or "" for all.
func (f Fleet) Days() string { return dayKey(f.Weekday, f.Date) }

// Dock says which trucks a site can load or unload, and how many on a day. Weekday and Date are as in Fleet.
type Dock struct {
	Site string `json:"site"`
	// Vehicles are the codes of the types that the site takes. None means all. They hold on all days.
	Vehicles  []string        `json:"vehicles,omitempty"`
	Weekday   string          `json:"weekday,omitempty"`
	Date      Date            `json:"date,omitempty"`
	MaxTrucks Optional[int64] `json:"max_trucks,omitzero"`
}

// EventType returns TypeDock.
func (Dock) EventType() string { return TypeDock }
func (d Dock) subject() string { return d.Site }
func (d Dock) check(c *checker) {
	c.code("data.site", d.Site)
	c.weekdayOrDate(d.Weekday, d.Date)
	c.count("data.vehicles", len(d.Vehicles), 0, maxItems)
	c.each("data.vehicles", len(d.Vehicles), func(i int) { c.code("", d.Vehicles[i]) })
	if len(d.Vehicles) > 0 && d.Days() != "" {
		c.fail("data.vehicles", "holds on all days, so it cannot come with a weekday or a date")
	}
	c.whole("data.max_trucks", d.MaxTrucks.Value, 0, MaxQuantity)
}

// Days is as in Fleet.
func (d Dock) Days() string { return dayKey(d.Weekday, d.Date) }

// Bans gives all the days on which no truck may drive. It replaces the earlier bans.
type Bans struct {
	// Weekdays are English names such as "sunday" or "sun".
	Weekdays []string `json:"weekdays,omitempty"`
	Dates    []Date   `json:"dates,omitempty"`
}

// EventType returns TypeBans.
func (Bans) EventType() string { return TypeBans }
func (Bans) subject() string   { return "" }
func (b Bans) check(c *checker) {
	c.weekdays("data.weekdays", b.Weekdays)
	c.dates("data.dates", b.Dates)
}

// On reports whether driving is banned on a day.
func (b Bans) On(date Date) bool { return listsDay(b.Weekdays, b.Dates, date) }
