// Package anneal improves a plan by simulated annealing over small ruin-and-recreate moves: a move
// changes a few paths, empties their trucks and loads them again.
//
// Depot stock is priced rather than rationed for most of a run, so that one move can free it and
// another take it. See Prices.
package anneal

import (
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// vertex indexes the instance's matrices: depots, then customers.
type vertex = int16

// Network is an instance laid out for the search. It never changes, so all parts share it.
type Network struct {
	instance *model.Instance
	days     int
	depots   int
	maxStops int
	stride   int
	windows  []timeline.Window

	units
	truckCost, stopCost, kmCost int64

	sites    []site
	demands  []demand
	supplies []supply
	// wholeTour lists the customers that can be served, near ones together.
	wholeTour []vertex
	// width is the most commodities that any customer uses.
	width int
}

type site struct {
	closed      uint64
	commodities commoditySet
	// A customer's demands are Network.demands[firstDemand:endDemand].
	firstDemand, endDemand int32
	// supplyOf gives a depot's supply for each commodity, or -1.
	supplyOf []int32
	// neighbours are customers, nearest first.
	neighbours []vertex
	// sources lists depots for a customer, the better ones several times.
	sources []vertex
}

// demand is a commodity that a customer uses.
type demand struct {
	commodity        int32
	length           int32
	shortage, excess int64
	perLength        float32
}

// supply is a commodity that a depot has at some time.
type supply struct {
	depot, commodity int
	excess           int64
}

type commoditySet [model.MaxCommodities / 64]uint64

func (s *commoditySet) add(commodity int) { s[commodity/64] |= 1 << (commodity % 64) }

func (s *commoditySet) meets(other *commoditySet) bool {
	return s[0]&other[0]|s[1]&other[1]|s[2]&other[2]|s[3]&other[3] != 0
}

func (s *commoditySet) within(other *commoditySet) commoditySet {
	return commoditySet{s[0] & other[0], s[1] & other[1], s[2] & other[2], s[3] & other[3]}
}

// NewNetwork prepares an instance, on up to threads cores.
func NewNetwork(in *model.Instance, threads int) (*Network, error) {
	return newNetwork(in, measure(in), threads)
}

func newNetwork(in *model.Instance, u units, threads int) (*Network, error) {
	n := &Network{
		units: u, instance: in, days: in.Days, depots: len(in.Depots), maxStops: in.MaxStops,
		stride: timeline.Stride(in.Days), windows: timeline.Windows(in.Days),
		sites: make([]site, len(in.Depots)+len(in.Customers)),
	}
	n.truckCost, n.stopCost, n.kmCost = n.scaled(in.TruckCost), n.scaled(in.StopCost), n.scaled(in.KmCost)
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
	depot, s := &n.instance.Depots[d], &n.sites[d]
	s.closed, s.supplyOf = closedDays(depot), make([]int32, len(depot.Stocks))
	for m := range depot.Stocks {
		s.supplyOf[m] = -1
		if stock := &depot.Stocks[m]; hasSupply(stock) {
			s.supplyOf[m] = int32(len(n.supplies))
			s.commodities.add(m)
			n.supplies = append(n.supplies, supply{depot: d, commodity: m, excess: n.unitPrice(stock.ExcessCost)})
		}
	}
}

func (n *Network) addCustomer(c int) {
	customer, s := &n.instance.Customers[c], &n.sites[n.depots+c]
	s.closed, s.firstDemand = closedDays(customer), int32(len(n.demands))
	for m, stock := range customer.Stocks {
		if length := n.instance.Commodities[m].Length; stock.Used {
			s.commodities.add(m)
			n.demands = append(n.demands, demand{
				commodity: int32(m), length: int32(length), perLength: 1 / float32(length),
				shortage: n.unitPrice(stock.ShortageCost), excess: n.unitPrice(stock.ExcessCost),
			})
		}
	}
	s.endDemand = int32(len(n.demands))
	n.width = max(n.width, int(s.endDemand-s.firstDemand))
}

func (n *Network) km(from, to vertex) int32 { return n.instance.Km[from][to] }

// serves reports whether a depot ever has anything that a customer uses.
func (n *Network) serves(depot, customer vertex) bool {
	return n.sites[depot].commodities.meets(&n.sites[customer].commodities)
}

// Size is the number of commodities in use at all customers, the yardstick for amounts of work.
func (n *Network) Size() int64 { return int64(max(1, len(n.demands))) }
