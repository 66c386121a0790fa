// Package flow holds the commodity flow graphs that all formulations share, a minimum-cost flow
// solver for them, and what the paper's flow relaxation gives: a first plan, and prices of stock.
package flow

import (
	"math/bits"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

const (
	// Outside is the node that all stock comes from and ends in.
	Outside int32 = 0
	// Unlimited is the capacity of an arc that has none.
	Unlimited int64 = 1 << 60
)

// Days is a set of days, one bit each.
type Days uint64

// Has reports whether the set holds a day.
func (d Days) Has(day int) bool { return d>>day&1 != 0 }

// With returns the set with one more day.
func (d Days) With(day int) Days { return d | 1<<day }

// after returns the set's first day later than the given one, or else the horizon.
func (d Days) after(day, horizon int) int {
	return min(horizon, day+1+bits.TrailingZeros64(uint64(d>>(day+1))))
}

// Arc carries up to Capacity units at Cost each.
type Arc struct {
	From, To int32
	Capacity int64
	Cost     float64
	Flow     int64
}

// Graph is the paper's commodity flow graph (section 3.2), written as a change to a baseline: the
// stock that results from the trucks that stay fixed. A circulation is a set of further shipments, and
// its cheapest cost is exactly what they add to the baseline's stock costs.
//
// A site has nodes only for the days on which a shipment can leave or arrive. The nights between two
// of them become parallel arcs of rising cost.
type Graph struct {
	// Arcs holds the stock arcs of the sites, and the transport arcs that a formulation adds.
	Arcs    []Arc
	horizon int
	nodes   []stockNode
	// escapeCost is more than a unit can save at any depot.
	escapeCost float64
	// pricesHolding adds holding costs. It may leave out those of a customer's nights between two nodes.
	pricesHolding bool
}

// stockNode owns the arcs from first up to end, in the order in which units take them.
type stockNode struct {
	first, end int
	customer   bool
}

// Chain is the nodes of one commodity at one site.
type Chain struct {
	days  Days
	first int32
}

// Node returns the node of one of the chain's days.
func (c Chain) Node(day int) int32 {
	return c.first + int32(bits.OnesCount64(uint64(c.days)&(1<<day-1)))
}

// NewGraph returns a graph with no sites.
func NewGraph(horizon int) *Graph {
	return &Graph{horizon: horizon, nodes: make([]stockNode, 1), escapeCost: 1}
}

// NewJunctionGraph returns a graph for junctions alone. No unit may cost as much as escapeCost on its way to Outside.
func NewJunctionGraph(escapeCost float64) *Graph {
	return &Graph{nodes: make([]stockNode, 1), escapeCost: escapeCost}
}

// Nodes counts the nodes, Outside included.
func (g *Graph) Nodes() int { return len(g.nodes) }

// AddArc adds an arc and returns its index.
func (g *Graph) AddArc(from, to int32, capacity int64, cost float64) int {
	g.Arcs = append(g.Arcs, Arc{From: from, To: to, Capacity: capacity, Cost: cost})
	return len(g.Arcs) - 1
}

// AddJunction adds a node that holds no stock, between a depot and customers.
func (g *Graph) AddJunction() int32 {
	g.nodes = append(g.nodes, stockNode{})
	return int32(len(g.nodes)) - 1
}

// AddDepot adds a depot that can ship on the given days. Its arcs run backwards in time: the flow into
// a day's node is all that has left up to that day.
func (g *Graph) AddDepot(stock *model.Stock, baseline *model.Timeline, days Days) Chain {
	chain := Chain{days, int32(len(g.nodes))}
	nightly := float64(stock.ExcessCost) + g.holdingCost(stock)
	g.escapeCost = max(g.escapeCost, nightly*float64(g.horizon)+1)
	var buffer [model.MaxDays]int64
	for day := days.after(-1, g.horizon); day < g.horizon; day = days.after(day, g.horizon) {
		next := days.after(day, g.horizon)
		excess, available := buffer[:0], Unlimited
		for night := day; night < next; night++ {
			available = min(available, baseline.Evening.At(night))
			excess = append(excess, baseline.Evening.At(night)-stock.Limit.At(night))
		}
		node, first := int32(len(g.nodes)), len(g.Arcs)
		saving := nightly * float64(len(excess))
		g.addTiers(Arc{From: g.following(next), To: node, Cost: -saving}, 0, available, stock.ExcessCost, excess)
		g.nodes = append(g.nodes, stockNode{first, len(g.Arcs), false})
	}
	return chain
}

// AddCustomer adds a customer that can receive on the given days. A unit first meets the baseline's
// shortages up to the next node, and only then moves on to that node.
func (g *Graph) AddCustomer(stock *model.Stock, baseline *model.Timeline, days Days) Chain {
	chain := Chain{days, int32(len(g.nodes))}
	var buffer [model.MaxDays]int64
	for day := days.after(-1, g.horizon); day < g.horizon; day = days.after(day, g.horizon) {
		next := days.after(day, g.horizon)
		room, needed := buffer[:0], int64(0)
		for night := day; night < next; night++ {
			room = append(room, needed+max(0, stock.Limit.At(night)-baseline.Evening.At(night)))
			if night+1 < g.horizon {
				needed += baseline.Short.At(night + 1)
			}
		}
		node, first, holding := int32(len(g.nodes)), len(g.Arcs), g.holdingCost(stock)
		g.addTiers(Arc{From: node, To: Outside, Cost: holding - float64(stock.ShortageCost)}, 0, needed, stock.ExcessCost, room)
		g.addTiers(Arc{From: node, To: g.following(next), Cost: holding * float64(next-day)}, needed, Unlimited, stock.ExcessCost, room)
		g.nodes = append(g.nodes, stockNode{first, len(g.Arcs), true})
	}
	return chain
}

func (g *Graph) holdingCost(stock *model.Stock) float64 {
	if !g.pricesHolding {
		return 0
	}
	return float64(stock.HoldingCost)
}

// following returns the node that comes after the one being added.
func (g *Graph) following(day int) int32 {
	if day == g.horizon {
		return Outside
	}
	return int32(len(g.nodes)) + 1
}

// addTiers adds copies of an arc for the units beyond low and up to high. A unit pays step more for each
// threshold that it is beyond.
func (g *Graph) addTiers(arc Arc, low, high, step int64, thresholds []int64) {
	if step == 0 {
		thresholds = nil
	}
	slices.Sort(thresholds)
	for low < high {
		for ; len(thresholds) > 0 && thresholds[0] <= low; thresholds = thresholds[1:] {
			arc.Cost += float64(step)
		}
		end := high
		if len(thresholds) > 0 {
			end = min(high, thresholds[0])
		}
		arc.Capacity = end - low
		if end == Unlimited {
			arc.Capacity = Unlimited
		}
		g.Arcs = append(g.Arcs, arc)
		low = end
	}
}

// Settle completes the flow on the transport arcs to its cheapest circulation. The stock arcs must be
// empty. It reports false if a depot lacks the stock.
func (g *Graph) Settle() bool {
	surplus := make([]int64, len(g.nodes))
	for _, arc := range g.Arcs {
		surplus[arc.From] -= arc.Flow
		surplus[arc.To] += arc.Flow
	}
	for v := 1; v < len(g.nodes); v++ {
		for a := g.nodes[v].first; a < g.nodes[v].end; a++ {
			arc := &g.Arcs[a]
			arc.Flow = min(arc.Capacity, max(surplus[v], -surplus[v]))
			surplus[arc.From] -= arc.Flow
			surplus[arc.To] += arc.Flow
		}
		if surplus[v] != 0 {
			return false
		}
	}
	return true
}

// Cost prices the present flow.
func (g *Graph) Cost() float64 {
	var cost float64
	for _, arc := range g.Arcs {
		cost += arc.Cost * float64(arc.Flow)
	}
	return cost
}
