package pubsub

import (
	"context"
	"sync"

	"github.com/ThreeDotsLabs/watermill/message"
	kafkago "github.com/segmentio/kafka-go"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
)

// Subscriber delivers one message per record, in order within each partition.
type Subscriber struct {
	subscriptions
	Client *wire.Client
	// Group shares the partitions among its members and remembers what they acknowledged. With none,
	// every subscription reads everything.
	Group string
	// SkipBacklog starts each partition at its newest record, for messages that soon go stale.
	SkipBacklog bool
}

// Subscribe waits for the topic if need be, and lasts through outages.
func (s *Subscriber) Subscribe(ctx context.Context, topic string) (<-chan *message.Message, error) {
	return s.start(ctx, func(ctx context.Context, out chan<- *message.Message) {
		if s.Group != "" {
			s.feedAsMember(ctx, topic, out)
			return
		}
		s.Client.FollowTopic(ctx, topic, func(partition int) {
			s.feed(ctx, wire.Cursor{Topic: topic, Partition: partition}, out, func(int64) {})
		})
	})
}

func (s *Subscriber) feedAsMember(ctx context.Context, topic string, out chan<- *message.Message) {
	// Joining asks for the topic in a way that lets a broker create it with its defaults.
	if _, err := s.Client.AwaitTopic(ctx, topic); err != nil {
		return
	}
	group, err := s.Client.Join(s.Group, topic)
	if err != nil {
		s.Client.Log.Error("cannot join the consumer group", "group", s.Group, "error", err)
		return
	}
	defer func() { _ = group.Close() }()
	for ctx.Err() == nil {
		_ = s.Client.Retry(ctx, "join group "+s.Group, func() error { // Only ctx ends it.
			generation, err := group.Next(ctx)
			if err == nil {
				s.feedAssigned(ctx, generation, topic, out)
			}
			return err
		})
	}
}

// feedAssigned returns when the generation or ctx has ended, with all progress committed.
func (s *Subscriber) feedAssigned(ctx context.Context, generation *kafkago.Generation, topic string, out chan<- *message.Message) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	finished := make(chan struct{})
	defer close(finished)
	generation.Start(func(current context.Context) {
		defer context.AfterFunc(current, cancel)()
		<-finished
	})
	var feeding sync.WaitGroup
	for _, assigned := range generation.Assignments[topic] {
		commit := func(next int64) {
			if err := generation.CommitOffsets(map[string]map[int]int64{topic: {assigned.ID: next}}); err != nil {
				s.Client.Log.Debug("messages may be delivered again", "topic", topic, "error", err)
			}
		}
		feeding.Go(func() {
			s.feed(ctx, wire.Cursor{Topic: topic, Partition: assigned.ID, Next: max(assigned.Offset, 0)}, out, commit)
		})
	}
	feeding.Wait()
	<-ctx.Done()
}

func (s *Subscriber) feed(ctx context.Context, cursor wire.Cursor, out chan<- *message.Message, commit func(next int64)) {
	if s.SkipBacklog {
		err := s.Client.Retry(ctx, "find the end of "+cursor.Topic, func() error {
			span, err := s.Client.Span(ctx, cursor.Topic, cursor.Partition)
			if err == nil {
				cursor.Next = max(cursor.Next, span.Start, span.End-1)
			}
			return err
		})
		if err != nil {
			return
		}
	}
	s.Client.Follow(ctx, cursor, func(step wire.Fetched) bool {
		if step.Gap != "" {
			s.Client.Log.Warn("records were lost", "gap", step.Gap)
		}
		acked := 0
		for acked < len(step.Records) && deliver(ctx, out, toMessage(step.Records[acked])) {
			acked++
		}
		if acked > 0 {
			commit(step.Records[acked-1].Offset + 1)
		}
		return acked == len(step.Records)
	})
}
