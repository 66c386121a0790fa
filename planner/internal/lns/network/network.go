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
	// MaxStops is the most that any vehicle can make.
	MaxStops int
	// Stride is the length of a timeline's rows, and Windows holds the window that begins on each day.
	Stride  int
	Windows []timeline.Window

	Units
	Vehicles []Vehicle
	// Usual is the vehicle that estimates assume, and KmCost its price in the search's units.
	Usual  int
	KmCost int64

	Sites    []Site
	Demands  []Demand
	Supplies []Supply
	// Served lists the customers that some depot can serve, near ones together.
	Served []Vertex
	// Width is the most commodities that any customer uses.
	Width int
	// DearestMandatory is the highest price of a lost unit of mandatory demand, or zero if there is none.
	DearestMandatory int64
}

// Site is a depot or a customer.
type Site struct {
	// closed has a bit for each day, and refuses for each vehicle type.
	closed, refuses uint64
	Commodities     CommoditySet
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
	Commodity int32
	// Mandatory says that one lost unit costs more than two typical trucks, so that meeting it is all but a rule.
	Mandatory        bool
	Shortage, Excess int64
	// MostGain bounds what one more unit can save.
	MostGain int64
	// Breakpoints has the holding cost and the targets. It and Capacity may be nil.
	Breakpoints, Capacity timeline.Breakpoints
}

// Supply is a commodity that a depot has at some time.
type Supply struct {
	Depot, Commodity int
	// Curves holds the true price of each night's stock.
	Curves []Curve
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
		Units: u, Instance: in, Days: in.Days, Depots: len(in.Depots),
		Stride: timeline.Stride(in.Days), Windows: timeline.Windows(in.Days),
		Sites: make([]Site, len(in.Depots)+len(in.Customers)),
	}
	n.addVehicles()
	for v := range n.Sites {
		n.Sites[v].closed, n.Sites[v].refuses = bitSet(in.SiteAt(v).Closed), bitSet(in.SiteAt(v).Refuses)
	}
	overflowPrice, idle := model.OverflowPrice(in), model.Project(in, model.Plan{})
	for d := range in.Depots {
		n.addDepot(d, overflowPrice)
	}
	for c := range in.Customers {
		n.addCustomer(c, idle.Customers[c])
	}
	return n, n.findNeighbours(threads)
}

func bitSet(marks []bool) (set uint64) {
	for i, marked := range marks {
		if marked {
			set |= 1 << i
		}
	}
	return set
}

func (n *Network) addDepot(d int, overflowPrice int64) {
	depot, s := &n.Instance.Depots[d], &n.Sites[d]
	s.SupplyOf = make([]int32, len(depot.Stocks))
	for m := range depot.Stocks {
		s.SupplyOf[m] = -1
		if stock := &depot.Stocks[m]; hasSupply(stock) {
			s.SupplyOf[m] = int32(len(n.Supplies))
			s.Commodities.add(m)
			n.Supplies = append(n.Supplies, Supply{Depot: d, Commodity: m, Curves: n.depotCurves(stock, overflowPrice)})
		}
	}
}

func (n *Network) addCustomer(c int, idle []model.Timeline) {
	customer, s := &n.Instance.Customers[c], &n.Sites[n.Depots+c]
	s.FirstDemand = int32(len(n.Demands))
	for m := range customer.Stocks {
		if stock := &customer.Stocks[m]; stock.Used {
			d := Demand{
				Commodity: int32(m), Shortage: n.unitPrice(stock.ShortageCost), Excess: n.unitPrice(stock.ExcessCost),
				Capacity: n.capacityOf(stock, idle[m].Evening), Mandatory: n.IsMandatory(stock),
			}
			n.priceNights(&d, stock)
			s.Commodities.add(m)
			n.Demands = append(n.Demands, d)
			if d.Mandatory {
				n.DearestMandatory = max(n.DearestMandatory, d.Shortage)
			}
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
