package anneal

import "time"

const (
	// effortPerWork makes a unit of work about one move.
	effortPerWork = 100
	movesPerFocus = 4
)

// Part is one worker's state, and all the memory that searching it needs.
type Part struct {
	*State
	random Random

	region
	// spare slots are free for use, and anchored ones can be restored.
	spare, anchored []slot
	// focus is the route that the next few moves start from, and next the index of the one after it
	// among the starts. Going through them in order keeps a move's data in the cache.
	focus slot
	next  int
	// seeksNeed is set while a move by need is proposed.
	seeksNeed bool

	drafts  []draft
	journal journal
	loader  loader
	// kept lists the moves of this step.
	kept ledger
	// effortLeft is what the step still allows, and tried counts its moves.
	effortLeft int64
	tried      int
	// effort counts timeline operations: a measure of time that does not depend on the machine.
	effort int64
	tally  tally
	// busy is how long the moves in the tally took. It is only reported.
	busy time.Duration
}

func newPart(s *State) *Part {
	p := &unshared[Part](1)[0]
	*p = Part{State: s, drafts: unshared[draft](maxDrafts), journal: newJournal(s.Network), loader: newLoader(s.Network)}
	for i := range p.drafts {
		p.drafts[i].load = unshared[int32](s.maxStops * s.width)
	}
	return p
}

// beginStep allows the part so much work.
func (p *Part) beginStep(work int64) {
	p.kept.clear()
	p.effortLeft, p.tried = work*effortPerWork, 0
}

// searchUntil makes moves until only so much of the step's work is left.
func (p *Part) searchUntil(left int64, temperature float64, menu *Menu) {
	began := time.Now()
	scaled := p.trucks(temperature)
	for ; p.effortLeft > left*effortPerWork && len(p.customers) > 0; p.tried++ {
		if p.tried%movesPerFocus == 0 {
			p.focus = noSlot
		}
		p.try(menu.pick(&p.random), scaled)
		p.effortLeft -= p.effort
	}
	p.busy += time.Since(began)
}

// try makes one move, and returns the change in cost if it is kept.
func (p *Part) try(option int, temperature int64) (delta int64, kept bool) {
	p.drafts, p.effort = p.drafts[:0], proposalEffort
	if moves[option/styleCount].propose(p) {
		delta, kept = p.attempt(style(option%styleCount), temperature)
	}
	record := &p.tally[option]
	record.tried++
	record.effort += p.effort
	if kept {
		// A cooling search is helped by any real change, uphill or down, and no more by a huge one.
		record.reward += min(max(delta, -delta), 2*temperature+p.trucks(0.02))
		record.gain -= delta
	}
	return delta, kept
}
