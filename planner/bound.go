package planner

import (
	"context"
	"runtime"

	"github.com/backhaul/backhaul/planner/internal/flow"
)

// Bound returns a cost that no plan for the instance is below: the paper's flow relaxation, in which a
// load pays only for the fraction of a truck that it takes. It needs no MILP solver. Zero threads means
// all cores. If ctx ends first, Bound returns its error.
func Bound(ctx context.Context, in *Instance, threads int) (float64, error) {
	if err := in.Validate(); err != nil {
		return 0, err
	}
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	return flow.Bound(ctx, in, threads)
}
