package bound

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/bound/dual"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// leastProfit is the share of a trip that a new load must gain to be worth another column.
const leastProfit = 0.002

// pool writes groups of visits with their loads as columns of the program, and remembers the groups.
type pool struct {
	*pricedSites
	program *dual.Program
	// groups is indexed by a column's source.
	groups  []group
	sources map[group]int
	// from and column are those being written.
	from   departure
	column dual.Column
}

// add offers a group with a load for each visit. At any prices, the column costs the group's part of the trip
// less what its visits gain.
func (p *pool) add(g group, loads [largestGroup][]parcel) {
	source, known := p.sources[g]
	if !known {
		source, p.groups = len(p.groups), append(p.groups, g)
		p.sources[g] = source
	}
	p.from, p.column = g.from, dual.Column{Source: source, Entries: p.column.Entries[:0]}
	p.useRings(g.trip, g.share)
	for place, to := range g.visits[:g.size] {
		p.addVisit(to, loads[place])
	}
	p.program.Add(p.column)
}

// reload offers the program's groups again, with the loads that are now best. That takes far less time than a scan.
func (p *pool) reload() {
	var loads [largestGroup][]parcel
	for _, source := range p.program.Sources() {
		g := p.groups[source]
		profit := -g.share * p.byStops(g.from, g.trip)
		for place, to := range g.visits[:g.size] {
			var gain float64
			loads[place], gain = p.bestLoad(loads[place], g.from, to)
			profit += gain
		}
		if profit > leastProfit*g.trip {
			p.add(g, loads)
		}
	}
}

func (p *pool) addVisit(to visit, load []parcel) {
	share := shareOf(load)
	p.column.Cost += float64(p.vehicles[p.from.vehicle].StopCost) + share*to.trip
	p.useRings(to.trip, -share)
	for i := range p.customers[to.customer] {
		if !slices.ContainsFunc(load, func(part parcel) bool { return part.stock == i }) {
			continue
		}
		var released, used [model.MaxDays + 1]float64
		for _, part := range load {
			if part.stock == i {
				released[part.released] += part.units
				used[part.used] += part.units
			}
		}
		stock := &p.customers[to.customer][i]
		p.useDepot(stock.commodity, released[:])
		p.useCustomer(stock, to.arrival, used[:])
	}
}

func (p *pool) use(row int, amount float64) {
	if row != noRow && amount != 0 {
		p.column.Entries = append(p.column.Entries, dual.Entry{Row: int32(row), Use: float32(amount)})
	}
}

func (p *pool) useRings(trip, share float64) {
	for ring := range p.rings.count() {
		p.use(p.firstRing(p.from)+ring, share*p.rings.within(ring, trip))
	}
}

func (p *pool) useDepot(commodity int, released []float64) {
	rows, stock := &p.depots[p.from.depot][commodity], &p.in.Depots[p.from.depot].Stocks[commodity]
	var units float64
	for night := range p.in.Days {
		units += released[night]
		p.use(rows.release[night], released[night])
		if night >= p.from.day {
			p.use(rows.excess[night], units)
			p.column.Cost -= units * float64(stock.HoldingCost)
			continue
		}
		// Units that wait for the truck beyond the limit pay for their excess here, and count as gone.
		beyond := max(0, units-float64(stock.Limit.At(night)))
		p.use(rows.excess[night], beyond)
		p.column.Cost += beyond * float64(stock.ExcessCost)
	}
}

func (p *pool) useCustomer(stock *customerRows, arrival int, used []float64) {
	var units float64
	for day := p.in.Days; day > arrival; day-- {
		units += used[day]
		if day < p.in.Days {
			p.use(stock.demand[day], used[day])
		}
		night := stock.night[day-1]
		beyond := max(0, units-p.rows[night].Kink)
		p.use(night, units-beyond)
		p.column.Cost += beyond * p.rows[night].High
	}
}
