package reopt

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/milp"
)

// stockKey is one commodity at one vertex.
type stockKey struct{ vertex, commodity int }

func (f *formulation) ends(s shipment) (depot, customer stockKey) {
	return stockKey{s.depot, s.commodity}, stockKey{f.in.Vertex(s.customer), s.commodity}
}

func (f *formulation) addSite(g *flow.Graph, key stockKey, days flow.Days) flow.Chain {
	m := key.commodity
	if c := key.vertex - len(f.in.Depots); c >= 0 {
		return g.AddCustomer(&f.in.Customers[c].Stocks[m], &f.baseline.Customers[c][m], days)
	}
	return g.AddDepot(&f.in.Depots[key.vertex].Stocks[m], &f.baseline.Depots[key.vertex][m], days)
}

// network is a flow graph with the sites of some shipments.
type network struct {
	*flow.Graph
	chains map[stockKey]flow.Chain
}

func (f *formulation) newNetwork(shipments []shipment) network {
	days := map[stockKey]flow.Days{}
	for _, s := range shipments {
		depot, customer := f.ends(s)
		days[depot], days[customer] = days[depot].With(s.day), days[customer].With(s.arrival)
	}
	n := network{flow.NewGraph(f.in.Days), map[stockKey]flow.Chain{}}
	for _, key := range slices.SortedFunc(maps.Keys(days), func(a, b stockKey) int {
		return cmp.Or(a.commodity-b.commodity, a.vertex-b.vertex)
	}) {
		n.chains[key] = f.addSite(n.Graph, key, days[key])
	}
	return n
}

// nodes returns where a shipment leaves and where it arrives.
func (f *formulation) nodes(n network, s shipment) (from, to int32) {
	depot, customer := f.ends(s)
	return n.chains[depot].Node(s.day), n.chains[customer].Node(s.arrival)
}

// addFlows joins the shipments by the commodity flow graphs: a variable per stock arc, a row per node.
func (f *formulation) addFlows() {
	n := f.newNetwork(f.shipments)
	f.graph = n.Graph
	balance := make([][]milp.Term, n.Nodes())
	connect := func(from, to int32, variable int) {
		balance[from] = append(balance[from], milp.Term{Variable: variable, Factor: -1})
		balance[to] = append(balance[to], milp.Term{Variable: variable, Factor: 1})
	}
	for _, arc := range n.Arcs {
		upper := float64(arc.Capacity)
		if arc.Capacity == flow.Unlimited {
			upper = math.Inf(1)
		}
		connect(arc.From, arc.To, f.Variable(arc.Cost, upper, false))
	}
	for _, s := range f.shipments {
		from, to := f.nodes(n, s)
		n.AddArc(from, to, flow.Unlimited, 0)
		connect(from, to, s.variable)
	}
	for _, terms := range balance[flow.Outside+1:] {
		f.Row(0, 0, terms...)
	}
}

// settle sets a point's stock variables to what follows from its shipments, which must be whole. It
// reports false if a depot lacks the stock.
func (f *formulation) settle(point []float64) bool {
	arcs := f.graph.Arcs
	stock, transport := arcs[:len(arcs)-len(f.shipments)], arcs[len(arcs)-len(f.shipments):]
	for a := range stock {
		stock[a].Flow = 0
	}
	for i, s := range f.shipments {
		transport[i].Flow = int64(point[s.variable])
	}
	feasible := f.graph.Settle()
	for a, arc := range stock {
		point[len(point)-len(stock)+a] = float64(arc.Flow)
	}
	return feasible
}
