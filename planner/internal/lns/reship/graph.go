package reship

import (
	"cmp"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// graph describes changes to a solution, so that no flow at all is the solution itself. Each quantity has
// arcs one way for more of it, and the other way for less.
type graph struct {
	*flow.Graph
	solution *solution.Solution
	net      *network.Network
	bends    []bend
}

// bend is a rise in the price of each unit by which a quantity changes beyond a level.
type bend struct{ level, rise int64 }

func newGraph(s *solution.Solution, commodity int, deliveries []delivery) *graph {
	n := s.Network()
	g := &graph{Graph: flow.NewJunctionGraph(4 * network.MaxUnitPrice * model.MaxDays), solution: s, net: n}
	arrivals := map[int32]flow.Days{}
	for _, d := range deliveries {
		arrivals[d.demand] = arrivals[d.demand].With(int(d.arrival))
	}
	depots, customers := map[int32][]int32{}, map[int32][]int32{}
	var truck int32
	for i := range deliveries {
		d := &deliveries[i]
		r := s.Route(d.slot)
		if depots[d.supply] == nil {
			depots[d.supply] = g.addDepot(d.supply)
		}
		if customers[d.demand] == nil {
			given := &n.Instance.Customers[int(d.customer)-n.Depots].Stocks[commodity]
			customers[d.demand] = g.addCustomer(d.demand, given, arrivals[d.demand])
		}
		if i == 0 || deliveries[i-1].slot != d.slot {
			truck = g.AddJunction()
			fitting := r.Free.Fitting(n.Vehicles[r.Vehicle].Units[commodity], model.MaxQuantity)
			g.addChange(depots[d.supply][r.Day], truck, -flow.Unlimited, int64(fitting), 0)
		}
		evening := customers[d.demand][d.arrival]
		d.more, d.less = g.AddArc(truck, evening, flow.Unlimited, 0), g.AddArc(evening, truck, int64(r.Load[d.item]), 0)
	}
	return g
}

// addDays returns a node for each day from the first on, and Outside for the day after the horizon.
func (g *graph) addDays(first int) []int32 {
	nodes := make([]int32, g.net.Days+1)
	for day := first; day < g.net.Days; day++ {
		nodes[day] = g.AddJunction()
	}
	return nodes
}

func (g *graph) addDepot(supply int32) []int32 {
	nodes := g.addDays(0)
	for day, stock := range g.solution.Stock.Depot(supply)[:g.net.Days] {
		var slope int32
		for _, piece := range g.net.Supplies[supply].Curves[day] {
			g.bends, slope = append(g.bends, bend{int64(piece.Level) - int64(stock), int64(piece.Slope - slope)}), piece.Slope
		}
		g.addChange(nodes[day], nodes[day+1], -int64(stock), flow.Unlimited, 0)
	}
	return nodes
}

// addCustomer returns the nodes of the evenings. Unlike the real customer, the flow may hold stock back
// from a morning's demand. That pays only where a target is worth more than the demand.
func (g *graph) addCustomer(demand int32, given *model.Stock, arrivals flow.Days) []int32 {
	n, need, rows := g.net, &g.net.Demands[demand], g.solution.Stock.Customer(demand)
	first := 0
	for !arrivals.Has(first) {
		first++
	}
	evenings := g.addDays(first)
	lost := int64(max(0, slices.Max(rows[:first+1])))
	for day := first; day < n.Days; day++ {
		excess := lost - int64(rows.Room()[day])
		stock, morning := given.Limit.At(day)+excess, evenings[day+1]
		if day+1 < n.Days {
			deficit := int64(rows[day+1])
			short := max(0, deficit-lost)
			lost += short
			// What arrives in the evening must not meet that morning's demand.
			if arrivals.Has(day+1) || given.Limit.At(day+1)-int64(rows.Room()[day+1]) > -deficit {
				morning = g.AddJunction()
				g.addChange(morning, evenings[day+1], deficit-lost, flow.Unlimited, 0)
			}
			g.addChange(morning, flow.Outside, short-given.Flow.At(day+1), short, -g.solution.Stock.ShortagePrice(need))
		}
		g.addNight(evenings[day], morning, need, day, stock, excess)
	}
	return evenings
}

// addNight takes the night's stock, and how far that lies above the limit.
func (g *graph) addNight(evening, morning int32, need *network.Demand, day int, stock, excess int64) {
	g.bends = append(g.bends, bend{-excess, need.Excess})
	for index := range len(need.Breakpoints) / (timeline.BreakpointRows * g.net.Stride) {
		levels, prices := need.Breakpoints.Rows(index, g.net.Stride)
		g.bends = append(g.bends, bend{int64(levels[day]) - excess, int64(prices[day])})
	}
	room := flow.Unlimited
	if need.Capacity != nil {
		room = int64(need.Capacity[day]) - excess
	}
	g.addChange(evening, morning, -stock, room, 0)
}

// addChange lets a quantity change by least to most units. Each costs the price, and the rises of the
// bends that have been gathered, which it uses up.
func (g *graph) addChange(from, to int32, least, most, price int64) {
	slices.SortFunc(g.bends, func(a, b bend) int { return cmp.Compare(a.level, b.level) })
	for _, b := range append(g.bends, bend{most, 0}) {
		if b.rise == 0 && b.level < most {
			continue
		}
		if end := min(b.level, most); end > least {
			if least < 0 {
				g.AddArc(to, from, min(end, 0)-least, float64(-price))
			}
			if end > 0 {
				g.AddArc(from, to, end-max(least, 0), float64(price))
			}
			least = end
		}
		price += b.rise
	}
	g.bends = g.bends[:0]
}
