package daemon_test

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

func (r *rig) stateHash() string { return must.Get(r.State(r.Context(), daemon.Moment{})).Hash }

// upload sends events together, a second after all before them, and returns the position of the last.
func (r *rig) upload(payloads ...events.Payload) uint64 {
	r.clock.Add(time.Second.Microseconds())
	var stated []events.Event
	for _, data := range payloads {
		stated = append(stated, r.event(data))
	}
	r.send(stated...)
	return must.Get(r.Status()).Position
}

func demandAt(site string, quantity int64) events.Demand {
	return events.Demand{Site: site, Commodity: smallNetwork().Commodities[0].Code, Start: monday, Quantities: []int64{quantity}}
}

func TestARetractedUploadLeavesNoTraceButOldPlansStillAudit(t *testing.T) {
	r, customer := newRig(t).load(), smallNetwork().Customers[0].Code
	r.upload(demandAt(customer, 1))
	r.restart()
	before := r.stateHash()
	wrong := r.upload(demandAt(customer, 99), events.Commodity{Code: "new", Length: 1}, events.Calendar{ClosedDates: []events.Date{monday}})
	r.clock.Add(1)
	misled := r.plan(monday)
	for range 3 {
		r.upload(events.Pinned{Route: "unknown"})
		r.restart()
	}

	request := daemon.RetractRequest{Position: wrong - 1, Upload: true, DryRun: true}
	if got := must.Get(r.Retract(t.Context(), request)); got.Count != 3 || got.Stored || got.Events[0].Retracted {
		t.Errorf("a dry run gives %+v", got)
	}
	request.DryRun = false
	if got := must.Get(r.Retract(t.Context(), request)); got.Count != 3 || !got.Stored || !got.Events[0].Retracted {
		t.Errorf("the retraction gives %+v", got)
	}
	if got := must.Get(r.Retract(t.Context(), daemon.RetractRequest{Waiting: true})); got.Count != 3 {
		t.Errorf("of three pins that wait, %d were retracted", got.Count)
	}
	if again := must.Get(r.Retract(t.Context(), request)); again.Count != 0 || again.Stored {
		t.Errorf("a second retraction gives %+v", again)
	}
	head := must.Get(r.Status()).Position
	if r.stateHash() != before || must.Get(r.State(t.Context(), daemon.Moment{Position: head})).Hash != before {
		t.Error("the retracted events still have an effect")
	}
	if then := must.Get(r.State(t.Context(), daemon.Moment{Position: wrong})); then.Hash == before {
		t.Error("the retraction has changed the past")
	}
	r.mustPassAudit(misled.ID, true)
	r.mustPassAudit(r.plan(monday).ID, true)
}

func TestOnlyTheEventsThatWaitForTheSameCodeAreRetracted(t *testing.T) {
	r := newRig(t).load()
	first := r.upload(demandAt("TYPO", 1))
	r.upload(demandAt("TYPO", 2), demandAt("TYPO2", 3))
	got := must.Get(r.Retract(t.Context(), daemon.RetractRequest{Position: first, Waiting: true}))
	if left := must.Get(r.Journal(t.Context(), daemon.Query{Kind: daemon.Waiting})).Entries; got.Count != 2 || len(left) != 1 || left[0].Site != "TYPO2" {
		t.Errorf("%d were retracted, and these wait: %+v", got.Count, left)
	}
}

func TestARequestThatNamesNoEventIsRefused(t *testing.T) {
	r := newRig(t).load()
	plan := r.plan(monday)
	for _, request := range []daemon.RetractRequest{
		{}, {Upload: true}, {ID: "1"}, {Position: 1, Source: "erp", ID: "1"}, {Position: plan.Position}, {Position: 1, Waiting: true},
		{Position: 1, Reason: strings.Repeat("x", 2000)},
	} {
		if _, err := r.Retract(t.Context(), request); !errors.Is(err, daemon.ErrBadRetraction) {
			t.Errorf("%+v: %v", request, err)
		}
	}
	if _, err := r.Retract(t.Context(), daemon.RetractRequest{Position: plan.Position + 1}); !errors.Is(err, daemon.ErrNotFound) {
		t.Errorf("a position beyond the journal: %v", err)
	}
}

func TestAStandbyFollowsARetraction(t *testing.T) {
	leader, standby := newRig(t).load(), newRig(t)
	standby.StandBy()
	before := leader.stateHash()
	wrong := leader.upload(demandAt(smallNetwork().Customers[0].Code, 99))
	standby.copyFrom(leader)
	must.Get(leader.Retract(t.Context(), daemon.RetractRequest{Position: wrong}))
	standby.copyFrom(leader)
	if standby.stateHash() != before {
		t.Error("the standby still holds the retracted event")
	}
}

func TestARetractionThatNeedsAnAbsentArchiveIsRejectedAndHoldsNothingUp(t *testing.T) {
	r := firstRelease(t)
	archive, away := filepath.Join(r.dir, "archive"), filepath.Join(r.dir, "away")
	testkit.Check(t, os.Rename(archive, away))
	r.sent = 1000
	retraction := r.event(events.Retraction{Source: "erp", IDs: []string{"0009"}})
	batch := daemon.Batch{Inputs: inputs(retraction, r.event(events.Commodity{Code: "new", Length: 1}))}
	receipts := must.Get(r.Ingest(t.Context(), batch))
	if !slices.Equal(outcomes(receipts), []string{daemon.Rejected, daemon.Accepted}) || !strings.Contains(receipts[0].Reason, "back in") {
		t.Errorf("without the archive: %+v", receipts)
	}
	testkit.Check(t, os.Rename(away, archive))
	before := r.stateHash()
	if receipt := must.Get(r.Ingest(t.Context(), batch))[0]; receipt.Outcome != daemon.Accepted || r.stateHash() == before {
		t.Errorf("with the archive: %+v", receipt)
	}
	r.mustPassAudit(r.plan(monday+44).ID, false)
}
