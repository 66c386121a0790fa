package anneal

import (
	"math"
	"time"

	"github.com/backhaul/backhaul/planner/internal/run"
)

// An option is a move in a style.
const optionCount = moveCount * styleCount

// Tally is what each option cost and earned in one part and round.
type Tally [optionCount]struct {
	tried, effort int64
	// gain adds up the improvements alone; net counts the accepted losses against them.
	gain, net int64
	Acc, Eval int64
}

// Menu draws options so that effort goes where it has lately bought the most improvement.
type Menu struct {
	recent [optionCount]struct{ tried, effort, gain float64 }
	table  [2048]uint8
	Total  Tally
	busy   time.Duration
}

// NewMenu starts with all options alike.
func NewMenu() *Menu {
	m := &Menu{}
	for i := range m.table {
		m.table[i] = uint8(i % optionCount)
	}
	return m
}

func (m *Menu) pick(random *Random) int { return int(m.table[random.Next()%uint64(len(m.table))]) }

// Learn takes in the tallies of a round.
func (m *Menu) Learn(parts []*Part) {
	var tried float64
	for _, part := range parts {
		m.busy += part.busy
		for option := range part.tally {
			tried += float64(part.tally[option].tried)
		}
	}
	keep := kMemory / (kMemory + tried)
	var rates [optionCount]float64
	var best float64
	for option := range m.recent {
		recent := &m.recent[option]
		recent.tried, recent.effort, recent.gain = keep*recent.tried, keep*recent.effort, keep*recent.gain
		for _, part := range parts {
			record, total := part.tally[option], &m.Total[option]
			recent.tried += float64(record.tried)
			recent.effort += float64(record.effort)
			recent.gain += float64(record.gain)
			total.tried, total.effort, total.gain, total.net = total.tried+record.tried, total.effort+record.effort, total.gain+record.gain, total.net+record.net
			total.Acc += record.Acc
			total.Eval += record.Eval
		}
		rates[option] = math.Pow(recent.gain/(recent.effort+1), kMenuPow)
		best += rates[option] / float64(optionCount)
	}
	if best == 0 {
		return
	}
	var weights [optionCount]float64
	var total float64
	for option, recent := range m.recent {
		weights[option] = (rates[option]/best + kFloor) * (recent.tried + 1) / (recent.effort + proposalEffort)
		if recent.effort <= recent.tried*proposalEffort*1.01 {
			weights[option] = 0
		}
		total += weights[option]
	}
	next := 0
	for option, weight := range weights {
		count := 1 + int(weight/total*float64(len(m.table)-optionCount))
		for range count {
			m.table[next] = uint8(option)
			next++
		}
	}
	for ; next < len(m.table); next++ {
		m.table[next] = uint8(next % optionCount)
	}
}

// Operators reports on each move. Time is shared out by effort, and gain is net of accepted losses at
// the prices of the moment.
func (m *Menu) Operators(n *Network) []run.Operator {
	var effort float64
	for _, total := range m.Total {
		effort += float64(total.effort)
	}
	operators := make([]run.Operator, len(moves))
	for option, total := range m.Total {
		operator := &operators[option/styleCount]
		operator.Name = moves[option/styleCount].name
		operator.Calls += total.tried
		operator.Time += time.Duration(float64(m.busy) * float64(total.effort) / max(1, effort))
		operator.Gain += n.unscaled(total.net)
	}
	return operators
}
