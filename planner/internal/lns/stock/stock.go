// Package stock keeps the timelines of all demands and supplies under a set of trucks, and what they
// cost. Edits are provisional until they are kept or undone.
package stock

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/cacheline"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

// Rows holds the timelines of all demands and supplies, in the network's order.
type Rows struct {
	Customers, Depots []int32
}

// Stock is the timelines and their costs. Unless it is strict, a depot may be overdrawn at a price.
type Stock struct {
	net  *network.Network
	rows Rows
	// demandCosts and supplyCosts are what each timeline cost when edits were last kept.
	demandCosts, supplyCosts []int64
	strict                   bool

	edits   edits
	scratch timeline.Outlook
	// Effort counts timeline operations, for the caller to read and reset.
	Effort int64
}

// New returns the strict stock that a network has with no trucks.
func New(n *network.Network) *Stock {
	s := blank(n, Rows{
		Customers: make([]int32, len(n.Demands)*timeline.CustomerRows*n.Stride),
		Depots:    make([]int32, len(n.Supplies)*timeline.DepotRows*n.Stride),
	})
	for c := range n.Instance.Customers {
		for i := n.Sites[n.Depots+c].FirstDemand; i < n.Sites[n.Depots+c].EndDemand; i++ {
			given := &n.Instance.Customers[c].Stocks[n.Demands[i].Commodity]
			s.Customer(i).Reset(given.Initial, n.Days, given.Flow.At, given.Arrivals.At, given.Limit.At)
		}
	}
	for i, supply := range n.Supplies {
		given, depot := &n.Instance.Depots[supply.Depot].Stocks[supply.Commodity], s.Depot(int32(i))
		level := given.Initial
		for day := range n.Days {
			level += given.Flow.At(day)
			depot.Row(timeline.StockRow)[day], depot.Row(timeline.LimitRow)[day] = int32(level), int32(given.Limit.At(day))
		}
	}
	s.MakeStrict()
	s.costDemands()
	return s
}

func blank(n *network.Network, rows Rows) *Stock {
	return cacheline.New(Stock{
		net: n, rows: rows, demandCosts: make([]int64, len(n.Demands)), supplyCosts: make([]int64, len(n.Supplies)),
		edits: newEdits(n), scratch: cacheline.Make[int32](timeline.OutlookRows * n.Stride),
	})
}

// Clone returns a stock that can be edited without changing this one.
func (s *Stock) Clone() *Stock {
	twin := blank(s.net, Rows{slices.Clone(s.rows.Customers), slices.Clone(s.rows.Depots)})
	twin.strict = s.strict
	copy(twin.demandCosts, s.demandCosts)
	copy(twin.supplyCosts, s.supplyCosts)
	return twin
}

// SetRows takes over timelines whose depots are priced, and reports false if they do not fit the network.
func (s *Stock) SetRows(rows Rows) bool {
	if len(rows.Customers) != len(s.rows.Customers) || len(rows.Depots) != len(s.rows.Depots) {
		return false
	}
	s.rows, s.strict = rows, false
	s.costDemands()
	s.costSupplies()
	return true
}

// Strict reports whether no move may overdraw a depot.
func (s *Stock) Strict() bool { return s.strict }

// Customer returns a demand's timeline, which the caller must not change.
func (s *Stock) Customer(demand int32) timeline.Customer {
	size := timeline.CustomerRows * s.net.Stride
	return s.rows.Customers[int(demand)*size:][:size]
}

// Depot returns a supply's timeline, which the caller must not change.
func (s *Stock) Depot(supply int32) timeline.Depot {
	size := timeline.DepotRows * s.net.Stride
	return s.rows.Depots[int(supply)*size:][:size]
}

// DemandCost returns what a demand's timeline cost before the current edits.
func (s *Stock) DemandCost(demand int32) int64 { return s.demandCosts[demand] }

// Survey returns what a demand's timeline costs now, and fills the outlook for a delivery on a day.
func (s *Stock) Survey(demand int32, day int8, outlook timeline.Outlook) int64 {
	need := &s.net.Demands[demand]
	excess := timeline.Survey(s.Customer(demand), s.net.Windows[day], outlook)
	return need.Excess*excess + need.Shortage*int64(outlook[len(outlook)-1])
}

func (s *Stock) costDemands() {
	for i := range s.demandCosts {
		s.demandCosts[i] = s.Survey(int32(i), 0, s.scratch)
	}
}

func (s *Stock) costSupplies() {
	for i := range s.supplyCosts {
		s.supplyCosts[i] = timeline.DepotCost(s.Depot(int32(i)))
	}
}
