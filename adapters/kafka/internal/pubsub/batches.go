package pubsub

import (
	"context"

	"github.com/ThreeDotsLabs/watermill"
	"github.com/ThreeDotsLabs/watermill/message"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
)

// A batch takes no further fetch once it has this many records or bytes.
const (
	batchRecords = 8192
	batchBytes   = 8 << 20
)

// BatchSubscriber delivers all that is waiting in a topic as one message, so that a consumer who
// must sync to disk before each acknowledgement does so once for thousands of records. The consumer
// keeps the cursors.
type BatchSubscriber struct {
	subscriptions
	Client *wire.Client
	// From is where to go on. Other partitions start at offset 0.
	From []wire.Cursor
}

type batchKey struct{}

// Batch is the content of a BatchSubscriber's message.
func Batch(msg *message.Message) []wire.Fetched {
	batch, _ := msg.Context().Value(batchKey{}).([]wire.Fetched)
	return batch
}

// Subscribe reads all partitions, present and future. The next message waits for the last one's
// acknowledgement.
func (s *BatchSubscriber) Subscribe(ctx context.Context, topic string) (<-chan *message.Message, error) {
	return s.start(ctx, func(ctx context.Context, out chan<- *message.Message) {
		steps := make(chan wire.Fetched)
		go func() {
			defer close(steps)
			s.Client.FollowTopic(ctx, topic, func(partition int) {
				s.Client.Follow(ctx, s.cursor(topic, partition), func(step wire.Fetched) bool {
					steps <- step
					return true
				})
			})
		}()
		for first := range steps {
			batch := gather(first, steps)
			if ctx.Err() == nil {
				deliver(context.WithValue(ctx, batchKey{}, batch), out, message.NewMessage(watermill.NewUUID(), nil))
			}
		}
	})
}

func (s *BatchSubscriber) cursor(topic string, partition int) wire.Cursor {
	for _, cursor := range s.From {
		if cursor.Topic == topic && cursor.Partition == partition {
			return cursor
		}
	}
	return wire.Cursor{Topic: topic, Partition: partition}
}

func gather(step wire.Fetched, more <-chan wire.Fetched) (batch []wire.Fetched) {
	records, size := 0, 0
	for open := true; open; {
		batch, records = append(batch, step), records+len(step.Records)
		for _, record := range step.Records {
			size += len(record.Value)
		}
		if records >= batchRecords || size >= batchBytes {
			break
		}
		select {
		case step, open = <-more:
		default:
			open = false
		}
	}
	return batch
}
