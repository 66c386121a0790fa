package pubsub

import (
	"context"
	"sync"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
)

// subscriptions is the life cycle that both subscribers share.
type subscriptions struct {
	mutex   sync.Mutex
	closed  bool
	cancels []context.CancelFunc
	running sync.WaitGroup
}

func (s *subscriptions) start(ctx context.Context, feed func(context.Context, chan<- *message.Message)) (<-chan *message.Message, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.closed {
		return nil, errClosed
	}
	ctx, cancel := context.WithCancel(ctx)
	s.cancels = append(s.cancels, cancel)
	out := make(chan *message.Message)
	s.running.Go(func() {
		defer close(out)
		feed(ctx, out)
	})
	return out, nil
}

// Close ends every subscription and waits for it.
func (s *subscriptions) Close() error {
	s.mutex.Lock()
	s.closed = true
	for _, cancel := range s.cancels {
		cancel()
	}
	s.mutex.Unlock()
	s.running.Wait()
	return nil
}

// deliver offers a message, ever more slowly, until it is acknowledged or ctx ends.
func deliver(ctx context.Context, out chan<- *message.Message, msg *message.Message) (acked bool) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	for delay := 10 * time.Millisecond; ; delay = min(2*delay, 10*time.Second) {
		attempt := msg.Copy()
		attempt.SetContext(ctx)
		select {
		case out <- attempt:
		case <-ctx.Done():
			return false
		}
		select {
		case <-attempt.Acked():
			return true
		case <-attempt.Nacked():
		case <-ctx.Done():
			return isClosed(attempt.Acked())
		}
		if !wire.Sleep(ctx, delay) {
			return false
		}
	}
}

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}
