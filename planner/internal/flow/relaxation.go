package flow

import (
	"context"
	"math"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// relaxation is the paper's flow relaxation (section 4.1) for one commodity: a unit pays for the
// fraction of a truck that it takes. Few transport arcs are ever used, so each joins the graph only
// once the simplex's prices show that it would pay.
type relaxation struct {
	in        *model.Instance
	commodity int
	lanes     [][]lane
	graph     *Graph
	depots    []placed
	customers []placed
	shipments []shipment
	// prices are the simplex's, by node.
	prices []float64
}

// placed is a site's place in the graph.
type placed struct {
	site  int
	chain Chain
}

// shipment is a transport arc, and after the solve its flow.
type shipment struct {
	day, depot, customer, commodity int
	arc                             int
	quantity                        int64
}

// newRelaxation covers some customers, who get a share of each depot's stock and free storage.
func newRelaxation(in *model.Instance, projection model.Projection, lanes [][]lane, part part) *relaxation {
	m := part.commodity
	r := &relaxation{in: in, commodity: m, lanes: lanes, graph: NewGraph(in.Days)}
	for d := range in.Depots {
		stock, baseline := in.Depots[d].Stocks[m], projection.Depots[d][m]
		if baseline.Evening.IsZero() {
			continue
		}
		stock.Limit, baseline.Evening = part.share(stock.Limit), part.share(baseline.Evening)
		r.depots = append(r.depots, placed{d, r.graph.AddDepot(&stock, &baseline, openDays(in, &in.Depots[d]))})
	}
	for _, c := range part.customers {
		site := &in.Customers[c]
		chain := r.graph.AddCustomer(&site.Stocks[m], &projection.Customers[c][m], openDays(in, site))
		r.customers = append(r.customers, placed{c, chain})
	}
	return r
}

func openDays(in *model.Instance, site *model.Site) Days {
	var days Days
	for day := range in.Days {
		if !site.ClosedOn(day) {
			days = days.With(day)
		}
	}
	return days
}

// solve returns the shipments of the cheapest flow, or none if ctx ends first.
func (r *relaxation) solve(ctx context.Context) []shipment {
	simplex := NewSimplex(r.graph)
	r.prices = simplex.price
	for known := -1; known < len(r.shipments); {
		known = len(r.shipments)
		if simplex.Solve(ctx) != nil {
			return nil
		}
		windows := r.bestDepartures(simplex.price)
		for _, customer := range r.customers {
			r.addBestArcs(simplex, customer, windows)
		}
	}
	var used []shipment
	for _, s := range r.shipments {
		s.quantity = r.graph.Arcs[s.arc].Flow
		if s.quantity > 0 {
			used = append(used, s)
		}
	}
	return used
}

// departure is a day at a depot, with the price of its node.
type departure struct {
	day   int
	price float64
}

// bestDepartures returns, for each depot, first day and last day, the day that is keenest to ship.
func (r *relaxation) bestDepartures(price []float64) []departure {
	days := r.in.Days
	windows := make([]departure, len(r.depots)*days*days)
	for i, depot := range r.depots {
		for first := range days {
			best := departure{price: math.Inf(-1)}
			for last := first; last < days; last++ {
				if depot.chain.days.Has(last) && price[depot.chain.Node(last)] >= best.price {
					best = departure{last, price[depot.chain.Node(last)]}
				}
				windows[(i*days+first)*days+last] = best
			}
		}
	}
	return windows
}

// addBestArcs gives each of a customer's days its most profitable missing arc, if it has one.
func (r *relaxation) addBestArcs(simplex *Simplex, customer placed, windows []departure) {
	days, length := r.in.Days, float64(r.in.Commodities[r.commodity].Length)
	lanes := r.lanes[customer.site]
	for day := range days {
		if !customer.chain.days.Has(day) {
			continue
		}
		node := customer.chain.Node(day)
		best, bestDay, bestCost := none, 0, -2*simplex.tolerance-simplex.price[node]
		for i := range r.depots {
			lane := &lanes[r.depots[i].site]
			if day < lane.soonest {
				continue
			}
			window := &windows[(i*days+max(0, day-lane.latest))*days+day-lane.soonest]
			if cost := length*lane.cost - window.price; cost < bestCost {
				best, bestDay, bestCost = i, window.day, cost
			}
		}
		if best != none {
			depot := r.depots[best]
			arc := r.graph.AddArc(depot.chain.Node(bestDay), node, Unlimited, length*lanes[depot.site].cost)
			r.shipments = append(r.shipments,
				shipment{day: bestDay, depot: depot.site, customer: customer.site, commodity: r.commodity, arc: arc})
		}
	}
}
