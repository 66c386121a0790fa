package planner

import (
	"cmp"
	"context"
	"errors"
	"runtime"
	"time"

	"github.com/backhaul/backhaul/planner/internal/bound"
	"github.com/backhaul/backhaul/planner/internal/run"
)

// Bound returns a cost that no plan for the instance is below. It takes seconds, and can be far below the
// best plan: it is the flow relaxation, in which a load pays only for the fraction of a truck that it takes.
// It needs no MILP solver. Zero threads means all cores. If ctx ends first, Bound returns its error.
func Bound(ctx context.Context, in *Instance, threads int) (float64, error) {
	if err := in.Validate(); err != nil {
		return 0, err
	}
	b, err := bound.New(ctx, in, cmp.Or(max(0, threads), runtime.GOMAXPROCS(0)))
	if err != nil {
		return 0, err
	}
	return b.Cost, nil
}

// BoundOptions says how [ImproveBound] runs.
type BoundOptions struct {
	// Time ends the improvement, counting from the call. It does not cut the flow relaxation short, as the
	// end of the context does. Zero means no limit.
	Time time.Duration
	// Threads is the number of cores for the flow relaxation, and zero means all. The improvement takes one.
	Threads int
	// Progress, if set, is called with each bound that is higher than those before.
	Progress func(bound float64)
}

// ImproveBound starts from the result of [Bound], and raises it until the time is over, ctx ends or it stops
// rising. It returns the highest bound that it has proved by then. The end of ctx is no error.
func ImproveBound(ctx context.Context, in *Instance, options BoundOptions) (float64, error) {
	improving := ctx
	if options.Time > 0 {
		var cancel context.CancelFunc
		improving, cancel = context.WithTimeout(ctx, options.Time)
		defer cancel()
	}
	if err := in.Validate(); err != nil {
		return 0, err
	}
	progress := options.Progress
	if progress == nil {
		progress = func(float64) {}
	}
	b, err := bound.New(ctx, in, cmp.Or(max(0, options.Threads), runtime.GOMAXPROCS(0)))
	if err != nil && !errors.Is(err, ctx.Err()) {
		return 0, err
	}
	progress(b.Cost)
	if err != nil || improving.Err() != nil {
		return b.Cost, nil
	}
	// Parallel turns a panic into an error, which must not end a search that runs beside this.
	err = run.Parallel(1, 1, func(int) { b.Improve(improving, progress) })
	return b.Cost, err
}
