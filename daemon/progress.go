package daemon

import (
	"context"
	"encoding/json"
	"slices"
	"sync"
	"time"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

const (
	savedPlanName = "run/plan"
	curvePoints   = 512
)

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

type activeRun struct {
	request Run
	started time.Time
	stop    context.CancelFunc

	mu    sync.Mutex
	plan  *planner.Plan
	curve []Point
	// resumed keeps the repaired start, which every search reports first, from replacing a better plan.
	resumed bool
}

// best returns nil until there is a plan with trucks in it.
func (a *activeRun) best() *planner.Plan {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.plan
}

func (a *activeRun) resume(plan *planner.Plan) {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.plan, a.resumed = plan, plan != nil
}

func (a *activeRun) improved(progress planner.Progress, now time.Time) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.resumed || len(progress.Plan.Routes) == 0 {
		a.resumed = false
		return
	}
	if len(a.curve) == curvePoints {
		for i := range curvePoints / 2 {
			a.curve[i] = a.curve[2*i]
		}
		a.curve = a.curve[:curvePoints/2]
	}
	a.plan, a.curve = &progress.Plan, append(a.curve, Point{now.Sub(a.started).Seconds(), progress.Cost.Total()})
}

func (a *activeRun) progress() *Progress {
	a.mu.Lock()
	defer a.mu.Unlock()
	progress := &Progress{
		Date: a.request.Date, Scheduled: a.request.Scheduled, Started: a.started, Deadline: a.request.Deadline,
		Curve: slices.Clone(a.curve),
	}
	if len(a.curve) > 0 {
		progress.Routes, progress.Cost = len(a.plan.Routes), a.curve[len(a.curve)-1].Cost
	}
	return progress
}

// saveAsItGoes saves the best plan, often at first when it improves fast, and once more at shutdown.
func (d *Daemon) saveAsItGoes(ctx context.Context, active *activeRun, run Run) {
	const firstPause, longestPause = 250 * time.Millisecond, 15 * time.Second
	saved := active.best()
	for pause := firstPause; ctx.Err() == nil; pause = min(pause*3/2, longestPause) {
		if !sleep(ctx, pause) && d.life.Err() == nil {
			return
		}
		best := active.best()
		if best == saved {
			continue
		}
		data, err := json.Marshal(best)
		if err == nil {
			_, err = d.store.Commit(store.Batch{Checkpoints: map[string][]byte{savedPlanName: append(runKey(run), data...)}})
		}
		if saved = best; err != nil {
			d.log.Warn("the best plan so far could not be saved", "error", err)
		}
	}
}

func (d *Daemon) savedPlan(run Run) *planner.Plan {
	var plan planner.Plan
	if data, ok := d.checkpoint(savedPlanName, run); !ok || json.Unmarshal(data, &plan) != nil {
		return nil
	}
	return &plan
}
