package daemon_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/highstest"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

// twoDays has two plans, with events of every awkward spelling between them.
func twoDays(t *testing.T) (r *rig, first, second *daemon.Plan) {
	r = newRig(t).load()
	first = r.plan(monday)
	pretty := must.Get(json.MarshalIndent(r.event(events.Cancelled{Route: first.Trucks[first.Routes-1].ID, Reason: "<needle>"}), "", " "))
	marked := append([]byte("\ufeff"), inputs(r.event(events.Calendar{Site: "é"}))[0].Data...)
	must.Get(r.Ingest(t.Context(), daemon.Batch{Inputs: []daemon.Input{{Data: pretty}, {Data: marked}, {Data: []byte("\xff")}}}))
	return r, first, r.plan(monday + 2)
}

func (r *rig) exported() []byte {
	var lines bytes.Buffer
	if err := daemon.ExportLog(r.Context(), r.store, &lines); err != nil {
		r.Fatal(err)
	}
	return lines.Bytes()
}

func (r *rig) backup() string {
	dir := r.TempDir()
	must.Get(store.SaveCopy(dir, func(w io.Writer) error { _, err := r.store.WriteTo(w); return err }))
	return dir
}

func openCopy(t *testing.T, dir string) *store.Store {
	copied := must.Get(store.Open(dir, store.Options{ReadOnly: true}))
	t.Cleanup(func() { _ = copied.Close() })
	return copied
}

func wantFailure(t *testing.T, log daemon.Log, check, detail string) {
	t.Helper()
	verdict := must.Get(daemon.Audit(t.Context(), log, daemon.Latest, daemon.AuditOptions{Resolve: true}))
	if last := verdict.Checks[len(verdict.Checks)-1]; verdict.OK || last.Name != check || !strings.Contains(last.Detail, detail) {
		t.Errorf("got %+v, want %s to fail with %q", last, check, detail)
	}
}

func TestAuditAgreesOnTheDaemonABackupAndAnExport(t *testing.T) {
	r, first, second := twoDays(t)
	before := must.Get(r.Status())
	for _, id := range []string{first.ID, second.ID} {
		want := must.Get(r.Audit(t.Context(), id, true))
		for _, log := range []daemon.Log{openCopy(t, r.backup()), daemon.ReadLog(bytes.NewReader(r.exported()))} {
			if got := must.Get(daemon.Audit(t.Context(), log, id, daemon.AuditOptions{Resolve: true, Threads: 1})); !got.OK || !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v, want %+v", got, want)
			}
		}
	}
	if !reflect.DeepEqual(must.Get(r.Status()), before) {
		t.Error("an audit changed the daemon")
	}
	if _, err := r.Audit(t.Context(), "nothing", false); !errors.Is(err, daemon.ErrNotFound) {
		t.Errorf("an unknown plan: %v", err)
	}
}

func TestATimedRunIsRepeatedOnOneThread(t *testing.T) {
	r := newRig(t, func(o *daemon.Options) {
		o.Settings.Work = 0
		o.Solver = highstest.IfPresent(t)
	}).load()
	for day, algorithm := range []string{"lns", "lns", "paper-lns"} {
		if r.options.Solver == nil && planner.NeedsSolver(algorithm) {
			continue
		}
		r.options.Settings.Algorithm = algorithm
		r.restart()
		must.Get(r.PlanNow(t.Context(), daemon.Request{Date: monday + events.Date(day), Time: 500 * time.Millisecond}))
		options := daemon.AuditOptions{Resolve: true, Threads: 1, Solver: r.options.Solver}
		if verdict := must.Get(daemon.Audit(t.Context(), r.store, daemon.Latest, options)); !verdict.OK {
			t.Errorf("%+v", verdict.Checks)
		}
	}
}

func TestOneChangedByteIsFoundAndNamed(t *testing.T) {
	r, first, _ := twoDays(t)
	dir := r.backup()
	path := must.Get(filepath.Glob(filepath.Join(dir, "*.db")))[0]
	if err := os.WriteFile(path, bytes.ReplaceAll(must.Get(os.ReadFile(path)), []byte("needle"), []byte("noedle")), 0o600); err != nil {
		t.Fatal(err)
	}
	wantFailure(t, openCopy(t, dir), "chain", fmt.Sprintf("record %d does not match its hash", first.Position+1))

	lines := r.exported()
	wantFailure(t, daemon.ReadLog(bytes.NewReader(bytes.Replace(lines, []byte("13600"), []byte("13601"), 1))), "chain", "record 1 (line 1) does not match")
	_, headless, _ := bytes.Cut(lines, []byte("\n"))
	wantFailure(t, daemon.ReadLog(bytes.NewReader(headless)), "chain", "record 1 (line 1) is missing")
}

// forgery is a journal with one record edited, and its chain made whole again.
type forgery struct {
	daemon.Log
	position uint64
	old, new string
}

func (f forgery) Scan(after, through uint64, visit func(store.Record) error) error {
	var head store.Position
	return f.Log.Scan(0, through, func(record store.Record) error {
		if record.Seq == f.position {
			record.Data = bytes.Replace(record.Data, []byte(f.old), []byte(f.new), 1)
		}
		head = head.Then(record.Entry, record.Time)
		record.Position = head
		if record.Seq <= after {
			return nil
		}
		return visit(record)
	})
}

func TestAForgeryWithAWholeChainIsFoundAndNamed(t *testing.T) {
	r, _, plan := twoDays(t)
	route := "route " + plan.Trucks[0].ID
	wantFailure(t, forgery{r.store, 1, "13600", "13601"}, "instance", "is not the one that the plan saw")
	for _, test := range [][4]string{
		{`"horizon_days":21`, `"horizon_days":20`, "instance", "the plan states " + plan.InstanceHash},
		{`"quantity":`, `"quantity":9999`, "feasibility", route},
		{`"cost":`, `"cost":1`, "cost", "the plan states 1"},
		{`"length":`, `"length":1`, "routes", route + " differs"},
		{`"build":"`, `"build":"older `, "resolve", "only by the build that made it: older"},
		{`"work":5000`, `"work":1`, "resolve", "differs"},
	} {
		wantFailure(t, forgery{r.store, plan.Position, test[0], test[1]}, test[2], test[3])
	}
}

func TestDiffAccountsForEveryRouteAndEvent(t *testing.T) {
	r, first, second := twoDays(t)
	diff := must.Get(r.Diff(t.Context(), first.ID, daemon.Latest))
	changes := map[string]int{}
	for _, route := range diff.Routes {
		changes[route.Change]++
	}
	if changes[daemon.Added] != second.New || changes[daemon.Removed] != second.Withdrawn || diff.Unchanged != second.Unchanged ||
		changes[daemon.Rerouted]+changes[daemon.Reloaded] != second.Changed ||
		diff.Departed != first.Routes-second.Unchanged-second.Changed-second.Withdrawn {
		t.Errorf("changes %v, %d departed, against %+v", changes, diff.Departed, diff.B)
	}
	if diff.Cost != second.Cost-first.Cost || len(diff.Events.Entries) != 2 || diff.EventCounts[events.TypeCancelled] != 1 {
		t.Errorf("cost %d, events %v", diff.Cost, diff.EventCounts)
	}
}

func TestAProblemIsMadeAgainWithoutItsCache(t *testing.T) {
	r, first, _ := twoDays(t)
	cached := must.Get(r.Problem(t.Context(), first.ID))
	must.Get(r.store.Commit(store.Batch{Checkpoints: map[string][]byte{"cut/" + first.ID: nil}}))
	r.restart()
	again := must.Get(r.Problem(t.Context(), first.ID))
	if !reflect.DeepEqual(again.Instance, cached.Instance) || !reflect.DeepEqual(again.Solution, cached.Solution) {
		t.Error("the journal gives another problem than the cache")
	}
	stop := first.Trucks[0].Stops[0]
	var types []string
	for _, entry := range must.Get(r.EventsBehind(again, stop.Site, stop.Load[0].Commodity)) {
		types = append(types, entry.Type)
	}
	if !reflect.DeepEqual(types, []string{events.TypeUsage, events.TypeInventory, events.TypeDemand}) {
		t.Errorf("behind a delivery are %v", types)
	}
}

// The fixture holds every kind of record as the first release wrote it. It must never be written again.
func TestAJournalOfTheFirstReleaseStillPassesItsAudit(t *testing.T) {
	lines := must.Get(os.ReadFile("testdata/journal-1.jsonl"))
	verdict := must.Get(daemon.Audit(t.Context(), daemon.ReadLog(bytes.NewReader(lines)), daemon.Latest, daemon.AuditOptions{}))
	if !verdict.OK {
		t.Errorf("%+v", verdict.Checks)
	}
}
