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
	// DepotBreakpoints has the same number of breakpoints for each supply, which may be none.
	DepotBreakpoints []int32
}

// Stock is the timelines and their costs. Unless it is strict, a depot may be overdrawn at a price.
type Stock struct {
	net  *network.Network
	rows Rows
	// demandCosts and supplyCosts are what each timeline cost when edits were last kept.
	demandCosts, supplyCosts []int64
	// short marks the demands of which some was lost then.
	short []bool
	// breakpointSize is the length of one supply's breakpoints.
	breakpointSize int
	strict         bool
	// shortageCap bounds the price of a lost unit.
	shortageCap int64

	edits   edits
	scratch timeline.Outlook
	// Effort counts timeline operations, for the caller to read and reset.
	Effort int64
}

// New returns the strict stock that a network has with no trucks.
func New(n *network.Network) *Stock {
	s := blank(n, Rows{
		Customers:        make([]int32, len(n.Demands)*timeline.CustomerRows*n.Stride),
		Depots:           make([]int32, len(n.Supplies)*timeline.DepotRows*n.Stride),
		DepotBreakpoints: make([]int32, len(n.Supplies)*mostDepotBreakpoints(n)*timeline.BreakpointRows*n.Stride),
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
		net: n, rows: rows, shortageCap: network.MaxUnitPrice,
		demandCosts: make([]int64, len(n.Demands)), supplyCosts: make([]int64, len(n.Supplies)),
		short: make([]bool, len(n.Demands)), breakpointSize: len(rows.DepotBreakpoints) / max(1, len(n.Supplies)),
		edits: newEdits(n), scratch: cacheline.Make[int32](timeline.OutlookRows * n.Stride),
	})
}

// Clone returns a stock that can be edited without changing this one.
func (s *Stock) Clone() *Stock {
	twin := blank(s.net, Rows{slices.Clone(s.rows.Customers), slices.Clone(s.rows.Depots), slices.Clone(s.rows.DepotBreakpoints)})
	twin.strict, twin.shortageCap = s.strict, s.shortageCap
	copy(twin.demandCosts, s.demandCosts)
	copy(twin.supplyCosts, s.supplyCosts)
	copy(twin.short, s.short)
	return twin
}

// SetRows takes over timelines whose depots are priced, and reports false if they do not fit the network.
func (s *Stock) SetRows(rows Rows) bool {
	supplies := max(1, len(s.net.Supplies))
	if len(rows.Customers) != len(s.rows.Customers) || len(rows.Depots) != len(s.rows.Depots) ||
		len(rows.DepotBreakpoints)%(supplies*timeline.BreakpointRows*s.net.Stride) != 0 {
		return false
	}
	s.rows, s.strict, s.breakpointSize = rows, false, len(rows.DepotBreakpoints)/supplies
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

// DepotBreakpoints returns the bends in a supply's price other than those at zero and at the limit.
func (s *Stock) DepotBreakpoints(supply int32) timeline.Breakpoints {
	return s.rows.DepotBreakpoints[int(supply)*s.breakpointSize:][:s.breakpointSize]
}

// Short reports whether any of a demand was lost before the current edits.
func (s *Stock) Short(demand int32) bool { return s.short[demand] }
