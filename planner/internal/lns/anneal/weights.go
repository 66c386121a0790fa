package anneal

import (
	"slices"
	"time"

	"github.com/backhaul/backhaul/planner/internal/lns/loading"
	"github.com/backhaul/backhaul/planner/internal/lns/moves"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	// An option is a move with an order of loading.
	optionCount = len(moves.Table) * loading.Orders
	// memory is about how many of the latest moves the weights go by.
	memory = 1e6
	// leastShare is the effort that an option gets for no reward, relative to an average one.
	leastShare = 0.3
)

// record is what an option cost and earned. Its gain is net of accepted losses.
type record struct{ tried, effort, reward, gain int64 }

type tally [optionCount]record

// Weights draws options so that each one's effort follows the reward that its effort has lately bought.
type Weights struct {
	recent [optionCount]struct{ tried, effort, reward float64 }
	table  [2048]uint8
	total  tally
	busy   time.Duration
}

// NewWeights starts with all options alike.
func NewWeights() *Weights {
	w := &Weights{}
	w.fill([optionCount]float64{}, 1)
	return w
}

func (w *Weights) pick(source *random.Source) int {
	return int(w.table[source.Next()%uint64(len(w.table))])
}

// Learn takes over what searchers did since they were last asked.
func (w *Weights) Learn(searchers []*Searcher) {
	for _, searcher := range searchers {
		w.remember(searcher)
	}
	var meanRate float64
	for _, recent := range w.recent {
		meanRate += recent.reward / (recent.effort + 1) / float64(optionCount)
	}
	if meanRate == 0 {
		return
	}
	var weights [optionCount]float64
	var total float64
	for option, recent := range w.recent {
		// An option that never gets beyond its proposal takes little effort, but must not be drawn more often for that.
		if recent.effort > 1.01*proposalEffort*recent.tried {
			share := recent.reward/(recent.effort+1)/meanRate + leastShare
			weights[option] = share * recent.tried / recent.effort
			total += weights[option]
		}
	}
	if total > 0 {
		w.fill(weights, total)
	}
}

func (w *Weights) remember(searcher *Searcher) {
	w.busy += searcher.busy
	var tried float64
	for _, r := range searcher.tally {
		tried += float64(r.tried)
	}
	keep := memory / (memory + tried)
	for option, r := range searcher.tally {
		recent, total := &w.recent[option], &w.total[option]
		recent.tried = keep*recent.tried + float64(r.tried)
		recent.effort = keep*recent.effort + float64(r.effort)
		recent.reward = keep*recent.reward + float64(r.reward)
		total.tried, total.effort, total.gain = total.tried+r.tried, total.effort+r.effort, total.gain+r.gain
	}
	searcher.tally, searcher.busy = tally{}, 0
}

// fill gives the options places by weight, and deals the rest evenly, so that each has at least one.
func (w *Weights) fill(weights [optionCount]float64, total float64) {
	next := 0
	for option, weight := range weights {
		for end := next + int(weight/total*float64(len(w.table)-optionCount)); next < end; next++ {
			w.table[next] = uint8(option)
		}
	}
	for ; next < len(w.table); next++ {
		w.table[next] = uint8(next % optionCount)
	}
}

// Table returns the options, each as often as its weight says.
func (w *Weights) Table() []uint8 { return slices.Clone(w.table[:]) }

// SetTable takes over another search's table, and reports false if it names an unknown option.
func (w *Weights) SetTable(table []uint8) bool {
	copy(w.table[:], table)
	return int(slices.Max(w.table[:])) < optionCount
}

// Operators reports on each move. Time is shared out by effort, and gain is at the prices of the moment.
func (w *Weights) Operators(n *network.Network) []run.Operator {
	var effort float64
	for _, total := range w.total {
		effort += float64(total.effort)
	}
	operators := make([]run.Operator, len(moves.Table))
	for option, total := range w.total {
		operator := &operators[option/loading.Orders]
		operator.Name = moves.Table[option/loading.Orders].Name
		operator.Calls += total.tried
		operator.Time += time.Duration(float64(w.busy) * float64(total.effort) / max(1, effort))
		operator.Gain += n.Unscaled(total.gain)
	}
	return operators
}
