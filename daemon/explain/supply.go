package explain

import (
	"cmp"
	"fmt"
	"math"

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

// trip is a direct truck to the customer in question.
type trip struct {
	depot, departure, arrival int
}

// trips sorts the direct trucks that would arrive in time.
type trips struct {
	inTime bool
	// blocked has stock and meets a closed site; open has stock and does not. Each is the shortest.
	blocked, open *trip
}

func (s *supply) travelDays(depot, customer int) int {
	return s.Instance.TravelDays(s.Instance.TravelHours(depot, s.Instance.Vertex(customer)))
}

func (s *supply) tripsBefore(customer, day int) trips {
	in := s.Instance
	var found trips
	keepShortest := func(kept **trip, other trip) {
		if to := in.Vertex(customer); *kept == nil || in.Km[other.depot][to] < in.Km[(*kept).depot][to] {
			*kept = new(other)
		}
	}
	for depot := range in.Depots {
		travel := s.travelDays(depot, customer)
		for departure := day - 1 - travel; departure >= s.FrozenDays; departure-- {
			found.inTime = true
			if s.spare[depot][departure] <= 0 {
				break
			}
			candidate := trip{depot, departure, departure + travel}
			if !in.Depots[depot].ClosedOn(departure) && !in.Customers[customer].ClosedOn(candidate.arrival) {
				keepShortest(&found.open, candidate)
				break
			}
			keepShortest(&found.blocked, candidate)
		}
	}
	return found
}

// diagnose finds the reason for a day's shortage. The detail is dear, so it is made on request.
func (s *supply) diagnose(customer, day int) (Reason, func() string) {
	if !s.Instance.Customers[customer].Stocks[s.commodity].Used {
		return SiteClosed, func() string { return "The master data says that the customer does not take this commodity." }
	}
	reason, detail := s.weighTruck(customer, day)
	if fault, found := s.faultBehind(customer, reason); found {
		subject := cmp.Or(fault.Site, fault.Commodity)
		return fault.Reason, func() string { return fmt.Sprintf("Check the master data of %s: %s.", subject, fault.Detail) }
	}
	return reason, detail
}

// weighTruck tells why no further direct truck meets a day's demand.
func (s *supply) weighTruck(customer, day int) (Reason, func() string) {
	found := s.tripsBefore(customer, day)
	switch {
	case found.open != nil:
		return CheaperThanTruck, func() string { return s.priceOf(customer, *found.open) }
	case found.blocked != nil:
		return SiteClosed, func() string { return s.closure(customer, *found.blocked) }
	case !found.inTime:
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

// firstArrival finds the earliest delivery of stock that is spare by a day.
func (s *supply) firstArrival(customer, by int) (first trip, exists bool) {
	for depot, spare := range s.spare {
		for day := s.FrozenDays; day <= by; day++ {
			if arrival := day + s.travelDays(depot, customer); spare[day] > 0 && (!exists || arrival < first.arrival) {
				first, exists = trip{depot, day, arrival}, true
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

func (s *supply) closure(customer int, t trip) string {
	depot, site := &s.Instance.Depots[t.depot], &s.Instance.Customers[customer]
	closed, day := site.Code, t.arrival
	if depot.ClosedOn(t.departure) {
		closed, day = depot.Code, t.departure
	}
	return fmt.Sprintf("Depot %s has stock to spare, but site %s is closed on %s, and no earlier truck is possible.", depot.Code, closed, s.DayName(day))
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
func (s *supply) priceOf(customer int, t trip) string {
	in := s.Instance
	atDepot, atCustomer := s.Projection.Depots[t.depot][s.commodity], s.Projection.Customers[customer][s.commodity]
	lacking := atCustomer.Short[t.arrival+1:].Sum()
	quantity := min(lacking, s.spare[t.depot][t.departure], in.TruckLength/max(1, in.Commodities[s.commodity].Length))
	served := s.customerIf(customer, s.commodity, t.arrival, quantity)
	saving := atCustomer.ShortageCost - served.ShortageCost + atCustomer.ExcessCost - served.ExcessCost +
		atDepot.ExcessCost - s.depotIf(t.depot, s.commodity, t.departure, quantity).ExcessCost
	cost := in.RouteCost(planner.Route{Depot: t.depot, Stops: []planner.Stop{{Customer: customer}}})
	detail := fmt.Sprintf("A truck from depot %s on %s with %d units would cost %s and save %s.",
		in.Depots[t.depot].Code, s.DayName(t.departure), quantity, units.CostText(in.Scale, cost), units.CostText(in.Scale, saving))
	if saving > cost {
		detail += " That would pay: the price of changing the plan outweighs the gain, or the search ended before it found it."
	}
	return detail
}
