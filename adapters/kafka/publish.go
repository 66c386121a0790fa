package kafka

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"

	"github.com/backhaul/backhaul/adapters/kafka/internal/pubsub"
	"github.com/backhaul/backhaul/adapters/kafka/internal/replication"
	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/store"
)

const (
	// forwardLimit bounds how long the input topic can keep a plan waiting, and forwardPause how often.
	forwardLimit = 5 * time.Second
	forwardPause = 10 * time.Second
)

// Publish writes outbox messages. After an error some may have been written; call it again.
func (l *Link) Publish(ctx context.Context, messages []store.Message) error {
	outputs := slices.DeleteFunc(slices.Clone(messages), isForwarded)
	forwarded := slices.DeleteFunc(slices.Clone(messages), isOutput)
	if len(outputs) > 0 {
		if err := l.publishOutputs(ctx, outputs); err != nil {
			return err
		}
	}
	return l.forward(ctx, forwarded)
}

func isForwarded(waiting store.Message) bool { return waiting.Topic == daemon.TopicEvents }
func isOutput(waiting store.Message) bool    { return !isForwarded(waiting) }

// forward sends events to the first input topic. If that fails while outputs are in the outbox, the
// events go to its back, so that plans are neither held up nor sent again.
func (l *Link) forward(ctx context.Context, messages []store.Message) error {
	if len(messages) == 0 {
		return nil
	}
	tip, err := l.journal.Tip()
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(tip.Outbox, isOutput) {
		return l.sendToInput(ctx, messages)
	}
	if again := l.forwardAgain.Load(); again == nil || time.Now().After(*again) {
		err := l.sendToInput(ctx, messages)
		if err == nil || ctx.Err() != nil {
			return err
		}
		l.client.Log.Warn("cannot forward events; they are kept, and plans go first", "error", err)
		l.forwardAgain.Store(new(time.Now().Add(forwardPause)))
	}
	_, err = l.journal.Commit(store.Batch{Outbox: messages})
	return err
}

// sendToInput gives each megabyte its own time limit, so that large events on a slow line still get through.
func (l *Link) sendToInput(ctx context.Context, messages []store.Message) error {
	for len(messages) > 0 {
		count := 0
		for size := 0; count < len(messages) && size < 1<<20; count++ {
			size += len(messages[count].Data)
		}
		bounded, cancel := context.WithTimeout(ctx, forwardLimit)
		err := l.send(bounded, l.settings.Topics[0], messages[:count])
		cancel()
		if err != nil {
			return err
		}
		messages = messages[count:]
	}
	return nil
}

// send drops a message that the brokers will never take, since it would block all later ones.
func (l *Link) send(ctx context.Context, topic string, messages []store.Message) error {
	converted := make([]*message.Message, len(messages))
	for i, waiting := range messages {
		converted[i] = message.NewMessage("", waiting.Data)
		converted[i].SetContext(ctx)
		converted[i].Metadata.Set("content-type", "application/cloudevents+json")
		converted[i].Metadata.Set(pubsub.Key, keyOf(waiting))
	}
	err := (&pubsub.Publisher{Client: l.client}).Publish(topic, converted...)
	if !wire.Refused(err) {
		return err
	}
	if len(messages) == 1 {
		l.refused.Add(1)
		l.client.Log.Error("the brokers refuse a message, so it is dropped; the journal keeps its content",
			"topic", topic, "key", keyOf(messages[0]), "error", err)
		return nil
	}
	if err := l.send(ctx, topic, messages[:len(messages)/2]); err != nil {
		return err
	}
	return l.send(ctx, topic, messages[len(messages)/2:])
}

// keyOf gives every record a key, which a compacted topic demands.
func keyOf(waiting store.Message) string {
	if waiting.Key != "" {
		return waiting.Key
	}
	return fmt.Sprintf("%.16x", sha256.Sum256(waiting.Data))
}

// publishOutputs first waits until the journal topic has all that is in the outbox, and shows that this
// daemon still leads. It gives up before a standby could take over.
func (l *Link) publishOutputs(ctx context.Context, outputs []store.Message) error {
	if l.member == nil || outputs[len(outputs)-1].Seq <= l.unfenced.Load() {
		return l.send(ctx, l.settings.PlansTopic, outputs)
	}
	deadline, err := l.member.Fence(ctx)
	if errors.Is(err, replication.ErrAlone) {
		if _, err := l.client.Spans(ctx, l.settings.PlansTopic); err != nil {
			return err
		}
		// An outage of both topics may just have ended, so the journal topic gets another chance.
		deadline, err = l.member.Fence(ctx)
	}
	if errors.Is(err, replication.ErrAlone) {
		return l.publishAhead(ctx, outputs, err)
	} else if err != nil {
		return err
	}
	ctx, cancel := context.WithDeadline(ctx, deadline)
	defer cancel()
	return l.send(ctx, l.settings.PlansTopic, outputs)
}

// publishAhead is for a daemon without a standby whose journal topic alone fails. Suppliers need the
// plan more than we need the copy.
func (l *Link) publishAhead(ctx context.Context, outputs []store.Message, cause error) error {
	l.client.Log.Error("publishing ahead of the journal topic; a rebuild would miss these events", "error", cause)
	tip, err := l.journal.Tip()
	if err != nil {
		return err
	}
	if len(tip.Outbox) > 0 {
		l.unfenced.Store(tip.Outbox[len(tip.Outbox)-1].Seq)
	}
	return l.send(ctx, l.settings.PlansTopic, outputs)
}
