package anneal

import "github.com/backhaul/backhaul/planner/internal/lns/timeline"

// begin copies what the part needs from the state, which no part writes to, apart from its own routes.
// It runs on the part's own goroutine, to keep the serial stretch of a step short.
func (p *Part) begin() {
	p.tally = tally{}
	p.gatherCustomers()
	for _, customer := range p.customers {
		p.visits[customer] = p.visits[customer][:0]
		for demand := p.sites[customer].firstDemand; demand < p.sites[customer].endDemand; demand++ {
			copy(p.customer(demand), p.customerIn(p.customerRows, demand))
			p.demandCosts[demand] = p.demandCost(demand)
		}
	}
	for _, index := range p.active {
		p.enter(index)
	}
	copy(p.ownDepots, p.depotRows)
	for i, sh := range p.shares {
		depot := p.depot(int32(i))
		stocks, limits := depot.Row(timeline.StockRow), depot.Row(timeline.LimitRow)
		for day, stock := range stocks[:p.days] {
			stocks[day] = sh.of(stock)
			limits[day] = stocks[day] - sh.of(stock-limits[day])
		}
		copy(p.openingStocks[i*p.stride:], depot[:p.stride])
		p.supplyCosts[i] = timeline.DepotCost(depot)
	}
}

func (p *Part) gatherCustomers() {
	clear(p.sees)
	for _, customer := range p.customers {
		p.sees[customer] = true
	}
	invite := func(guests []vertex) {
		for _, guest := range guests {
			if !p.sees[guest] {
				p.sees[guest], p.customers = true, append(p.customers, guest)
			}
		}
	}
	for _, index := range p.active {
		invite(p.routes[index].customers())
	}
	for _, index := range p.anchored {
		invite(p.routes[index].anchor.customers())
	}
}

// end turns the part's timelines into differences.
func (p *Part) end() {
	for _, customer := range p.customers {
		addTo(p.rowsOf(p.ownCustomers, customer), p.rowsOf(p.customerRows, customer), -1)
	}
	for i := range p.supplies {
		addTo(p.depot(int32(i))[:p.stride], p.openingStocks[i*p.stride:], -1)
	}
}

// Merge ends a split whose parts have all been searched.
func (s *State) Merge(parts []*Part) {
	for _, part := range parts {
		for _, customer := range part.customers {
			addTo(s.rowsOf(s.customerRows, customer), s.rowsOf(part.ownCustomers, customer), 1)
		}
		for i := range s.supplies {
			addTo(s.depotIn(s.depotRows, int32(i))[:s.stride], part.depot(int32(i)), 1)
		}
	}
}

// rowsOf returns the timelines of all of a customer's demands.
func (n *Network) rowsOf(rows []int32, customer vertex) []int32 {
	size := timeline.CustomerRows * n.stride
	return rows[int(n.sites[customer].firstDemand)*size : int(n.sites[customer].endDemand)*size]
}

func addTo(sum, terms []int32, sign int32) {
	for i, term := range terms[:len(sum)] {
		sum[i] += sign * term
	}
}
