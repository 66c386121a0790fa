package lns

import (
	"context"
	"time"

	"github.com/backhaul/backhaul/planner/internal/lns/reship"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	reshipPart = "reship"
	// reshipShare of the strict end of a pass goes to the flows, and the rest to the moves that follow them up.
	reshipShare = 0.5
	// lastReship is the share of a pass after which only moves follow, to drop the stops that a flow has emptied.
	lastReship = 0.99
	// workPerArc is how many moves an arc of a flow takes as long as.
	workPerArc = 0.5
)

// reshipAll gives each commodity in turn its cheapest loads, up to a share of the run. It returns the work
// that the run must have reached before it is worth doing again.
func (s *search) reshipAll(ctx context.Context, until float64) (next int64, err error) {
	commodities, began := len(s.job.Instance.Commodities), s.budget.done
	changes, arcs := make([]solution.Changes, len(s.replicas)), make([]int, len(s.replicas))
	for range commodities {
		s.reshipped = (s.reshipped + 1) % commodities
		timer := time.Now()
		err := s.threads.Parallel(len(s.replicas), s.job.Threads, func(i int) {
			changes[i], arcs[i] = reship.Propose(ctx, s.replicas[i].pool.Solution, s.reshipped)
		})
		s.budget.spend(1 + int64(workPerArc*float64(arcs[0]*searchersOf(s.job))))
		// A flow that was cut short would not be the same in a replay.
		if running := s.budget.read(1); err != nil || !running {
			return 0, err
		}
		var gain int64
		for i, r := range s.replicas {
			gain += r.pool.Solution.Reload(changes[i])
		}
		s.job.Stats.Add(run.Operator{Name: reshipPart, Calls: 1, Time: time.Since(timer), Gain: s.network.Unscaled(gain)})
		if s.budget.used >= until {
			break
		}
	}
	return began + int64(float64(s.budget.done-began)/reshipShare), nil
}
