package flow

import (
	"context"

	"github.com/backhaul/backhaul/planner/internal/run"
)

// inParallel runs the tasks 0 to count-1. They may stop early only because ctx has ended.
func inParallel(ctx context.Context, count, threads int, task func(int)) error {
	err := run.Parallel(count, threads, func(i int) {
		if ctx.Err() == nil {
			task(i)
		}
	})
	if err != nil {
		return err
	}
	return ctx.Err()
}
