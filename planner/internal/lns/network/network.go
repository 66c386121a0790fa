// Package network lays an instance out for the search: its sites, demands and supplies, and the paths
// and loads of trucks. A network never changes, so all searchers share one.
package network

import (
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Vertex indexes the instance's matrices: depots, then customers.
type Vertex = int16

// NoVertex stands for no site.
const NoVertex Vertex = -1

// Network is an instance laid out for the search.
type Network struct {
	Instance *model.Instance
	Days     int
	Depots   int
	MaxStops int
	// Stride is the length of a timeline's rows, and Windows holds the window that begins on each day.
	Stride  int
	Windows []timeline.Window

	Units
	// Vehicle has its prices in the search's units.
	Vehicle model.Vehicle

	Sites    []Site
	Demands  []Demand
	Supplies []Supply
	// Served lists the customers that some depot can serve, near ones together.
	Served []Vertex
	// Width is the most commodities that any customer uses.
	Width int
}

// Site is a depot or a customer.
type Site struct {
	closed      uint64
	Commodities CommoditySet
	// A customer's demands are Network.Demands[FirstDemand:EndDemand].
	FirstDemand, EndDemand int32
	// SupplyOf gives a depot's supply for each commodity, or -1.
	SupplyOf []int32
	// Neighbours are customers, nearest first.
	Neighbours []Vertex
	// Sources lists depots for a customer, the better ones several times.
	Sources []Vertex
}

// Demand is a commodity that a customer uses. Its prices are in the search's units.
type Demand struct {
	Commodity        int32
	Length           int32
	Shortage, Excess int64
	// PerLength is one over Length.
	PerLength float32
}

// Supply is a commodity that a depot has at some time.
type Supply struct {
	Depot, Commodity int
	Excess           int64
}

// CommoditySet has a bit for each commodity.
type CommoditySet [model.MaxCommodities / 64]uint64

func (s *CommoditySet) add(commodity int) { s[commodity/64] |= 1 << (commodity % 64) }

// Meets reports whether two sets share a commodity.
func (s *CommoditySet) Meets(other *CommoditySet) bool {
	return s[0]&other[0]|s[1]&other[1]|s[2]&other[2]|s[3]&other[3] != 0
}

// Intersect returns the commodities that two sets share.
func (s *CommoditySet) Intersect(other *CommoditySet) CommoditySet {
	return CommoditySet{s[0] & other[0], s[1] & other[1], s[2] & other[2], s[3] & other[3]}
}

// New prepares an instance, on up to threads cores.
func New(in *model.Instance, u Units, threads int) (*Network, error) {
	n := &Network{
		Units: u, Instance: in, Days: in.Days, Depots: len(in.Depots), MaxStops: in.MaxStops,
		Stride: timeline.Stride(in.Days), Windows: timeline.Windows(in.Days), Vehicle: u.scaledVehicle(in.Truck()),
		Sites: make([]Site, len(in.Depots)+len(in.Customers)),
	}
	for d := range in.Depots {
		n.addDepot(d)
	}
	for c := range in.Customers {
		n.addCustomer(c)
	}
	return n, n.findNeighbours(threads)
}

func closedDays(place *model.Site) (days uint64) {
	for day, closed := range place.Closed {
		if closed {
			days |= 1 << day
		}
	}
	return days
}

func (n *Network) addDepot(d int) {
	depot, s := &n.Instance.Depots[d], &n.Sites[d]
	s.closed, s.SupplyOf = closedDays(depot), make([]int32, len(depot.Stocks))
	for m := range depot.Stocks {
		s.SupplyOf[m] = -1
		if stock := &depot.Stocks[m]; hasSupply(stock) {
			s.SupplyOf[m] = int32(len(n.Supplies))
			s.Commodities.add(m)
			n.Supplies = append(n.Supplies, Supply{Depot: d, Commodity: m, Excess: n.unitPrice(stock.ExcessCost)})
		}
	}
}

func (n *Network) addCustomer(c int) {
	customer, s := &n.Instance.Customers[c], &n.Sites[n.Depots+c]
	s.closed, s.FirstDemand = closedDays(customer), int32(len(n.Demands))
	for m, stock := range customer.Stocks {
		if length := n.Instance.Commodities[m].Length; stock.Used {
			s.Commodities.add(m)
			n.Demands = append(n.Demands, Demand{
				Commodity: int32(m), Length: int32(length), PerLength: 1 / float32(length),
				Shortage: n.unitPrice(stock.ShortageCost), Excess: n.unitPrice(stock.ExcessCost),
			})
		}
	}
	s.EndDemand = int32(len(n.Demands))
	n.Width = max(n.Width, int(s.EndDemand-s.FirstDemand))
}

// Km returns the distance between two sites.
func (n *Network) Km(from, to Vertex) int32 { return n.Instance.Km[from][to] }

// Serves reports whether a depot ever has anything that a customer uses.
func (n *Network) Serves(depot, customer Vertex) bool {
	return n.Sites[depot].Commodities.Meets(&n.Sites[customer].Commodities)
}

// SupplyFor returns the supply from which a depot meets a demand, or -1.
func (n *Network) SupplyFor(depot Vertex, demand int32) int32 {
	return n.Sites[depot].SupplyOf[n.Demands[demand].Commodity]
}

// Size is the number of demands. Amounts of work are multiples of it.
func (n *Network) Size() int64 { return int64(max(1, len(n.Demands))) }
