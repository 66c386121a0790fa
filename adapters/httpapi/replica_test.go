package httpapi

import (
	"context"
	"errors"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/internal/must"
)

// fakeReplica leads and confirms everything until it is told otherwise.
type fakeReplica struct{ standby, unconfirmed atomic.Bool }

func (r *fakeReplica) Role() (string, int) {
	if r.standby.Load() {
		return "standby", 0
	}
	return "leader", 1
}

func (r *fakeReplica) BeginWrite() (func(context.Context) error, error) {
	if r.standby.Load() {
		return nil, daemon.ErrStandby
	}
	return func(ctx context.Context) error { return r.AwaitConfirmed(ctx, 0) }, nil
}

func (r *fakeReplica) AwaitConfirmed(context.Context, uint64) error {
	if r.unconfirmed.Load() {
		return errors.New("the brokers do not answer")
	}
	return nil
}

func (f *fixture) expect(call, body string, status int, mention string) {
	f.t.Helper()
	method, path, _ := strings.Cut(call, " ")
	if got := f.call(method, path, body); got.status != status || !strings.Contains(got.body, mention) {
		f.t.Errorf("%s: %d %.200s, want %d with %q", call, got.status, got.body, status, mention)
	}
}

func TestAStandbyRefusesEveryWriteAndServesReads(t *testing.T) {
	f := start(t, Settings{}, 1000)
	f.send(string(network()))
	position := f.plan().Position
	f.expect("GET /v1/status", "", 200, `"role":"leader","standbys":1`)
	f.expect("GET /readyz?role=leader", "", 200, "ok")

	f.replica.standby.Store(true)
	for _, route := range allRoutes() {
		if route.writesJournal() {
			f.expect(strings.NewReplacer("{id}", "latest", "{", "", "}", "").Replace(route.pattern), site("A"), 503, "standby")
		}
	}
	f.expect("GET /v1/status", "", 200, `"role":"standby"`)
	f.expect("GET /metrics", "", 200, `backhaul_role{role="standby"} 1`)
	f.expect("GET /v1/plans/latest", "", 200, `"trucks"`)
	f.expect("POST /v1/plans/latest/audit", "", 200, `"ok":true`)
	f.expect("POST /v1/archive", "", 200, `"moved":0`)
	f.expect("GET /readyz", "", 200, "ok")
	f.expect("GET /readyz?role=leader", "", 503, "standby")
	if got := must.Get(f.Daemon.Status()).Position; got != position {
		t.Errorf("the journal went from %d to %d records", position, got)
	}
}

func TestNothingUnconfirmedIsAcknowledgedOrHandedOut(t *testing.T) {
	f := start(t, Settings{}, 1000)
	f.replica.unconfirmed.Store(true)
	f.expect("POST /v1/events", string(network()), 503, "may or may not")
	f.expect("POST /v1/events", site("A")+"\nnonsense", 503, "may or may not")
	f.expect("POST /v1/plans?time=1h", "", 503, "may or may not")
	for _, path := range []string{"/v1/plans", "/v1/plans/latest", "/v1/plans/latest?format=xlsx", "/console/plans/latest"} {
		f.expect("GET "+path, "", 503, "may yet be replaced")
	}
	f.replica.unconfirmed.Store(false)
	f.expect("POST /v1/events", site("A"), 200, `"duplicate":1`)
	f.expect("GET /v1/plans/latest", "", 200, `"trucks"`)
}
