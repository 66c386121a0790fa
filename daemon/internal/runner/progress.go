package runner

import (
	"slices"
	"sync"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

const curvePoints = 512

// Progress shows a run that is under way.
type Progress struct {
	Date      events.Date `json:"date"`
	Scheduled bool        `json:"scheduled"`
	Started   time.Time   `json:"started"`
	Deadline  time.Time   `json:"deadline"`
	// Routes and Cost are those of the best plan so far.
	Routes int     `json:"routes"`
	Cost   int64   `json:"cost"`
	Curve  []Point `json:"curve"`
}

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

func (t *Tracker) improved(progress planner.Progress, now time.Time) {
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
	t.plan, t.curve = &progress.Plan, append(t.curve, Point{now.Sub(t.Started).Seconds(), progress.Cost.Total()})
}

// Progress describes the run that is tracked.
func (t *Tracker) Progress(run record.Run) *Progress {
	t.mu.Lock()
	defer t.mu.Unlock()
	progress := &Progress{
		Date: run.Date, Scheduled: run.Scheduled, Started: t.Started, Deadline: run.Deadline,
		Curve: slices.Clone(t.curve),
	}
	if len(t.curve) > 0 {
		progress.Routes, progress.Cost = len(t.plan.Routes), t.curve[len(t.curve)-1].Cost
	}
	return progress
}
