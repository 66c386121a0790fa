// Package model is the inventory routing problem: its data, its plans and their plain evaluation.
package model

import "math"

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
	// Scale says what the integers stand for.
	Scale Scale
}

// Commodity is one kind of packaging.
type Commodity struct {
	Code   string
	Length int64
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
}

// Stock is one commodity at one site.
type Stock struct {
	// Used says that a customer may receive the commodity. It is ignored at a depot.
	Used         bool
	Initial      int64
	ExcessCost   int64
	ShortageCost int64
	// Flow is a depot's release or a customer's demand.
	Flow Series
	// Limit is the stock that can stay overnight free of charge.
	Limit Series
	// Arrivals is what trucks already on the road bring to a customer.
	Arrivals Series
}

// ClosedOn reports whether the site turns trucks away on a day.
func (s *Site) ClosedOn(day int) bool {
	return day >= 0 && day < len(s.Closed) && s.Closed[day]
}

// Vertex returns a customer's index in Km and Hours.
func (in *Instance) Vertex(customer int) int { return len(in.Depots) + customer }

// TravelHours returns the driving time between two vertices.
func (in *Instance) TravelHours(from, to int) float64 {
	if in.Hours == nil {
		return 0
	}
	return in.Hours[from][to]
}

// TravelDays returns the nights that a truck spends on the road while it drives so many hours.
func (in *Instance) TravelDays(hours float64) int {
	if hours == 0 {
		return 0
	}
	return int(math.Floor(hours / in.HoursPerDay))
}

// ArrivalDays returns the day on which a route reaches each of its stops.
func (in *Instance) ArrivalDays(route Route) []int {
	days := make([]int, len(route.Stops))
	at, hours := route.Depot, 0.0
	for i, stop := range route.Stops {
		next := in.Vertex(stop.Customer)
		hours += in.TravelHours(at, next)
		days[i], at = route.Day+in.TravelDays(hours), next
	}
	return days
}

// RouteKm returns the distance from a route's depot to its last stop.
func (in *Instance) RouteKm(route Route) int64 {
	at, km := route.Depot, int64(0)
	for _, stop := range route.Stops {
		next := in.Vertex(stop.Customer)
		km += int64(in.Km[at][next])
		at = next
	}
	return km
}

// RouteCost returns the price of a route's truck, stops and kilometres.
func (in *Instance) RouteCost(route Route) int64 {
	return in.RouteCosts(route).Total()
}

// RouteCosts is RouteCost by component.
func (in *Instance) RouteCosts(route Route) Cost {
	return in.Truck().Cost(len(route.Stops), in.RouteKm(route))
}

// RouteFill returns the share of its truck that a route's load takes.
func (in *Instance) RouteFill(route Route) float64 {
	return float64(in.RouteLength(route)) / float64(in.Truck().Length)
}

// RouteLength returns how much of the truck's length a route's load takes.
func (in *Instance) RouteLength(route Route) int64 {
	var length int64
	for _, stop := range route.Stops {
		for _, item := range stop.Load {
			length += item.Quantity * in.Commodities[item.Commodity].Length
		}
	}
	return length
}
