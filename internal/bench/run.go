// Package bench times the planner's algorithms, and draws a table and a plot from the results.
package bench

import (
	"context"
	"strings"
	"time"

	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// Run is the settings and the result of one solve.
type Run struct {
	Instance string  `json:"instance"`
	MaxStops int     `json:"max_stops"`
	Bound    float64 `json:"bound"`
	// Variant is an algorithm, followed by a colon and a name for each part that is switched off.
	Variant      string  `json:"variant"`
	LimitSeconds float64 `json:"limit_seconds"`
	Threads      int     `json:"threads"`
	Seed         uint64  `json:"seed"`

	Cost       int64        `json:"cost"`
	Components planner.Cost `json:"components"`
	Routes     int          `json:"routes"`
	Seconds    float64      `json:"seconds"`
	// CPUSeconds includes the solver's processes. It is 0 where the system does not tell.
	CPUSeconds float64            `json:"cpu_seconds"`
	Curve      []Point            `json:"curve"`
	Operators  []planner.Operator `json:"operators"`
}

// Point is the best cost at a time.
type Point struct {
	Seconds float64 `json:"seconds"`
	Cost    int64   `json:"cost"`
}

// Options returns the planner's options for a run's settings.
func (r Run) Options() planner.Options {
	names := strings.Split(r.Variant, ":")
	return planner.Options{
		Algorithm: names[0], Without: names[1:], Seed: r.Seed, Threads: r.Threads,
		Time: time.Duration(r.LimitSeconds * float64(time.Second)),
	}
}

// Measure carries out a run. It closes the solver, because a process's CPU time counts only once it has ended.
func Measure(ctx context.Context, run Run, in *planner.Instance, solver planner.MILPSolver, closeSolver func()) (Run, error) {
	options := run.Options()
	options.Solver = solver
	options.Progress = func(best planner.Progress) {
		run.Curve = extend(run.Curve, Point{best.Elapsed.Round(time.Millisecond).Seconds(), units.WholeMoney(in.Scale, best.Cost.Total())})
	}
	began, cpuBefore := time.Now(), cpuTime()
	result, err := planner.Solve(ctx, in, options)
	run.Seconds = time.Since(began).Round(time.Millisecond).Seconds()
	closeSolver()
	if err != nil {
		return Run{}, err
	}
	run.CPUSeconds = (cpuTime() - cpuBefore).Round(time.Millisecond).Seconds()
	components, _ := units.SplitCosts(units.Costs(in.Scale, result.Cost))
	run.Cost, run.Components, run.Routes = units.WholeMoney(in.Scale, result.Cost.Total()), planner.Cost(components), len(result.Plan.Routes)
	run.Operators = units.Operators(in.Scale, result.Operators)
	return run, ctx.Err()
}

// extend keeps a curve's points about 2% apart in time, and its last point exact.
func extend(curve []Point, next Point) []Point {
	if n := len(curve); n >= 2 && next.Seconds < 1.02*curve[n-2].Seconds {
		curve = curve[:n-1]
	}
	return append(curve, next)
}
