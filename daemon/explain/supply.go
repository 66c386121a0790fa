package explain

import (
	"cmp"
	"fmt"
	"math"
	"sort"

	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// supply is what the depots could still send of one commodity.
type supply struct {
	*Explainer
	commodity int
	// spare is, by depot and day, the most that can leave without starving a later route.
	spare  [][]int64
	faults faultIndex
}

func (e *Explainer) supplyOf(commodity int, faults faultIndex) *supply {
	s := &supply{e, commodity, make([][]int64, len(e.Instance.Depots)), faults}
	for depot := range s.spare {
		s.spare[depot] = make([]int64, e.Instance.Days)
		least := int64(math.MaxInt64)
		for day := e.Instance.Days - 1; day >= 0; day-- {
			least = min(least, e.Projection.Depots[depot][commodity].Evening.At(day))
			s.spare[depot][day] = least
		}
	}
	return s
}

func (s *supply) travelDays(depot, customer int) int {
	return s.Instance.TravelDays(s.Instance.TravelHours(depot, s.Instance.Vertex(customer)))
}

// diagnose finds the reason for a day's shortage. The detail is dear, so it is made on request.
func (s *supply) diagnose(customer, day int, trips []trip) (Reason, func() string) {
	if !s.Instance.Customers[customer].Stocks[s.commodity].Used {
		return SiteClosed, func() string { return "The master data says that the customer does not take this commodity." }
	}
	reason, detail := s.weighTruck(customer, day, trips)
	if fault, found := s.faultBehind(customer, reason); found {
		subject := cmp.Or(fault.Site, fault.Commodity)
		return fault.Reason, func() string { return fmt.Sprintf("Check the master data of %s: %s.", subject, fault.Detail) }
	}
	return reason, detail
}

// weighTruck tells why no further direct truck meets a day's demand.
func (s *supply) weighTruck(customer, day int, trips []trip) (Reason, func() string) {
	if night := s.fullNight(customer, day-1, day); night >= 0 {
		return NoRoom, func() string { return s.fullness(customer, night) }
	}
	if best, obstacle := s.bestTrip(trips, day); obstacle != "" {
		return obstacle, func() string { return s.tell(best, obstacle, day) }
	}
	if !s.withinReach(customer, day) {
		return TooLate, func() string { return s.outOfReach(day) }
	}
	first, exists := s.firstArrival(customer, day)
	if exists && first.arrival-first.departure > planner.MaxDays {
		return Unreachable, func() string { return "No lane leads to the customer from a depot that has spare stock." }
	}
	if exists {
		return TooLate, func() string {
			return fmt.Sprintf("The first spare stock could leave depot %s on %s and arrive on the evening of %s; it is needed on the morning of %s.",
				s.Instance.Depots[first.depot].Code, s.DayName(first.departure), s.DayName(first.arrival), s.DayName(day))
		}
	}
	return NoStock, func() string { return s.emptiness(day) }
}

// withinReach reports whether a truck from any depot could drive to a customer before a day.
func (s *supply) withinReach(customer, day int) bool {
	for depot := range s.Instance.Depots {
		if s.FrozenDays+s.travelDays(depot, customer) < day {
			return true
		}
	}
	return false
}

// firstArrival finds the earliest delivery of stock that is spare by a day.
func (s *supply) firstArrival(customer, by int) (first trip, exists bool) {
	for depot, spare := range s.spare {
		for day := s.FrozenDays; day <= by; day++ {
			if arrival := day + s.travelDays(depot, customer); spare[day] > 0 && (!exists || arrival < first.arrival) {
				first, exists = trip{depot: depot, departure: day, arrival: arrival}, true
			}
		}
	}
	return first, exists
}

func (s *supply) outOfReach(day int) string {
	detail := fmt.Sprintf("Trucks unload in the evening, and none can arrive from any depot before the morning of %s.", s.DayName(day))
	if s.FrozenDays > 0 {
		detail += fmt.Sprintf(" Departures before %s are frozen.", s.DayName(s.FrozenDays))
	}
	return detail
}

func (s *supply) emptiness(by int) string {
	var released int64
	for d := range s.Instance.Depots {
		stock := &s.Instance.Depots[d].Stocks[s.commodity]
		released += stock.Initial
		for day := 0; day <= by; day++ {
			released += stock.Flow.At(day)
		}
	}
	if released == 0 {
		return fmt.Sprintf("No depot holds or releases any by %s.", s.DayName(by))
	}
	return fmt.Sprintf("The depots hold or release %d units by %s, and the plan's trucks already take all of it.", released, s.DayName(by))
}

// priceOf weighs a truck that carries as much of the later shortage as it can.
func (s *supply) priceOf(t trip) string {
	in := s.Instance
	atDepot, atCustomer := s.Projection.Depots[t.depot][s.commodity], s.Projection.Customers[t.customer][s.commodity]
	fitting := in.Room(planner.Route{Vehicle: t.vehicle}, s.commodity)
	quantity := min(atCustomer.Short[t.delivery+1:].Sum(), s.spare[t.depot][t.departure], fitting)
	quantity = int64(sort.Search(int(quantity), func(units int) bool {
		return s.customerIf(t.customer, s.commodity, t.delivery, int64(units)+1).Overflow > atCustomer.Overflow
	}))
	saving := stockCost(atCustomer) - stockCost(s.customerIf(t.customer, s.commodity, t.delivery, quantity)) +
		stockCost(atDepot) - stockCost(s.depotIf(t.depot, s.commodity, t.departure, quantity))
	cost := in.RouteCost(t.route())
	detail := fmt.Sprintf("A %s from depot %s on %s with %d units would cost %s and save %s.", truckOf(in, t.vehicle),
		in.Depots[t.depot].Code, s.DayName(t.departure), quantity, units.CostText(in.Scale, cost), units.CostText(in.Scale, saving))
	if v := in.VehicleOf(t.route()); quantity == fitting && v.Fits((fitting+1)*in.UnitLength(&v, s.commodity), 0) {
		detail += " More units would be too heavy for it."
	}
	detail += s.cheaperTypesTaken(t)
	if saving > cost {
		detail += " That would pay: the price of changing the plan outweighs the gain, or the search ended before it found it."
	}
	return detail
}

func stockCost(t planner.Timeline) int64 { return t.ShortageCost + t.ExcessCost + t.HoldingCost }

// cheaperTypesTaken names the types that would make a trip for less if the depot had one left.
func (s *supply) cheaperTypesTaken(t trip) (text string) {
	other := t
	for other.vehicle = range s.Instance.Vehicles {
		cheaper := s.Instance.RouteCost(other.route()) < s.Instance.RouteCost(t.route())
		if cheaper && s.unsuitable(other) == "" && !s.traffic.hasTruckLeft(t.depot, t.departure, other.vehicle) {
			text += fmt.Sprintf(" No %s is left on that day.", truckOf(s.Instance, other.vehicle))
		}
	}
	return text
}
