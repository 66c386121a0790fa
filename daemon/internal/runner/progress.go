package runner

import (
	"slices"
	"sync"
	"time"

	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

const curvePoints = 512

// Point is the best cost at some time into a run.
type Point struct {
	Seconds float64 `json:"seconds"`
	Cost    int64   `json:"cost"`
}

// Tracker holds the best plan of a run, and the costs so far. It is safe for concurrent use.
type Tracker struct {
	// Started is the time from which the curve's seconds count.
	Started time.Time

	mu    sync.Mutex
	plan  *planner.Plan
	curve []Point
	// resumed keeps the repaired start, which every search reports first, from replacing a better plan.
	resumed bool
}

// Best returns nil until there is a plan with trucks in it.
func (t *Tracker) Best() *planner.Plan {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.plan
}

// Resume makes the next search go on from a plan, which may be nil.
func (t *Tracker) Resume(plan *planner.Plan) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.plan, t.resumed = plan, plan != nil
}

func (t *Tracker) improved(progress planner.Progress, scale planner.Scale, now time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.resumed || len(progress.Plan.Routes) == 0 {
		t.resumed = false
		return
	}
	if len(t.curve) == curvePoints {
		for i := range curvePoints / 2 {
			t.curve[i] = t.curve[2*i]
		}
		t.curve = t.curve[:curvePoints/2]
	}
	t.plan, t.curve = &progress.Plan, append(t.curve, Point{now.Sub(t.Started).Seconds(), units.WholeMoney(scale, progress.Cost.Total())})
}

// Curve returns the costs so far, and the plan that has the last of them.
func (t *Tracker) Curve() ([]Point, *planner.Plan) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.curve), t.plan
}
