package kafka

import (
	"context"
	"errors"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"

	"github.com/backhaul/backhaul/adapters/kafka/internal/pubsub"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/store"
)

// mirrorWait bounds how long a plan waits for the journal topic.
const mirrorWait = 20 * time.Second

// Publish writes outbox messages. After an error some may have been written; call it again.
func (l *Link) Publish(ctx context.Context, messages []store.Message) error {
	var inputs, outputs []*message.Message
	var lastOutput uint64
	for _, waiting := range messages {
		msg := message.NewMessage("", waiting.Data)
		msg.SetContext(ctx)
		msg.Metadata.Set("content-type", "application/cloudevents+json")
		if waiting.Key != "" {
			msg.Metadata.Set(pubsub.Key, waiting.Key)
		}
		if waiting.Topic == daemon.TopicEvents {
			inputs = append(inputs, msg)
		} else {
			outputs, lastOutput = append(outputs, msg), waiting.Seq
		}
	}
	if err := l.mirrorFirst(ctx, lastOutput); err != nil {
		return err
	}
	publisher := &pubsub.Publisher{Client: l.client}
	if err := publisher.Publish(l.settings.PlansTopic, outputs...); err != nil {
		return err
	}
	return publisher.Publish(l.settings.Topics[0], inputs...)
}

// mirrorFirst lets a rebuild know of every plan that a consumer may have seen. A journal topic that
// is merely out of order does not hold the plan back: suppliers need it more than we need the copy.
func (l *Link) mirrorFirst(ctx context.Context, outboxSeq uint64) error {
	if l.mirror == nil || outboxSeq <= l.mirror.cleared.Load() {
		return nil
	}
	bounded, cancel := context.WithTimeout(ctx, mirrorWait)
	defer cancel()
	var diverged error
	err := l.client.Retry(bounded, mirroring, func() error {
		err := l.mirror.sync(bounded)
		if errors.Is(err, store.ErrDiverged) {
			diverged, err = err, nil
		}
		return err
	})
	if err == nil || ctx.Err() != nil {
		return errors.Join(diverged, err)
	}
	// If the brokers are down altogether, the journal topic is not to blame.
	if _, err := l.client.Spans(ctx, l.settings.PlansTopic); err != nil {
		return err
	}
	l.client.Log.Error("publishing ahead of the journal topic; a rebuild would miss these events", "error", err)
	tip, err := l.journal.Tip()
	if err == nil && len(tip.Outbox) > 0 {
		l.mirror.cleared.Store(tip.Outbox[len(tip.Outbox)-1].Seq)
	}
	return err
}
