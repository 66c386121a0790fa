package anneal

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// slot indexes State.routes.
type slot = int32

const noSlot slot = -1

// truck is a trip and what it carries.
type truck struct {
	trip
	free int32
	// load has a row of Network.width quantities for each stop, in the order of the customer's demands.
	load []int32
}

type route struct {
	truck
	// anchor is the previous plan's route, where a change to it has a price.
	anchor *anchor
	// penalty is the change price that the route pays now.
	penalty int64
	// position is the route's index in its part's list.
	position int32
}

// State is a plan under search, with the stock that it leads to. Unless it is strict, it may take more
// from a depot than there is.
type State struct {
	*Network
	stability stability
	routes    []route
	// customerRows and depotRows hold the timelines of all demands and supplies.
	customerRows []int32
	depotRows    []int32
	// strict says that no depot is overdrawn, and that no move may overdraw one.
	strict bool

	owners      []int16
	visitCounts []int32
	parts       []*Part
}

// NewState loads a feasible plan. Changes to the previous routes are priced as stability says.
func NewState(n *Network, plan model.Plan, previous []model.Route, stability model.Stability) *State {
	s := &State{
		Network:      n,
		owners:       make([]int16, len(n.sites)),
		customerRows: make([]int32, len(n.demands)*timeline.CustomerRows*n.stride),
		depotRows:    make([]int32, len(n.supplies)*timeline.DepotRows*n.stride),
	}
	s.resetTimelines()
	s.grow(len(plan.Routes))
	for i, given := range plan.Routes {
		n.decode(given, &s.routes[i].truck)
		s.shift(&s.routes[i].truck, 1)
	}
	s.anchorRoutes(plan, previous, stability)
	s.priceStrictly()
	return s
}

func (s *State) resetTimelines() {
	for c := range s.instance.Customers {
		for i := s.sites[s.depots+c].firstDemand; i < s.sites[s.depots+c].endDemand; i++ {
			stock := &s.instance.Customers[c].Stocks[s.demands[i].commodity]
			s.customerIn(s.customerRows, i).Reset(stock.Initial, s.days, stock.Flow.At, stock.Arrivals.At, stock.Limit.At)
		}
	}
	for i, supply := range s.supplies {
		stock, depot := &s.instance.Depots[supply.depot].Stocks[supply.commodity], s.depotIn(s.depotRows, int32(i))
		level := stock.Initial
		for day := range s.days {
			level += stock.Flow.At(day)
			depot.Row(timeline.StockRow)[day], depot.Row(timeline.LimitRow)[day] = int32(level), int32(stock.Limit.At(day))
		}
	}
}

// cost returns a demand's cost, and fills the outlook for a delivery on the first of the nights.
func (d *demand) cost(rows timeline.Customer, nights timeline.Window, outlook timeline.Outlook) int64 {
	excess := timeline.Survey(rows, nights, outlook)
	return d.excess*excess + d.shortage*int64(outlook[len(outlook)-1])
}

func (n *Network) customerIn(rows []int32, demand int32) timeline.Customer {
	size := timeline.CustomerRows * n.stride
	return rows[int(demand)*size:][:size]
}

func (n *Network) depotIn(rows []int32, supply int32) timeline.Depot {
	size := timeline.DepotRows * n.stride
	return rows[int(supply)*size:][:size]
}

// grow adds empty slots.
func (s *State) grow(count int) {
	size := s.maxStops * s.width
	loads := make([]int32, count*size)
	for i := range count {
		s.routes = append(s.routes, route{truck: truck{load: loads[i*size:][:size]}})
	}
}

func (n *Network) stopLoad(t *truck, stop int) []int32 {
	s := &n.sites[t.stops[stop]]
	return t.load[stop*n.width:][:s.endDemand-s.firstDemand]
}

// shift applies a truck's deliveries to the timelines, or with sign -1 takes them back.
func (s *State) shift(t *truck, sign int32) {
	for stop, customer := range t.customers() {
		for i, quantity := range s.stopLoad(t, stop) {
			if demand, day := s.sites[customer].firstDemand+int32(i), t.arrivals[stop]; quantity > 0 {
				timeline.Deliver(s.customerIn(s.customerRows, demand), s.windows[day], s.windows[day+1], sign*quantity)
				supply := s.sites[t.depot].supplyOf[s.demands[demand].commodity]
				timeline.Withdraw(s.depotIn(s.depotRows, supply), s.windows[t.day], sign*quantity)
			}
		}
	}
}

// Routes returns the number of trucks.
func (s *State) Routes() (count int) {
	for i := range s.routes {
		if s.routes[i].size > 0 {
			count++
		}
	}
	return count
}

// Clone returns a state that can be searched without changing this one.
func (s *State) Clone() *State {
	twin := &State{
		Network: s.Network, stability: s.stability, strict: s.strict, owners: slices.Clone(s.owners),
		customerRows: slices.Clone(s.customerRows), depotRows: slices.Clone(s.depotRows),
	}
	twin.grow(len(s.routes))
	for i, r := range s.routes {
		copy(twin.routes[i].load, r.load)
		r.load = twin.routes[i].load
		twin.routes[i] = r
	}
	return twin
}
