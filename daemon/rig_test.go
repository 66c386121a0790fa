package daemon_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

var monday = events.DateOf(time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC))

// rig is a daemon with a store of its own, a clock that stands still until it is set, and a publisher.
type rig struct {
	testing.TB
	*daemon.Daemon
	dir     string
	store   *store.Store
	options daemon.Options
	clock   atomic.Int64
	sent    int

	mu        sync.Mutex
	published []events.Event
	stopRun   func()
}

func newRig(t testing.TB, adjust ...func(*daemon.Options)) *rig {
	r := &rig{TB: t, dir: t.TempDir()}
	r.setClock(monday.Time())
	r.options = daemon.Options{
		Settings: daemon.DefaultSettings(), SkipBound: true, Publish: r.publish,
		Now: func() time.Time { return time.UnixMicro(r.clock.Load()) },
	}
	r.options.Settings.Work, r.options.Settings.Threads = 5000, 2
	for _, change := range adjust {
		change(&r.options)
	}
	r.open()
	t.Cleanup(r.close)
	return r
}

func (r *rig) open() {
	r.store = must.Get(store.Open(r.dir, store.Options{}))
	r.Daemon = must.Get(daemon.Open(r.store, r.options))
}

func (r *rig) close() {
	if err := r.Close(); err != nil {
		r.Error(err)
	}
	if r.stopRun != nil {
		r.stopRun()
	}
	if err := r.store.Close(); err != nil {
		r.Error(err)
	}
}

func (r *rig) restart() {
	r.close()
	r.open()
}

func (r *rig) serve() {
	var running sync.WaitGroup
	d := r.Daemon
	running.Go(func() { d.Run(context.Background()) })
	r.stopRun = running.Wait
}

func (r *rig) setClock(to time.Time) { r.clock.Store(to.UnixMicro()) }

func (r *rig) publish(_ context.Context, messages []store.Message) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, message := range messages {
		r.published = append(r.published, must.Get(events.Decode(message.Data)))
	}
	return nil
}

// heard returns the published payloads of one type.
func heard[T events.Payload](r *rig) (found []T) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, event := range r.published {
		if data, ok := event.Data.(T); ok {
			found = append(found, data)
		}
	}
	return found
}

func (r *rig) eventually(what string, holds func() bool) {
	r.Helper()
	testkit.Eventually(r, func() error {
		if !holds() {
			return errors.New("gave up waiting for " + what)
		}
		return nil
	})
}

func inputs(stated ...events.Event) []daemon.Input {
	batch := make([]daemon.Input, len(stated))
	for i, event := range stated {
		batch[i].Data = must.Get(json.Marshal(event))
	}
	return batch
}

// event wraps a payload so that it is newer than all before it.
func (r *rig) event(data events.Payload) events.Event {
	r.sent++
	return events.New("erp", fmt.Sprintf("%09d", r.sent), r.options.Now(), data)
}

func (r *rig) send(stated ...events.Event) {
	must.Get(r.Ingest(r.Context(), daemon.Batch{Inputs: inputs(stated...)}))
}

func smallNetwork() *planner.Instance {
	return must.Get(files.Generate(files.Network{Customers: 12, Depots: 2, Commodities: 4, Seed: 3}))
}

// load sends a small network whose first day is the clock's.
func (r *rig) load() *rig {
	now := r.options.Now().UTC()
	r.send(must.Get(daemon.InstanceEvents(smallNetwork(), events.DateOf(now), now.Add(-time.Second)))...)
	return r
}

func (r *rig) plan(date events.Date) *daemon.Plan {
	r.Helper()
	plan, err := r.PlanNow(r.Context(), daemon.Request{Date: date})
	if err != nil {
		r.Fatal(err)
	}
	return plan
}

func (r *rig) mustPassAudit(id string, resolve bool) {
	r.Helper()
	if verdict := must.Get(r.Audit(r.Context(), id, resolve)); !verdict.OK {
		r.Errorf("audit of %s: %+v", id, verdict.Checks)
	}
}
