package anneal

import (
	"time"

	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	// An option is a move in a style.
	optionCount = moveCount * styleCount
	// memory is about how many of the latest moves the menu goes by.
	memory = 1e6
	// leastShare is the effort that an option gets for no reward, relative to an average one.
	leastShare = 0.3
)

// record is what an option cost and earned. Its gain is net of accepted losses.
type record struct{ tried, effort, reward, gain int64 }

type tally [optionCount]record

// Menu draws options so that each one's effort follows the reward that its effort has lately bought.
type Menu struct {
	recent [optionCount]struct{ tried, effort, reward float64 }
	table  [2048]uint8
	total  tally
	busy   time.Duration
}

// NewMenu starts with all options alike.
func NewMenu() *Menu {
	m := &Menu{}
	m.fill([optionCount]float64{}, 1)
	return m
}

func (m *Menu) pick(random *Random) int { return int(m.table[random.Next()%uint64(len(m.table))]) }

// learn takes over what the parts did in a stint.
func (m *Menu) learn(parts []*Part) {
	for _, part := range parts {
		m.remember(part)
	}
	var meanRate float64
	for _, recent := range m.recent {
		meanRate += recent.reward / (recent.effort + 1) / optionCount
	}
	if meanRate == 0 {
		return
	}
	var weights [optionCount]float64
	var total float64
	for option, recent := range m.recent {
		// An option that never gets beyond its proposal is cheap, but no bargain.
		if recent.effort > 1.01*proposalEffort*recent.tried {
			share := recent.reward/(recent.effort+1)/meanRate + leastShare
			weights[option] = share * recent.tried / recent.effort
			total += weights[option]
		}
	}
	if total > 0 {
		m.fill(weights, total)
	}
}

func (m *Menu) remember(part *Part) {
	m.busy += part.busy
	var tried float64
	for _, r := range part.tally {
		tried += float64(r.tried)
	}
	keep := memory / (memory + tried)
	for option, r := range part.tally {
		recent, total := &m.recent[option], &m.total[option]
		recent.tried = keep*recent.tried + float64(r.tried)
		recent.effort = keep*recent.effort + float64(r.effort)
		recent.reward = keep*recent.reward + float64(r.reward)
		total.tried, total.effort, total.gain = total.tried+r.tried, total.effort+r.effort, total.gain+r.gain
	}
	part.tally, part.busy = tally{}, 0
}

// fill gives the options places by weight, and deals the rest evenly, so that each has at least one.
func (m *Menu) fill(weights [optionCount]float64, total float64) {
	next := 0
	for option, weight := range weights {
		for end := next + int(weight/total*float64(len(m.table)-optionCount)); next < end; next++ {
			m.table[next] = uint8(option)
		}
	}
	for ; next < len(m.table); next++ {
		m.table[next] = uint8(next % optionCount)
	}
}

// Operators reports on each move. Time is shared out by effort, and gain is at the prices of the moment.
func (m *Menu) Operators(n *Network) []run.Operator {
	var effort float64
	for _, total := range m.total {
		effort += float64(total.effort)
	}
	operators := make([]run.Operator, len(moves))
	for option, total := range m.total {
		operator := &operators[option/styleCount]
		operator.Name = moves[option/styleCount].name
		operator.Calls += total.tried
		operator.Time += time.Duration(float64(m.busy) * float64(total.effort) / max(1, effort))
		operator.Gain += n.unscaled(total.gain)
	}
	return operators
}
