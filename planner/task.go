package planner

import (
	"context"

	"github.com/backhaul/backhaul/planner/internal/lns/remote"
)

// SearchTask answers a task that Solve gave to a Remote. It uses one core, for up to a few seconds.
// Tasks and answers are opaque, and pass only between processes of the same release.
func SearchTask(ctx context.Context, task []byte) ([]byte, error) { return remote.Answer(ctx, task) }
