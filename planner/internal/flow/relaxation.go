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
	tariffs   []Tariff
	graph     *Graph
	depots    []placed
	customers []placed
	shipments []shipment
	// prices are the simplex's, by node.
	prices []float64
	// highestPrices holds, by depot and day, the highest price of the depot's nodes up to that day.
	highestPrices []float64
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

// newRelaxation fills an empty graph. It covers some customers, who get a share of each depot's stock and free storage.
func newRelaxation(in *model.Instance, graph *Graph, projection model.Projection, tariffs []Tariff, part part) *relaxation {
	m := part.commodity
	r := &relaxation{in: in, commodity: m, tariffs: tariffs, graph: graph}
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
		r.findHighestPrices()
		for _, customer := range r.customers {
			r.addBestArcs(simplex, customer)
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

func (r *relaxation) findHighestPrices() {
	r.highestPrices = r.highestPrices[:0]
	for _, depot := range r.depots {
		highest := math.Inf(-1)
		for day := range r.in.Days {
			if depot.chain.days.Has(day) {
				highest = max(highest, r.prices[depot.chain.Node(day)])
			}
			r.highestPrices = append(r.highestPrices, highest)
		}
	}
}

// addBestArcs gives each of a customer's days its most profitable missing arc, if it has one.
func (r *relaxation) addBestArcs(simplex *Simplex, customer placed) {
	for arrival := range r.in.Days {
		if !customer.chain.days.Has(arrival) {
			continue
		}
		node := customer.chain.Node(arrival)
		best, arc, found := r.cheapestArc(customer.site, arrival, -2*simplex.tolerance-r.prices[node])
		if found {
			best.arc = r.graph.AddArc(arc.From, node, Unlimited, arc.Cost)
			r.shipments = append(r.shipments, best)
		}
	}
}

// cheapestArc finds the arc to a customer's day that costs least, less the price of the node that it
// leaves, if that is below a limit.
func (r *relaxation) cheapestArc(customer, arrival int, limit float64) (best shipment, arc Arc, found bool) {
	for i := range r.tariffs {
		tariff := &r.tariffs[i]
		size := tariff.Sizes[r.commodity]
		if size == 0 {
			continue
		}
		for j, depot := range r.depots {
			for day, price := range tariff.Departures(&tariff.Lanes[customer][depot.site], arrival) {
				if size*price-r.highestPrices[j*r.in.Days+day] >= limit {
					break
				}
				if !depot.chain.days.Has(day) {
					continue
				}
				node := depot.chain.Node(day)
				if cost := size*price - r.prices[node]; cost < limit {
					best = shipment{day: day, depot: depot.site, customer: customer, commodity: r.commodity}
					arc, found, limit = Arc{From: node, Cost: size * price}, true, cost
				}
			}
		}
	}
	return best, arc, found
}
