package daemon_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

// copyFrom imports what a leader's store has beyond this one's.
func (r *rig) copyFrom(leader *rig) {
	segment, _, err := leader.store.Export(must.Get(r.store.Head()), math.MaxUint64, math.MaxInt)
	testkit.Check(r, err, r.Follow(func() error { return r.store.Import(segment) }))
}

func TestAStandbyAnswersQuestionsAndRefusesWrites(t *testing.T) {
	leader, standby := newRig(t).load(), newRig(t)
	standby.StandBy()
	plan := leader.plan(monday)
	standby.copyFrom(leader)
	standby.mustPassAudit(plan.ID, false)

	_, ingestErr := standby.Ingest(t.Context(), daemon.Batch{Inputs: []daemon.Input{{Data: []byte("{}")}}})
	_, planErr := standby.PlanNow(t.Context(), daemon.Request{})
	if !errors.Is(ingestErr, daemon.ErrStandby) || !errors.Is(planErr, daemon.ErrStandby) || must.Get(standby.Status()).Position != plan.Position {
		t.Errorf("events got %v, and a run %v", ingestErr, planErr)
	}
	standby.Lead()
	if next := standby.plan(monday + 1); next.Predecessor != plan.ID {
		t.Errorf("the new leader's plan follows %q", next.Predecessor)
	}
}

func TestAStandbyForgetsRecordsThatAreTakenBack(t *testing.T) {
	r := newRig(t).load()
	tip, want := must.Get(r.store.Tip()), must.Get(r.State(t.Context(), daemon.Moment{}))
	r.send(r.event(events.Commodity{Code: "unconfirmed", Length: 1}))
	r.plan(monday)
	r.restart()
	r.StandBy()
	testkit.Check(t, r.Follow(func() error { return r.store.SetTip(tip) }))
	if got := must.Get(r.State(t.Context(), daemon.Moment{})); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got.Tally, want.Tally)
	}
}

func TestANewLeaderResumesTheInterruptedRun(t *testing.T) {
	old, next := newRig(t).load(), newRig(t)
	searched, ended := make(chan planner.Result, 1), make(chan error)
	old.SetSolve(lingering(searched))
	go func() { _, err := old.PlanNow(context.Background(), daemon.Request{}); ended <- err }()
	before := <-searched
	old.StandBy()
	if err := <-ended; !errors.Is(err, daemon.ErrStandby) || len(old.Plans()) != 0 {
		t.Fatalf("the interrupted run gave %v and %d plans", err, len(old.Plans()))
	}

	next.copyFrom(old)
	best := map[string][]byte{daemon.BestPlanCheckpoint: must.Get(old.store.Checkpoint(daemon.BestPlanCheckpoint))}
	must.Get(next.store.Commit(store.Batch{Checkpoints: best}))
	next.serve()
	next.eventually("the plan", func() bool { return len(next.Plans()) > 0 })
	if plan := must.Get(next.Plan(daemon.Latest)); plan.Run.Attempt != 2 || plan.Cost > before.Cost.Total() {
		t.Errorf("attempt %d costs %d, against %d before", plan.Run.Attempt, plan.Cost, before.Cost.Total())
	}
	next.mustPassAudit(daemon.Latest, true)
}
