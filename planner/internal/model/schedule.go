package model

import "math"

// Schedule says when a route's truck is where.
type Schedule struct {
	// Arrivals holds the day of each stop's delivery.
	Arrivals []int
	// LastDay is that of the last stop, or of the return to the depot, which may lie after the horizon.
	LastDay int
	// NightsStood counts the nights that waiting and driving bans add to the trip.
	NightsStood int
}

// Schedule follows a route's truck from its departure to its end.
func (in *Instance) Schedule(route Route) Schedule {
	schedule := Schedule{Arrivals: make([]int, len(route.Stops))}
	journey := Journey{Day: route.Day, At: route.Depot}
	for i, stop := range route.Stops {
		journey.Visit(in, stop.Customer, stop.Wait)
		schedule.Arrivals[i] = journey.Day
	}
	if len(route.Stops) > 0 && in.VehicleOf(route).Returns {
		journey.Drive(in, route.Depot)
	}
	schedule.LastDay, schedule.NightsStood = journey.Day, journey.NightsStood
	return schedule
}

// ArrivalDays returns the day on which a route delivers at each of its stops.
func (in *Instance) ArrivalDays(route Route) []int { return in.Schedule(route).Arrivals }

// NightsWaited returns the nights that a route's truck stands at each of its stops before it delivers,
// by choice or because the site is closed.
func (in *Instance) NightsWaited(route Route) []int {
	nights, journey := make([]int, len(route.Stops)), Journey{Day: route.Day, At: route.Depot}
	for i, stop := range route.Stops {
		direct := journey
		direct.Drive(in, in.Vertex(stop.Customer))
		journey.Visit(in, stop.Customer, stop.Wait)
		nights[i] = journey.Day - direct.Day
	}
	return nights
}

// DropIdleWaits removes each wait by choice that the site's closed days would impose anyway.
func DropIdleWaits(in *Instance, route *Route) {
	for i := range route.Stops {
		stop := &route.Stops[i]
		if stop.Wait == 0 {
			continue
		}
		chosen, day := stop.Wait, in.ArrivalDays(*route)[i]
		stop.Wait = 0
		if in.ArrivalDays(*route)[i] != day {
			stop.Wait = chosen
		}
	}
}

// Journey is a truck on its way.
type Journey struct {
	Day int
	// At is a vertex.
	At          int
	NightsStood int
	// hours and nights are what the truck has driven since it left or last waited.
	hours  float64
	nights int
}

// Visit drives to a customer, waits so many nights by choice, and then for the site to open if trucks do.
func (j *Journey) Visit(in *Instance, customer, wait int) {
	j.Drive(in, in.Vertex(customer))
	for in.WaitsForClosed && in.Customers[customer].ClosedOn(j.Day+wait) {
		wait++
	}
	if wait > 0 {
		// The driver has rested, so the next day's driving starts anew.
		j.Day, j.NightsStood, j.hours, j.nights = j.Day+wait, j.NightsStood+wait, 0, 0
	}
}

// Drive moves the truck to a vertex. It stands still on the days of a driving ban.
func (j *Journey) Drive(in *Instance, to int) {
	j.hours += in.TravelHours(j.At, to)
	nights := in.TravelDays(j.hours)
	for ; j.Day >= 0 && j.Day < len(in.Bans) && (in.Bans[j.Day] || j.nights < nights); j.Day++ {
		if in.Bans[j.Day] {
			j.NightsStood++
		} else {
			j.nights++
		}
	}
	j.At, j.Day, j.nights = to, j.Day+nights-j.nights, nights
}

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
