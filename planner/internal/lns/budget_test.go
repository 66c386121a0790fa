package lns

import (
	"context"
	"math"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
)

func TestAStoppedRunEndsAPassWhoseShareWasRoundedUp(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	b := newBudget(&run.Job{Instance: &model.Instance{}, Clock: run.NewClock(ctx, 0, 1000, &run.Trace{}, nil)})
	if !b.read(1) {
		t.Fatal("the run ended before it began")
	}
	stop()
	if b.read(math.Nextafter(1, 2)) {
		t.Error("the pass goes on")
	}
}
