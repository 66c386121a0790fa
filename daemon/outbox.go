package daemon

import (
	"context"
	"encoding/json"
	"time"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// The streams that outbox messages belong to.
const (
	// TopicPlans carries all the events that the daemon gives out.
	TopicPlans = "plans"
	// TopicEvents carries forwarded input.
	TopicEvents = "events"
)

const (
	relayBatch = 1000
	// A plan event names this many warnings of each kind, so that it fits a broker's message limit.
	warningsPerKind = 50
)

func outgoing(key, id string, at time.Time, data events.Payload) (store.Message, error) {
	raw, err := json.Marshal(events.New(source, id, at, data))
	return store.Message{Topic: TopicPlans, Key: key, Data: raw}, err
}

// announcement is a plan's routes and then the plan event, under one key to keep them in order.
func announcement(plan *Plan) ([]store.Message, error) {
	messages := make([]store.Message, 0, len(plan.Trucks)+1)
	for _, route := range plan.Trucks {
		message, err := outgoing(plan.ID, plan.ID+"/"+route.ID, plan.Published, route)
		if err != nil {
			return nil, err
		}
		messages = append(messages, message)
	}
	closing, named := plan.Plan, map[string]int{}
	closing.Warnings = nil
	for _, warning := range plan.Warnings {
		if named[warning.Kind]++; named[warning.Kind] <= warningsPerKind {
			closing.Warnings = append(closing.Warnings, warning)
		}
	}
	message, err := outgoing(plan.ID, plan.ID, plan.Published, closing)
	return append(messages, message), err
}

func (d *Daemon) relay(ctx context.Context) {
	const firstPause, longestPause = 100 * time.Millisecond, 10 * time.Second
	for pause := firstPause; ctx.Err() == nil; {
		sent, err := d.publishSome(ctx)
		switch {
		case err != nil && ctx.Err() == nil:
			d.log.Warn("cannot publish; the messages are kept", "error", err, "retry_in", pause)
			sleep(ctx, pause)
			pause = min(2*pause, longestPause)
		case sent > 0:
			pause = firstPause
		default:
			select {
			case <-d.queued:
			case <-ctx.Done():
			}
		}
	}
}

func (d *Daemon) publishSome(ctx context.Context) (int, error) {
	messages, err := d.store.Outbox(relayBatch)
	if err != nil || len(messages) == 0 {
		return 0, err
	}
	if err := d.options.Publish(ctx, messages); err != nil {
		return 0, err
	}
	return len(messages), d.store.Published(messages[len(messages)-1].Seq)
}
