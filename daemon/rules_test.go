package daemon_test

import (
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/daemon/internal/checkpoint"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/store"
)

// firstRelease opens a data folder that commit 202a1bc wrote, under rules of version 1. It holds 44
// nights with calendars, pins, dispatches, late and short deliveries, mistyped dates and an archive.
// It must never be written again; new rules get a new fixture.
func firstRelease(t *testing.T) *rig {
	r := newRig(t)
	r.close()
	r.dir = t.TempDir()
	if err := os.CopyFS(r.dir, os.DirFS("testdata/rules-1")); err != nil {
		t.Fatal(err)
	}
	packed := must.Get(os.Open("testdata/rules-1/backhaul.db.gz"))
	defer packed.Close()
	must.Get(store.SaveCopy(r.dir, func(w io.Writer) error {
		_, err := io.Copy(w, must.Get(gzip.NewReader(packed)))
		return err
	}))
	r.setClock(at("2027-02-17T01:00"))
	r.open()
	return r
}

func TestRulesOfVersion1GiveWhatTheFirstReleaseGave(t *testing.T) {
	r := firstRelease(t)
	plans, cached := r.Plans(), 0
	for _, summary := range plans {
		r.mustPassAudit(summary.ID, false)
		stored := must.Get(r.Plan(summary.ID))
		again, cut := daemon.Recompose(t.Context(), r.store, stored)
		if diff := cmp.Diff(stored.Plan, again.Plan, cmpopts.EquateEmpty()); diff != "" {
			t.Errorf("plan %s: %s", stored.ID, diff)
		}
		if storedCut := checkpoint.Cut(r.store, checkpoint.PlanCut(stored.ID), record.Run(stored.Run)); storedCut != nil {
			cached++
			// The first release counted the trucks in transit, and did not list them.
			if storedCut.OnRoad = cut.OnRoad; len(cut.OnRoad) < storedCut.InTransit {
				t.Errorf("plan %s lists %d of %d trucks in transit", stored.ID, len(cut.OnRoad), storedCut.InTransit)
			}
			if diff := cmp.Diff(storedCut, cut, cmpopts.EquateEmpty()); diff != "" {
				t.Errorf("the cut of plan %s: %s", stored.ID, diff)
			}
		}
	}
	if len(plans) != 48 || cached != 35 {
		t.Errorf("compared %d plans and %d cuts", len(plans), cached)
	}
}

func TestAStoreOfTheFirstReleasePlansOnWithoutItsArchive(t *testing.T) {
	r := firstRelease(t)
	archive, away := filepath.Join(r.dir, "archive"), filepath.Join(r.dir, "away")
	if err := os.Rename(archive, away); err != nil {
		t.Fatal(err)
	}
	r.restart()
	const hash = "a168eef057264ce117455c1ad41b03a805c8d61281a472a3a25937c9f45cea0b"
	if state := must.Get(r.State(t.Context(), daemon.Moment{})); state.Hash != hash {
		t.Errorf("the state's hash is %s", state.Hash)
	}
	plans := []*daemon.Plan{r.plan(monday + 44), r.plan(monday + 45)}
	if err := os.Rename(away, archive); err != nil {
		t.Fatal(err)
	}
	for _, plan := range plans {
		r.mustPassAudit(plan.ID, true)
	}
	if first := plans[0]; first.Predecessor != "2027-02-16-72ab6061c2" || first.Run.Rules.Version != 2 {
		t.Errorf("the next plan follows %s under rules of version %d", first.Predecessor, first.Run.Rules.Version)
	}
}

func TestRulesOfALaterReleaseAreRefused(t *testing.T) {
	r := newRig(t).load()
	plan := r.plan(monday)
	wantFailure(t, forgery{r.store, plan.Position, `"version":2`, `"version":99`}, "instance", "version 99 need a newer Backhaul")
}
