package network

import "github.com/backhaul/backhaul/planner/internal/model"

// Trip is a path that can be driven, with its arrival days and cost.
type Trip struct {
	Transport int64
	Path
	Arrivals [model.MaxVehicleStops]int8
}

// Schedule works out a trip's arrivals and cost from its path, and reports whether it is allowed. It is
// the fast twin of the model's Schedule and CheckRoute.
func (n *Network) Schedule(t *Trip) bool {
	t.Transport = 0
	if t.Size == 0 {
		return true
	}
	if t.Day < 0 || int(t.Day) >= n.Days || n.Sites[t.Depot].closed>>uint(t.Day)&1 != 0 {
		return false
	}
	v, journey, km := &n.Vehicles[t.Vehicle], model.Journey{Day: int(t.Day), At: int(t.Depot)}, int64(0)
	refused := n.Sites[t.Depot].refuses
	for i, next := range t.Customers() {
		km += int64(n.Km(Vertex(journey.At), next))
		if t.Waits[i] > 0 {
			n.dropNeedlessWait(t, i, journey)
		}
		journey.Visit(n.Instance, int(next)-n.Depots, int(t.Waits[i]))
		site := &n.Sites[next]
		if journey.Day >= n.Days || site.closed>>uint(journey.Day)&1 != 0 || t.Waits[i] > 0 && !v.WaitsByChoice {
			return false
		}
		t.Arrivals[i], refused = int8(journey.Day), refused|site.refuses
	}
	if v.Returns {
		km += int64(n.Km(Vertex(journey.At), t.Depot))
		journey.Drive(n.Instance, int(t.Depot))
	}
	t.Transport = n.Scaled(v.Price(int(t.Size), km, journey.NightsStood))
	return refused>>uint(t.Vehicle)&1 == 0 && int(t.Size) <= v.MaxStops && (v.MaxDays == 0 || journey.Day-int(t.Day) < v.MaxDays)
}

// dropNeedlessWait takes a wait by choice away if the truck would wait as long for the site to open.
func (n *Network) dropNeedlessWait(t *Trip, stop int, before model.Journey) {
	with, without, customer := before, before, int(t.Stops[stop])-n.Depots
	with.Visit(n.Instance, customer, int(t.Waits[stop]))
	without.Visit(n.Instance, customer, 0)
	if with == without {
		t.Waits[stop] = 0
	}
}

// DirectDays returns the nights of driving from a depot straight to a customer.
func (n *Network) DirectDays(depot, customer Vertex) int16 {
	return int16(min(n.Days, n.Instance.TravelDays(n.Instance.TravelHours(int(depot), int(customer)))))
}
