package kafka

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/internal/kafkatest"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/store"
)

var (
	cluster    = &kafkatest.Cluster{Configure: addSecureListeners}
	check      = testkit.Check
	eventually = testkit.Eventually
)

func TestMain(m *testing.M) {
	defer cluster.Stop()
	m.Run()
}

func logger(t *testing.T) *slog.Logger { return slog.New(slog.NewTextHandler(t.Output(), nil)) }

// rig is a link to a store, with a sink that journals records as they come, repeats included.
type rig struct {
	*Link
	t        *testing.T
	settings Settings
	store    *store.Store
	failures atomic.Int32
	stop     func()
}

func newRig(t *testing.T) *rig {
	name := kafkatest.Name("t")
	return &rig{t: t, store: newStore(t), settings: Settings{
		Access: Access{Brokers: []string{cluster.Address(t)}},
		Topics: []string{name + ".in"}, PlansTopic: name + ".out", Group: name,
		TasksTopic: name + ".tasks", AnswersTopic: name + ".answers",
	}}
}

func newStore(t *testing.T) *store.Store {
	s, err := store.Open(t.TempDir(), store.Options{})
	check(t, err)
	t.Cleanup(func() { check(t, s.Close()) })
	return s
}

func (r *rig) input() string { return r.settings.Topics[0] }

func (r *rig) start() {
	link, err := Connect(r.t.Context(), r.settings, r.store, logger(r.t))
	check(r.t, err)
	cancel := background(r.t, func(ctx context.Context) error { return link.Run(ctx, r.sink) })
	r.Link, r.stop = link, sync.OnceFunc(func() { cancel(); link.Close() })
	r.t.Cleanup(r.stop)
}

func background(t *testing.T, run func(context.Context) error) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- run(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		check(t, <-done)
	})
	t.Cleanup(stop)
	return stop
}

func (r *rig) sink(_ context.Context, arrival daemon.Batch) ([]daemon.Receipt, error) {
	if left := r.failures.Add(-1); left == 0 {
		panic("a fault in the sink")
	} else if left > 0 {
		return nil, errors.New("disk full")
	}
	batch := store.Batch{Offsets: arrival.Offsets}
	if arrival.Gap != "" {
		batch.Entries = append(batch.Entries, store.Entry{Kind: "gap", Data: []byte(arrival.Gap)})
	}
	for _, input := range arrival.Inputs {
		entry := store.Entry{Kind: "event", Data: input.Data}
		if input.Fault != "" {
			entry = store.Entry{Kind: "rejected", Data: []byte(input.Fault)}
		}
		batch.Entries = append(batch.Entries, entry)
	}
	_, err := r.store.Commit(batch)
	return nil, err
}

func (r *rig) stored(kind string) (values []string) {
	check(r.t, r.store.Scan(0, math.MaxUint64, func(record store.Record) error {
		if record.Kind == kind {
			values = append(values, string(record.Data))
		}
		return nil
	}))
	return values
}

// expect waits for exactly these events, in any order.
func (r *rig) expect(want ...string) {
	r.t.Helper()
	eventually(r.t, func() error {
		if got := r.stored("event"); len(got) < len(want) {
			return fmt.Errorf("got %d of %d events", len(got), len(want))
		}
		return r.CatchUp(r.t.Context())
	})
	if got := r.stored("event"); !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
		r.t.Fatalf("got %.60q, want %.60q", got, want)
	}
}

func (r *rig) producer(options ...kgo.Opt) *kgo.Client {
	return cluster.Client(r.t, append(options, kgo.DefaultProduceTopic(r.input()), kgo.RecordPartitioner(kgo.ManualPartitioner()))...)
}

func (r *rig) send(client *kgo.Client, partition int32, values ...string) {
	r.t.Helper()
	var records []*kgo.Record
	for _, value := range values {
		records = append(records, &kgo.Record{Partition: partition, Key: []byte(value[:1]), Value: []byte(value)})
	}
	kafkatest.Produce(r.t, client, records...)
}
