package kafka

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/store"
)

const progressEvery = 2 * time.Second

type partitionID struct {
	topic     string
	partition int
}

// progress compares what has been stored with what the input topics hold.
type progress struct {
	client    *wire.Client
	settings  Settings
	journal   *store.Store
	lag, held atomic.Int64
	reachable atomic.Bool

	mutex sync.Mutex
	// read lacks a partition until its stored offset has been confirmed against the broker.
	read map[partitionID]wire.Cursor
}

func (p *progress) stored(steps []wire.Fetched) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, step := range steps {
		p.read[partitionID{step.Cursor.Topic, step.Cursor.Partition}] = step.Cursor
	}
}

// forget is called when reading stops, since another leader may go on from there.
func (p *progress) forget() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	clear(p.read)
}

func (p *progress) cursors() map[partitionID]wire.Cursor {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return maps.Clone(p.read)
}

// spans gives all that has been written to the topics that answer, and an error for the others. It
// notes how much of that cannot be read yet, because it is in or behind an open transaction.
func (p *progress) spans(ctx context.Context) (all map[partitionID]wire.Span, err error) {
	all = map[partitionID]wire.Span{}
	var held int64
	for _, topic := range p.settings.Topics {
		// In this order, a record that is written between the two questions does not count as held back.
		written, failure := p.client.WrittenSpans(ctx, topic)
		var readable []wire.Span
		if failure == nil {
			readable, failure = p.client.Spans(ctx, topic)
		}
		err = errors.Join(err, failure)
		for partition := range min(len(written), len(readable)) {
			all[partitionID{topic, partition}] = written[partition]
			held += max(0, written[partition].End-readable[partition].End)
		}
	}
	if len(all) > 0 {
		p.held.Store(held)
	}
	return all, err
}

func (p *progress) behind(spans map[partitionID]wire.Span) (offsets int64, done bool) {
	read, confirmed := p.cursors(), true
	next := map[partitionID]int64{}
	if len(read) == 0 {
		stored, _ := p.journal.Offsets() // A standby has only these. Without them, all counts as unread.
		for _, offset := range stored {
			next[partitionID{offset.Topic, offset.Partition}] = offset.Next
		}
	}
	for id, span := range spans {
		cursor, ok := read[id]
		offsets += max(0, span.End-max(cursor.Next, next[id], span.Start))
		confirmed = confirmed && ok
	}
	return offsets, confirmed && offsets == 0
}

func (p *progress) catchUp(ctx context.Context) error {
	var spans map[partitionID]wire.Span
	err := p.client.Retry(ctx, "find the end of the input topics", func() (err error) {
		spans, err = p.spans(ctx)
		return err
	})
	if err != nil {
		return err
	}
	for {
		offsets, done := p.behind(spans)
		if done {
			return nil
		}
		if wire.Sleep(ctx, 20*time.Millisecond) {
			continue
		}
		if held := p.held.Load(); held > 0 {
			return fmt.Errorf("still about %d events behind Kafka, where a producer's open transaction holds back %d", offsets, held)
		}
		return fmt.Errorf("still about %d events behind Kafka", offsets)
	}
}

// run measures the lag, and shows the stored offsets to the brokers for their own tools.
func (p *progress) run(ctx context.Context) {
	backoff := wire.Backoff{Log: p.client.Log, Activity: "report offsets to Kafka"}
	for live := true; live; live = wire.Sleep(ctx, progressEvery) {
		if !p.measure(ctx) {
			continue
		}
		// Repeated even when idle, since brokers forget old offsets of a group with no members.
		cursors := slices.Collect(maps.Values(p.cursors()))
		if len(cursors) == 0 {
			continue
		}
		if err := p.client.ShowProgress(ctx, p.settings.Group, cursors); err != nil {
			backoff.Failed(ctx, err)
		} else {
			backoff.Succeeded()
		}
	}
}

func (p *progress) measure(ctx context.Context) (answered bool) {
	bounded, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	spans, err := p.spans(bounded)
	if ctx.Err() != nil {
		return false
	}
	p.reachable.Store(err == nil)
	if len(spans) > 0 {
		lag, _ := p.behind(spans)
		p.lag.Store(lag)
	}
	return len(spans) > 0
}
