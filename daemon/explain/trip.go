package explain

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/planner"
)

// trip is one more direct truck to a customer.
type trip struct {
	depot, vehicle, customer int
	// arrival is the day on which it would deliver if nothing held it up, and delivery that on which it does.
	departure, arrival, delivery int
}

func (t trip) route() planner.Route {
	return planner.Route{Depot: t.depot, Day: t.departure, Vehicle: t.vehicle, Stops: []planner.Stop{{Customer: t.customer}}}
}

// obstacles lists what can keep a trip from helping, the one that is nearest to helping first.
var obstacles = []Reason{CheaperThanTruck, DockFull, NoTruckLeft, NoRoom, SiteClosed, DrivingBan, NoVehicle}

// tripsTo lists the trips that could take spare stock, the latest of each depot first.
func (s *supply) tripsTo(customer int) (trips []trip) {
	for depot, spare := range s.spare {
		travel := s.travelDays(depot, customer)
		for day := len(spare) - 2 - travel; day >= s.FrozenDays && spare[day] > 0; day-- {
			t := trip{depot: depot, customer: customer, departure: day, arrival: day + travel}
			t.delivery = s.Instance.ArrivalDays(t.route())[0]
			for t.vehicle = range max(1, len(s.Instance.Vehicles)) {
				trips = append(trips, t)
			}
		}
	}
	return trips
}

// bestTrip returns the trip that comes nearest to meeting a day's demand, and what is in its way. The
// reason is empty if none could drive there in time.
func (s *supply) bestTrip(trips []trip, day int) (best trip, reason Reason) {
	in := s.Instance
	km := func(t trip) int32 { return in.Km[t.depot][in.Vertex(t.customer)] }
	price := func(t trip) int64 { return in.DirectPrice(new(in.VehicleOf(t.route())), t.depot, t.customer) }
	for _, t := range trips {
		if t.arrival >= day {
			continue
		}
		obstacle := s.obstacleOf(t, day)
		order := cmp.Or(cmp.Compare(slices.Index(obstacles, obstacle), slices.Index(obstacles, reason)), cmp.Compare(km(t), km(best)))
		if reason == "" || order < 0 || order == 0 && t.vehicle != best.vehicle && price(t) < price(best) {
			best, reason = t, obstacle
		}
	}
	return best, reason
}

// obstacleOf returns CheaperThanTruck for a trip that nothing but its price keeps from meeting a day's demand.
func (s *supply) obstacleOf(t trip, day int) Reason {
	in := s.Instance
	customer := &in.Customers[t.customer]
	switch {
	case s.unsuitable(t) != "":
		return NoVehicle
	case in.Depots[t.depot].ClosedOn(t.departure) || customer.ClosedOn(t.delivery):
		return SiteClosed
	case t.delivery >= day && in.NightsWaited(t.route())[0] > 0:
		return SiteClosed
	case t.delivery >= day:
		return DrivingBan
	case s.fullNight(t.customer, t.delivery, day) >= 0:
		return NoRoom
	case !s.traffic.hasTruckLeft(t.depot, t.departure, t.vehicle):
		return NoTruckLeft
	case s.traffic.dockIsFull(t.depot, t.departure) || s.traffic.dockIsFull(in.Vertex(t.customer), t.delivery):
		return DockFull
	}
	return CheaperThanTruck
}

// unsuitable says what keeps a trip's type from making it, if anything.
func (s *supply) unsuitable(t trip) string {
	in := s.Instance
	switch {
	case len(in.Vehicles) == 0:
		return ""
	case !in.Depots[t.depot].Takes(t.vehicle):
		return "cannot load there"
	case !in.Customers[t.customer].Takes(t.vehicle):
		return "cannot unload at the customer"
	case in.Room(planner.Route{Vehicle: t.vehicle}, s.commodity) == 0:
		return "cannot carry one unit"
	case outlasts(in, t.route()):
		return "would be on the road for too many days"
	}
	return ""
}

// outlasts reports whether a route takes more days than its type may be on the road.
func outlasts(in *planner.Instance, route planner.Route) bool {
	most := in.VehicleOf(route).MaxDays
	return most > 0 && in.Schedule(route).LastDay-route.Day >= most
}

// fullNight returns the last night from <= night < to on which a customer has no room for one more unit, or -1.
func (s *supply) fullNight(customer, from, to int) int {
	capacity := s.Instance.Customers[customer].Stocks[s.commodity].Capacity
	for night := to - 1; capacity != nil && night >= max(0, from); night-- {
		if s.Projection.Customers[customer][s.commodity].Evening.At(night) >= capacity.At(night) {
			return night
		}
	}
	return -1
}

// tell gives the facts behind a trip's obstacle.
func (s *supply) tell(t trip, obstacle Reason, day int) string {
	in := s.Instance
	spare := fmt.Sprintf("Depot %s has stock to spare, but ", in.Depots[t.depot].Code)
	switch obstacle {
	case NoVehicle:
		return spare + s.unsuitableTypes(t)
	case SiteClosed:
		closed, day := in.Customers[t.customer].Code, t.delivery-in.NightsWaited(t.route())[0]
		if in.Depots[t.depot].ClosedOn(t.departure) {
			closed, day = in.Depots[t.depot].Code, t.departure
		}
		return spare + fmt.Sprintf("site %s is closed on %s, and no earlier truck is possible.", closed, s.DayName(day))
	case DrivingBan:
		return spare + fmt.Sprintf("a truck that leaves on %s meets a driving ban and delivers on %s, and no earlier truck is possible.",
			s.DayName(t.departure), s.DayName(t.delivery))
	case NoRoom:
		return s.fullness(t.customer, s.fullNight(t.customer, t.delivery, day))
	case NoTruckLeft:
		return spare + fmt.Sprintf("no %s is left there on %s, and no other suitable truck on any day that is early enough.", truckOf(in, t.vehicle), s.DayName(t.departure))
	case DockFull:
		full, day := in.Customers[t.customer].Code, t.delivery
		if s.traffic.dockIsFull(t.depot, t.departure) {
			full, day = in.Depots[t.depot].Code, t.departure
		}
		return spare + fmt.Sprintf("site %s can take no more trucks on %s, and no earlier truck is possible.", full, s.DayName(day))
	}
	return s.priceOf(t)
}

func (s *supply) unsuitableTypes(t trip) (text string) {
	text = "no type of truck can bring it"
	for t.vehicle = range s.Instance.Vehicles {
		text += fmt.Sprintf("; a %s %s", truckOf(s.Instance, t.vehicle), s.unsuitable(t))
	}
	return text + "."
}

func (s *supply) fullness(customer, night int) string {
	site := &s.Instance.Customers[customer]
	return fmt.Sprintf("Site %s has room for %d units, and is full on the evening of %s.", site.Code, site.Stocks[s.commodity].Capacity.At(night), s.DayName(night))
}

// truckOf names a truck with its type, if it has one.
func truckOf(in *planner.Instance, vehicle int) string {
	if code := in.VehicleOf(planner.Route{Vehicle: vehicle}).Code; code != "" {
		return "truck of type " + code
	}
	return "truck"
}
