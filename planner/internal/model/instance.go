// Package model is the inventory routing problem: its data, its plans and their plain evaluation.
package model

import "time"

// Instance is one planning problem. Days and all indices count from 0.
type Instance struct {
	Days        int
	MaxStops    int
	TruckLength int64
	TruckCost   int64
	StopCost    int64
	KmCost      int64
	// HoursPerDay is how long a truck drives before it pauses for the night.
	HoursPerDay float64
	Commodities []Commodity
	Depots      []Site
	Customers   []Site
	// Km and Hours are square, indexed [from][to], depots before customers.
	// With nil Hours every stop is reached on the day of departure.
	Km    [][]int32
	Hours [][]float64
	// Vehicles lists the types of truck. If there are any, the truck's length and prices above are ignored.
	Vehicles []Vehicle
	// WaitsForClosed lets a truck wait at a closed customer. Without it, no route may arrive on such a day.
	WaitsForClosed bool
	// Bans marks the days on which no truck drives. Nil means never.
	Bans []bool
	// Scale says what the integers stand for.
	Scale Scale
	// FirstDate is the date of day 0, for messages only. If it is zero, they give days by number.
	FirstDate time.Time
}

// Commodity is one kind of packaging.
type Commodity struct {
	Code   string
	Length int64
	// Weight counts against a vehicle's payload.
	Weight int64
}

// Site is a depot or a customer.
type Site struct {
	Code      string
	Latitude  float64
	Longitude float64
	// Stocks has one entry per commodity.
	Stocks []Stock
	// Closed marks the days on which no truck leaves a depot or stops at a customer. Nil means never.
	Closed []bool
	// Refuses marks, by vehicle type, those that cannot load or unload here. Nil means none.
	Refuses []bool
	// MaxTrucks limits the trucks that leave a depot or stop at a customer on a day.
	MaxTrucks Quota
	// Fleet limits, by vehicle type, the trucks that leave a depot on a day. Nil means no limits.
	Fleet []Quota
}

// ClosedOn reports whether the site turns trucks away on a day.
func (s *Site) ClosedOn(day int) bool {
	return day >= 0 && day < len(s.Closed) && s.Closed[day]
}

// Takes reports whether a type of vehicle can load or unload at the site.
func (s *Site) Takes(vehicle int) bool { return s.Refuses == nil || !s.Refuses[vehicle] }

// Vertex returns a customer's index in Km and Hours.
func (in *Instance) Vertex(customer int) int { return len(in.Depots) + customer }

// SiteAt returns the site of a vertex.
func (in *Instance) SiteAt(vertex int) *Site {
	if vertex < len(in.Depots) {
		return &in.Depots[vertex]
	}
	return &in.Customers[vertex-len(in.Depots)]
}
