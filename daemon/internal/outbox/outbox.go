// Package outbox makes the messages that the daemon gives out, and sends them once they are committed.
package outbox

import (
	"context"
	"encoding/json"
	"log/slog"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// The streams that outbox messages belong to.
const (
	TopicPlans  = "plans"
	TopicEvents = "events"
)

const (
	batchSize = 1000
	// A plan event names this many warnings of each kind, so that it fits a broker's message limit.
	warningsPerKind = 50
)

// Message wraps an event of the daemon's own. Messages with the same key keep their order.
func Message(key, id string, at time.Time, data events.Payload) (store.Message, error) {
	raw, err := json.Marshal(events.New(record.Source, id, at, data))
	return store.Message{Topic: TopicPlans, Key: key, Data: raw}, err
}

// Announcement is a plan's routes and then the plan event, under one key to keep them in order.
// A trial or a proposal has none.
func Announcement(plan *record.Plan) ([]store.Message, error) {
	if !plan.Announced() {
		return nil, nil
	}
	messages := make([]store.Message, 0, len(plan.Trucks)+1)
	for _, route := range plan.Trucks {
		message, err := Message(plan.ID, plan.ID+"/"+route.ID, plan.Published, route)
		if err != nil {
			return nil, err
		}
		messages = append(messages, message)
	}
	closing := plan.Plan
	closing.Warnings, _ = record.FirstOfEachKind(plan.Warnings, warningsPerKind)
	message, err := Message(plan.ID, plan.ID, plan.Published, closing)
	return append(messages, message), err
}

// Sender empties a store's outbox.
type Sender struct {
	store   *store.Store
	publish func(context.Context, []store.Message) error
	log     *slog.Logger
	queued  chan struct{}
}

// NewSender returns a sender that hands the messages to publish, in order.
func NewSender(journal *store.Store, publish func(context.Context, []store.Message) error, log *slog.Logger) *Sender {
	return &Sender{journal, publish, log, make(chan struct{}, 1)}
}

// Wake tells the sender that messages have been committed.
func (s *Sender) Wake() {
	select {
	case s.queued <- struct{}{}:
	default:
	}
}

// Run sends until ctx ends. It keeps what it cannot send, and tries again.
func (s *Sender) Run(ctx context.Context) {
	const firstPause, longestPause = 100 * time.Millisecond, 10 * time.Second
	for pause := firstPause; ctx.Err() == nil; {
		var retry <-chan time.Time
		queued := s.queued
		sent, err := s.sendSome(ctx)
		switch {
		case err != nil && ctx.Err() == nil:
			s.log.Warn("cannot publish; the messages are kept", "error", err, "retry_in", pause)
			retry, queued = time.After(pause), nil
			pause = min(2*pause, longestPause)
		case sent > 0:
			pause = firstPause
			continue
		}
		select {
		case <-retry:
		case <-queued:
		case <-ctx.Done():
		}
	}
}

func (s *Sender) sendSome(ctx context.Context) (int, error) {
	messages, err := s.store.Outbox(batchSize)
	if err != nil || len(messages) == 0 {
		return 0, err
	}
	if err := s.publish(ctx, messages); err != nil {
		return 0, err
	}
	return len(messages), s.store.Published(messages[len(messages)-1].Seq)
}
