package anneal

import "github.com/backhaul/backhaul/planner/internal/lns/timeline"

// journal remembers the timelines that a move has touched, to price the move and to undo it.
type journal struct {
	demands  []touchedDemand
	supplies []touchedSupply
	// demandEntry and supplyEntry give one more than the index in the lists above, or 0.
	demandEntry, supplyEntry []int32
	// savedDemands and savedSupplies are the old rows, in the order of the lists.
	savedDemands, savedSupplies []int32
}

type touchedDemand struct {
	demand int32
	stale  bool
	cost   int64
}

type touchedSupply struct {
	supply int32
	cost   int64
}

func newJournal(n *Network) journal {
	// Few moves touch more timelines than a full truck's, old and new.
	usual := 2 * n.maxStops * n.width
	return journal{
		demands: unshared[touchedDemand](usual)[:0], supplies: unshared[touchedSupply](usual)[:0],
		demandEntry: unshared[int32](len(n.demands)), supplyEntry: unshared[int32](len(n.supplies)),
	}
}

// deliver changes a customer's timeline, and returns the entry in which the caller may note the new cost.
func (p *Part) deliver(demand int32, day int8, quantity int32) *touchedDemand {
	j, rows := &p.journal, p.customer(demand)
	if j.demandEntry[demand] == 0 {
		j.demands = append(j.demands, touchedDemand{demand: demand})
		j.demandEntry[demand] = int32(len(j.demands))
		j.savedDemands = append(j.savedDemands, rows...)
	}
	timeline.Deliver(rows, p.windows[day], p.windows[day+1], quantity)
	p.effort += 2
	entry := &j.demands[j.demandEntry[demand]-1]
	entry.stale = true
	return entry
}

func (p *Part) withdraw(supply int32, day int16, quantity int32) {
	j, rows := &p.journal, p.depot(supply)
	if j.supplyEntry[supply] == 0 {
		j.supplies = append(j.supplies, touchedSupply{supply: supply})
		j.supplyEntry[supply] = int32(len(j.supplies))
		j.savedSupplies = append(j.savedSupplies, rows[:p.stride]...)
	}
	timeline.Withdraw(rows, p.windows[day], quantity)
	p.effort += 2
}

// stockDelta returns the change in shortage and storage costs since the move began.
func (p *Part) stockDelta() (delta int64) {
	for i := range p.journal.demands {
		entry := &p.journal.demands[i]
		if entry.stale {
			entry.cost, entry.stale = p.demandCost(entry.demand, p.loader.scratch), false
		}
		delta += entry.cost - p.demandCosts[entry.demand]
	}
	for i := range p.journal.supplies {
		entry := &p.journal.supplies[i]
		entry.cost = timeline.DepotCost(p.depot(entry.supply))
		delta += entry.cost - p.supplyCosts[entry.supply]
	}
	return delta
}

// closeJournal keeps the changes with the costs that stockDelta found, or puts the old rows back.
func (p *Part) closeJournal(keep bool) {
	j := &p.journal
	for i, entry := range j.demands {
		if j.demandEntry[entry.demand] = 0; keep {
			p.demandCosts[entry.demand] = entry.cost
		} else {
			copy(p.customer(entry.demand), j.savedDemands[i*timeline.CustomerRows*p.stride:])
		}
	}
	for i, entry := range j.supplies {
		if j.supplyEntry[entry.supply] = 0; keep {
			p.supplyCosts[entry.supply] = entry.cost
		} else {
			copy(p.depot(entry.supply)[:p.stride], j.savedSupplies[i*p.stride:])
		}
	}
	j.demands, j.supplies = j.demands[:0], j.supplies[:0]
	j.savedDemands, j.savedSupplies = j.savedDemands[:0], j.savedSupplies[:0]
}
