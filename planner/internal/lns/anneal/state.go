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
	// lent says that another process has the route.
	lent bool
}

// State is a plan under search, with the stock that it leads to. Unless it is strict, it may take more
// from a depot than there is.
type State struct {
	*Network
	stability stability
	routes    []route
	// taken marks the slots that hold a route or an anchor.
	taken []bool
	// customerRows and depotRows hold the timelines of all demands and supplies.
	customerRows []int32
	depotRows    []int32
	// demandCosts and supplyCosts are what each timeline costs.
	demandCosts, supplyCosts []int64
	// strict says that no depot is overdrawn, and that no move may overdraw one.
	strict bool

	// visits lists each customer's stops, and driving counts the routes that they belong to.
	visits  [][]visit
	driving int
	// tour is the network's, without the customers that are lent.
	tour []vertex
	lent []bool

	team
}

// NewState loads a feasible plan. Changes to the previous routes are priced as stability says.
func NewState(n *Network, plan model.Plan, previous []model.Route, stability model.Stability) *State {
	s := &State{
		Network:      n,
		visits:       make([][]visit, len(n.sites)),
		tour:         n.wholeTour,
		lent:         make([]bool, len(n.sites)),
		demandCosts:  make([]int64, len(n.demands)),
		supplyCosts:  make([]int64, len(n.supplies)),
		customerRows: make([]int32, len(n.demands)*timeline.CustomerRows*n.stride),
		depotRows:    make([]int32, len(n.supplies)*timeline.DepotRows*n.stride),
	}
	s.resetTimelines()
	s.grow(len(plan.Routes))
	first := s.hire(1)[0]
	for i, given := range plan.Routes {
		n.decode(given, &s.routes[i].truck)
		first.ship(&s.routes[i].truck, nil)
		s.enter(slot(i))
	}
	first.closeJournal(true)
	s.anchorRoutes(plan, previous, stability)
	s.priceStrictly()
	s.costStock()
	return s
}

func (s *State) resetTimelines() {
	for c := range s.instance.Customers {
		for i := s.sites[s.depots+c].firstDemand; i < s.sites[s.depots+c].endDemand; i++ {
			stock := &s.instance.Customers[c].Stocks[s.demands[i].commodity]
			s.customer(i).Reset(stock.Initial, s.days, stock.Flow.At, stock.Arrivals.At, stock.Limit.At)
		}
	}
	for i, supply := range s.supplies {
		stock, depot := &s.instance.Depots[supply.depot].Stocks[supply.commodity], s.depot(int32(i))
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

// costStock must follow any change to the timelines that is not a move.
func (s *State) costStock() {
	outlook := make(timeline.Outlook, timeline.OutlookRows*s.stride)
	for i := range s.demands {
		s.demandCosts[i] = s.demandCost(int32(i), outlook)
	}
	s.costSupplies()
}

func (s *State) costSupplies() {
	for i := range s.supplies {
		s.supplyCosts[i] = timeline.DepotCost(s.depot(int32(i)))
	}
}

func (s *State) demandCost(demand int32, scratch timeline.Outlook) int64 {
	return s.demands[demand].cost(s.customer(demand), s.windows[0], scratch)
}

func (s *State) customer(demand int32) timeline.Customer {
	size := timeline.CustomerRows * s.stride
	return s.customerRows[int(demand)*size:][:size]
}

func (s *State) depot(supply int32) timeline.Depot { return s.depotIn(s.depotRows, supply) }

func (n *Network) depotIn(rows []int32, supply int32) timeline.Depot {
	size := timeline.DepotRows * n.stride
	return rows[int(supply)*size:][:size]
}

// grow adds empty slots.
func (s *State) grow(count int) {
	size := s.maxStops * s.width
	loads := make([]int32, count*size)
	s.taken = append(s.taken, make([]bool, count)...)
	for i := range count {
		s.routes = append(s.routes, route{truck: truck{load: loads[i*size:][:size]}})
	}
}

func (n *Network) newTruck() truck { return truck{load: make([]int32, n.maxStops*n.width)} }

func (n *Network) sameTruck(a, b *truck) bool {
	if !a.equals(&b.path) {
		return false
	}
	for stop := range a.customers() {
		if !slices.Equal(n.stopLoad(a, stop), n.stopLoad(b, stop)) {
			return false
		}
	}
	return true
}

func (n *Network) stopLoad(t *truck, stop int) []int32 {
	s := &n.sites[t.stops[stop]]
	return t.load[stop*n.width:][:s.endDemand-s.firstDemand]
}

// Clone returns a state that can be searched without changing this one.
func (s *State) Clone() *State {
	twin := &State{
		Network: s.Network, stability: s.stability, strict: s.strict, driving: s.driving, tour: s.tour, lent: slices.Clone(s.lent),
		customerRows: slices.Clone(s.customerRows), depotRows: slices.Clone(s.depotRows),
		demandCosts: slices.Clone(s.demandCosts), supplyCosts: slices.Clone(s.supplyCosts),
	}
	for _, visits := range s.visits {
		twin.visits = append(twin.visits, slices.Clone(visits))
	}
	twin.grow(len(s.routes))
	copy(twin.taken, s.taken)
	for i, r := range s.routes {
		copy(twin.routes[i].load, r.load)
		r.load = twin.routes[i].load
		twin.routes[i] = r
	}
	return twin
}
