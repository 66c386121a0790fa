package anneal

import "slices"

// ledger lists changed routes. It keeps its memory from step to step.
type ledger struct {
	drafts []draft
	moves  []keptMove
}

// keptMove is the drafts up to end, and the rise in cost that the move was allowed.
type keptMove struct {
	end       int
	tolerance int64
}

func (l *ledger) clear() { l.drafts, l.moves = l.drafts[:0], l.moves[:0] }

func (l *ledger) add(n *Network, index slot, t *truck, penalty int64) {
	l.drafts = slices.Grow(l.drafts, 1)[:len(l.drafts)+1]
	d := &l.drafts[len(l.drafts)-1]
	if d.load == nil {
		d.truck = n.newTruck()
	}
	d.slot, d.trip, d.free, d.penalty = index, t.trip, t.free, penalty
	copy(d.load, t.load[:int(t.size)*n.width])
}

// note gives the new routes of an accepted move their slots, and lists what the move really changes.
func (p *Part) note(tolerance int64) (changes []draft) {
	begin := len(p.kept.drafts)
	for i := range p.drafts {
		d := &p.drafts[i]
		if d.slot == noSlot && d.size > 0 {
			d.slot, p.spare = p.spare[len(p.spare)-1], p.spare[:len(p.spare)-1]
			p.starts = append(p.starts, d.slot)
		}
		if d.slot == noSlot || p.sameTruck(&d.truck, &p.routes[d.slot].truck) {
			continue
		}
		p.kept.add(p.Network, d.slot, &d.truck, d.penalty)
	}
	changes = p.kept.drafts[begin:]
	for i := range changes {
		if index := changes[i].slot; changes[i].size == 0 && p.routes[index].anchor == nil {
			p.spare = append(p.spare, index)
		}
	}
	if len(changes) > 0 {
		p.kept.moves = append(p.kept.moves, keptMove{len(p.kept.drafts), tolerance})
	}
	return changes
}

// replace puts loaded trucks in the place of whatever their slots hold now, unless that costs more than
// the tolerance or overdraws a strict depot.
func (p *Part) replace(drafts []draft, tolerance int64) (kept bool) {
	p.exchangeCargo(drafts)
	kept = !p.overdraws() && p.routeDelta(drafts)+p.stockDelta() <= tolerance
	if p.closeJournal(kept); kept {
		p.commit(drafts)
	}
	return kept
}
