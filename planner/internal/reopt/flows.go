package reopt

import (
	"cmp"
	"errors"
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

// addFlows joins the shipments by the commodity flow graphs: a variable per stock arc, a row per node.
func (f *formulation) addFlows() error {
	days := map[stockKey]flow.Days{}
	for _, s := range f.shipments {
		depot, customer := f.ends(s)
		days[depot], days[customer] = days[depot].With(s.day), days[customer].With(s.arrival)
	}
	g, chains := flow.NewGraph(f.in.Days), map[stockKey]flow.Chain{}
	for _, key := range slices.SortedFunc(maps.Keys(days), func(a, b stockKey) int {
		return cmp.Or(a.commodity-b.commodity, a.vertex-b.vertex)
	}) {
		chains[key] = f.addSite(g, key, days[key])
	}
	stockArcs := len(g.Arcs)
	for _, s := range f.shipments {
		depot, customer := f.ends(s)
		arc := g.AddArc(chains[depot].Node(s.day), chains[customer].Node(s.arrival), flow.Unlimited, 0)
		g.Arcs[arc].Flow = int64(f.Start[s.variable])
	}
	if !g.Settle() {
		return errors.New("the plan ships more than a depot has")
	}
	balance := make([][]milp.Term, g.Nodes())
	for a, arc := range g.Arcs {
		var variable int
		if a < stockArcs {
			variable = f.addStockArc(arc)
		} else {
			variable = f.shipments[a-stockArcs].variable
		}
		balance[arc.From] = append(balance[arc.From], milp.Term{Variable: variable, Factor: -1})
		balance[arc.To] = append(balance[arc.To], milp.Term{Variable: variable, Factor: 1})
	}
	for _, terms := range balance[flow.Outside+1:] {
		f.Row(0, 0, terms...)
	}
	return nil
}

func (f *formulation) addStockArc(arc flow.Arc) int {
	upper := float64(arc.Capacity)
	if arc.Capacity == flow.Unlimited {
		upper = math.Inf(1)
	}
	variable := f.Variable(arc.Cost, upper, false)
	f.Start[variable] = float64(arc.Flow)
	return variable
}
