package kafka

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/registry"
	"github.com/backhaul/backhaul/adapters/kafka/internal/replication"
	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

const defaultTakeover = 15 * time.Second

// Link is one daemon's connection to Kafka. Open and Serve give a daemon that leads or stands by.
// Connect and Run give one that only leads.
type Link struct {
	settings Settings
	client   *wire.Client
	journal  *store.Store
	schemas  *registry.Registry
	progress *progress
	workers  *workerPool
	// member is nil without a journal topic.
	member *replication.Member
	// copying is the work that Connect starts, and that Close ends.
	copying *task
	foreign foreignPlans

	// refused counts the outbox messages that were dropped.
	refused atomic.Uint64
	// unfenced is the last outbox message that may be published ahead of the journal topic.
	unfenced atomic.Uint64
	// forwardAgain is when to try the input topic again, while it fails and plans are waiting.
	forwardAgain atomic.Pointer[time.Time]
}

// Open checks the settings, and returns a link to call Serve on. It does not connect.
func Open(settings Settings, journal *store.Store, log *slog.Logger) (*Link, error) {
	if err := settings.validate(); err != nil {
		return nil, err
	}
	client, err := wire.New(settings.Access, log, settings.topicNames()...)
	if err != nil {
		return nil, err
	}
	schemas, err := settings.registry()
	if err != nil {
		return nil, fmt.Errorf("kafka.schema_registry: %w", err)
	}
	link := &Link{
		settings: settings, client: client, journal: journal, schemas: schemas, workers: newWorkerPool(client, settings),
		progress: &progress{client: client, settings: settings, journal: journal, read: map[partitionID]wire.Cursor{}},
	}
	if settings.JournalTopic == "" {
		return link, nil
	}
	link.member, err = replication.New(client, settings.JournalTopic, journal, replication.Timing(cmp.Or(settings.TakeoverAfter, defaultTakeover)))
	if err != nil {
		return nil, err
	}
	return link, nil
}

// watch does what a daemon needs in either role, until ctx ends.
func (l *Link) watch(ctx context.Context) {
	var helpers sync.WaitGroup
	helpers.Go(func() { l.prepareTopics(ctx) })
	l.progress.run(ctx)
	helpers.Wait()
}

// leadersWork reads the input topics, the workers' answers and the plans topic, until ctx ends.
func (l *Link) leadersWork(ctx context.Context, sink Sink) error {
	var helpers sync.WaitGroup
	defer helpers.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if l.settings.RemoteWorkers > 0 {
		helpers.Go(func() { l.workers.run(ctx) })
	}
	helpers.Go(func() { l.watchForForeignPlans(ctx) })
	return l.consume(ctx, sink)
}

// Close copies what is left of the journal, if it quickly can, and drops the connections.
func (l *Link) Close() {
	if l.copying != nil {
		l.copying.stop()
	}
	l.client.Close()
}

// CatchUp waits until all that is in the input topics now has been stored. When ctx ends first, the
// error says what is missing.
func (l *Link) CatchUp(ctx context.Context) error { return l.progress.catchUp(ctx) }

// Lag counts the input offsets not yet stored, as of a few seconds ago.
func (l *Link) Lag() int64 { return l.progress.lag.Load() }

// HeldBack counts the part of Lag that cannot be read until a producer ends its transaction.
func (l *Link) HeldBack() int64 { return l.progress.held.Load() }

// Reachable reports whether the brokers answered for every input topic a few seconds ago.
func (l *Link) Reachable() bool { return l.progress.reachable.Load() }

// Refused counts the messages that the brokers would not take, and that were dropped.
func (l *Link) Refused() uint64 { return l.refused.Load() }

// Remote is the workers, or nil without scale-out.
func (l *Link) Remote() planner.Remote {
	if l.settings.RemoteWorkers == 0 {
		return nil
	}
	return l.workers
}
