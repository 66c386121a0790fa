package anneal

import "github.com/backhaul/backhaul/planner/internal/lns/solution"

// Log lists the moves that a searcher has kept.
type Log struct {
	Changes solution.Changes
	moves   []keptMove
}

// keptMove is the changes up to end, and the rise in cost that the move was allowed.
type keptMove struct {
	end       int
	tolerance int64
}

func (l *Log) clear() { l.Changes, l.moves = l.Changes[:0], l.moves[:0] }

// Repeat prices each move again on another solution, and keeps those that still pass.
func (l *Log) Repeat(on *solution.Solution) {
	begin := 0
	for _, move := range l.moves {
		on.Replace(l.Changes[begin:move.end], move.tolerance)
		begin = move.end
	}
}
