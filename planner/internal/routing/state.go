package routing

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// impossible is the price of a change that breaks a rule.
const impossible = math.MaxInt64

// visit is a stop with its load. It never changes, so moves pass it from truck to truck by address.
type visit struct {
	customer int
	load     []model.Item
	length   int64
}

// truck is a route. One with no stops does not run.
type truck struct {
	day, depot int
	count      int
	stops      [model.MaxStops]*visit
	// arrivals, cost and length are set by schedule.
	arrivals     [model.MaxStops]int8
	cost, length int64
}

func (t *truck) visits() []*visit { return t.stops[:t.count] }

// timeline is one commodity at one site.
type timeline struct {
	stock *model.Stock
	depot bool
	moved []int64
	cost  int64
	// touched is the number of the last change that involved the timeline.
	touched int64
}

func (t *timeline) price() (int64, bool) {
	if t.depot {
		return flow.DepotCost(t.stock, t.moved)
	}
	return flow.CustomerCost(t.stock, t.moved), true
}

// shift is more or less of a timeline's commodity moved on one day.
type shift struct {
	timeline *timeline
	day      int
	quantity int64
}

// state is a plan that can price a change by the timelines that the change touches.
type state struct {
	in      *model.Instance
	vehicle model.Vehicle
	trucks  []truck
	ids     []string
	// timelines is indexed by vertex and commodity, and filled on demand.
	timelines []*timeline

	changes int64
	shifts  []shift
	touched []*timeline
}

func newState(in *model.Instance, plan model.Plan) *state {
	s := &state{in: in, vehicle: in.Truck(), timelines: make([]*timeline, (len(in.Depots)+len(in.Customers))*len(in.Commodities))}
	s.trucks = make([]truck, len(plan.Routes))
	for r, route := range plan.Routes {
		t := truck{day: route.Day, depot: route.Depot, count: len(route.Stops)}
		for i, stop := range route.Stops {
			t.stops[i] = &visit{stop.Customer, stop.Load, in.RouteLength(model.Route{Stops: route.Stops[i : i+1]})}
		}
		s.schedule(&t)
		s.commit([]int{r}, []truck{t})
		s.ids = append(s.ids, route.ID)
	}
	return s
}

func (s *state) plan() model.Plan {
	var plan model.Plan
	for r := range s.trucks {
		t := &s.trucks[r]
		route := model.Route{ID: s.ids[r], Day: t.day, Depot: t.depot}
		for _, v := range t.visits() {
			route.Stops = append(route.Stops, model.Stop{Customer: v.customer, Load: v.load})
		}
		if t.count > 0 {
			plan.Routes = append(plan.Routes, route)
		}
	}
	return plan
}

func (s *state) timeline(vertex, commodity int) *timeline {
	slot := &s.timelines[vertex*len(s.in.Commodities)+commodity]
	if *slot == nil {
		t := &timeline{depot: vertex < len(s.in.Depots), moved: make([]int64, s.in.Days)}
		if t.depot {
			t.stock = &s.in.Depots[vertex].Stocks[commodity]
		} else {
			t.stock = &s.in.Customers[vertex-len(s.in.Depots)].Stocks[commodity]
		}
		t.cost, _ = t.price()
		*slot = t
	}
	return *slot
}

// schedule works out a truck's arrivals, cost and length, and reports whether it may run.
func (s *state) schedule(t *truck) bool {
	in := s.in
	t.cost, t.length = 0, 0
	if t.count == 0 {
		return true
	}
	for _, v := range t.visits() {
		t.length += v.length
	}
	if !s.vehicle.Fits(t.length, 0) || t.day < 0 || t.day >= in.Days || in.Depots[t.depot].ClosedOn(t.day) {
		return false
	}
	at, hours, km := t.depot, 0.0, int64(0)
	for i, v := range t.visits() {
		next := in.Vertex(v.customer)
		hours, km, at = hours+in.TravelHours(at, next), km+int64(in.Km[at][next]), next
		day := t.day + in.TravelDays(hours)
		if day >= in.Days || in.Customers[v.customer].ClosedOn(day) {
			return false
		}
		t.arrivals[i] = int8(day)
	}
	t.cost = s.vehicle.Price(t.count, km, 0)
	return true
}

// price returns what it costs to put drafts in the place of the trucks with the given indices. It may
// return impossible for any change that costs ceiling or more.
func (s *state) price(indices []int, drafts []truck, ceiling int64) int64 {
	var change int64
	for i := range drafts {
		if !s.schedule(&drafts[i]) {
			return impossible
		}
		change += drafts[i].cost - s.trucks[indices[i]].cost
	}
	s.collectShifts(indices, drafts)
	for _, t := range s.touched {
		change -= t.cost
	}
	if change >= ceiling {
		return impossible
	}
	s.applyShifts(1)
	defer s.applyShifts(-1)
	for _, t := range s.touched {
		cost, feasible := t.price()
		change += cost
		if !feasible || change >= ceiling {
			return impossible
		}
	}
	return change
}

// commit makes a feasible change with scheduled drafts.
func (s *state) commit(indices []int, drafts []truck) {
	s.collectShifts(indices, drafts)
	s.applyShifts(1)
	for _, t := range s.touched {
		t.cost, _ = t.price()
	}
	for i, r := range indices {
		s.trucks[r] = drafts[i]
	}
}

func (s *state) applyShifts(sign int64) {
	for _, shift := range s.shifts {
		shift.timeline.moved[shift.day] += sign * shift.quantity
	}
}

// collectShifts lists what a change does to the timelines. A visit that keeps its departure or its
// arrival does nothing at that end.
func (s *state) collectShifts(indices []int, drafts []truck) {
	s.changes++
	s.shifts, s.touched = s.shifts[:0], s.touched[:0]
	var old, drafted [2]*truck
	for i, r := range indices {
		old[i], drafted[i] = &s.trucks[r], &drafts[i]
	}
	s.shiftVisits(drafted[:len(drafts)], old[:len(drafts)], 1)
	s.shiftVisits(old[:len(drafts)], drafted[:len(drafts)], -1)
}

func (s *state) shiftVisits(trucks, others []*truck, sign int64) {
	for _, t := range trucks {
		for i, v := range t.visits() {
			var sameDeparture, sameArrival bool
			for _, other := range others {
				if j := slices.Index(other.visits(), v); j >= 0 {
					sameDeparture, sameArrival = other.depot == t.depot && other.day == t.day, other.arrivals[j] == t.arrivals[i]
				}
			}
			if !sameDeparture {
				s.shiftLoad(t.depot, t.day, v.load, sign)
			}
			if !sameArrival {
				s.shiftLoad(s.in.Vertex(v.customer), int(t.arrivals[i]), v.load, sign)
			}
		}
	}
}

func (s *state) shiftLoad(vertex, day int, load []model.Item, sign int64) {
	for _, item := range load {
		t := s.timeline(vertex, item.Commodity)
		s.shifts = append(s.shifts, shift{t, day, sign * item.Quantity})
		if t.touched != s.changes {
			t.touched, s.touched = s.changes, append(s.touched, t)
		}
	}
}
