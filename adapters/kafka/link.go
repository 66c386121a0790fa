package kafka

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"sync/atomic"
	"time"

	"github.com/ThreeDotsLabs/watermill"
	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/ThreeDotsLabs/watermill/message/router/middleware"

	"github.com/backhaul/backhaul/adapters/kafka/internal/pubsub"
	"github.com/backhaul/backhaul/adapters/kafka/internal/registry"
	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

// checkLimit is how long Connect waits for the brokers before it goes on without them.
const checkLimit = 5 * time.Second

// Link is one daemon's connection to Kafka.
type Link struct {
	settings Settings
	client   *wire.Client
	journal  *store.Store
	schemas  *registry.Registry
	progress *progress
	mirror   *mirror
	remote   *remote
	// refused counts the outbox messages that were dropped.
	refused atomic.Uint64
	// forwardAgain is when to try the input topic again, while it fails and plans are waiting.
	forwardAgain atomic.Pointer[time.Time]
}

// Connect works while the brokers are down. If they are up, it refuses a store that lacks part of
// the journal topic, since that store could publish a second plan under an id already used.
func Connect(ctx context.Context, settings Settings, journal *store.Store, log *slog.Logger) (*Link, error) {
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
		settings: settings, client: client, journal: journal, schemas: schemas, remote: newRemote(client, settings),
		progress: &progress{client: client, settings: settings, read: map[partitionID]wire.Cursor{}},
	}
	if settings.JournalTopic == "" {
		return link, nil
	}
	link.mirror = newMirror(client, settings.JournalTopic, journal)
	ctx, cancel := context.WithTimeout(ctx, checkLimit)
	defer cancel()
	if err := link.mirror.resume(ctx); errors.Is(err, store.ErrDiverged) {
		client.Close()
		return nil, err
	}
	return link, nil
}

// Run feeds the sink until ctx ends, through any outage. A batch that the sink refuses is offered
// again. Run fails only if going on would do harm.
func (l *Link) Run(ctx context.Context, sink Sink) error {
	ctx, cancel := context.WithCancel(ctx)
	var background sync.WaitGroup
	var mirrorErr error
	background.Go(func() { l.prepareTopics(ctx) })
	if l.mirror != nil {
		background.Go(func() {
			mirrorErr = l.mirror.run(ctx)
			cancel()
		})
	}
	if l.settings.RemoteWorkers > 0 {
		background.Go(func() { l.remote.run(ctx) })
	}
	background.Go(func() { l.progress.run(ctx) })
	err := l.consume(ctx, sink)
	cancel()
	background.Wait()
	return errors.Join(err, mirrorErr)
}

// Close copies what is left of the journal, if it quickly can, and drops the connections.
func (l *Link) Close() {
	defer l.client.Close()
	if l.mirror == nil || !l.Reachable() {
		return
	}
	ctx, cancel := context.WithTimeout(context.Background(), checkLimit)
	defer cancel()
	if err := l.mirror.sync(ctx); err != nil {
		l.client.Log.Warn("the journal topic is behind the store until the next start", "error", err)
	}
}

// CatchUp waits until all that is in the input topics now has been stored. When ctx ends first, the
// error says what is missing.
func (l *Link) CatchUp(ctx context.Context) error { return l.progress.catchUp(ctx) }

// Lag counts the input offsets not yet stored, as of a few seconds ago.
func (l *Link) Lag() int64 { return l.progress.lag.Load() }

// Reachable reports whether the brokers answered for every input topic a few seconds ago.
func (l *Link) Reachable() bool { return l.progress.reachable.Load() }

// Refused counts the messages that the brokers would not take, and that were dropped.
func (l *Link) Refused() uint64 { return l.refused.Load() }

// Remote is the workers, or nil without scale-out.
func (l *Link) Remote() planner.Remote {
	if l.settings.RemoteWorkers == 0 {
		return nil
	}
	return l.remote
}

// route runs handlers until ctx ends. A handler's error or panic makes its message come again.
func route(ctx context.Context, log *slog.Logger, addHandlers func(*message.Router)) error {
	quiet := map[slog.Level]slog.Level{slog.LevelInfo: slog.LevelDebug, slog.LevelDebug: watermill.LevelTrace}
	router, err := message.NewRouter(message.RouterConfig{}, watermill.NewSlogLoggerWithLevelMapping(log, quiet))
	if err != nil {
		return err
	}
	router.AddMiddleware(middleware.Recoverer)
	addHandlers(router)
	// Ending the router through its context would make it log an error.
	defer context.AfterFunc(ctx, func() {
		<-router.Running()
		_ = router.Close() // It only reports a handler that is slow to end.
	})()
	if err := router.Run(context.WithoutCancel(ctx)); err != nil || ctx.Err() != nil {
		return err
	}
	return errors.New("the Kafka subscriptions ended unexpectedly")
}

func (l *Link) consume(ctx context.Context, sink Sink) error {
	offsets, err := l.journal.Offsets()
	if err != nil {
		return err
	}
	var from []wire.Cursor
	for _, offset := range offsets {
		from = append(from, wire.Cursor(offset))
	}
	return route(ctx, l.client.Log, func(router *message.Router) {
		for _, topic := range l.settings.Topics {
			subscriber := &pubsub.BatchSubscriber{Client: l.client, From: from}
			router.AddConsumerHandler("ingest "+topic, topic, subscriber, func(msg *message.Message) error {
				return l.ingest(msg.Context(), pubsub.Batch(msg), sink)
			})
		}
	})
}
