package kafka

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"sync/atomic"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/store"
)

// The journal topic has two kinds of record, told apart by key. Both say in their headers where the
// journal stands before and after them.
const (
	segmentKey    = "segment"
	bookmarkKey   = "bookmark"
	afterHeader   = "backhaul_after"
	throughHeader = "backhaul_through"

	segmentBytes = 768 << 10
	mirrorEvery  = time.Second
	mirroring    = "copy the journal to Kafka"
)

// bookmark is what a store holds beside the journal, as of the segments before it.
type bookmark struct {
	Offsets []store.Offset `json:"offsets"`
	// Outbox, if present, replaces that of earlier bookmarks.
	Outbox []store.Message `json:"outbox,omitempty"`
	// Waiting is how many of its last messages are still to be published.
	Waiting int `json:"waiting"`
}

// mirror copies the journal to partition 0 of a topic.
type mirror struct {
	client  *wire.Client
	topic   string
	journal *store.Store
	// cleared is the last outbox message that need not wait for the copy.
	cleared atomic.Uint64

	// turn guards what follows, and unlike a mutex can be waited for with a deadline.
	turn chan struct{}
	// copied is nil until the topic has been asked, and after a write of unknown outcome.
	copied     *store.Position
	bookmarked bookmark
	outboxSeq  uint64
}

func newMirror(client *wire.Client, topic string, journal *store.Store) *mirror {
	return &mirror{client: client, topic: topic, journal: journal, turn: make(chan struct{}, 1)}
}

func (m *mirror) run(ctx context.Context) error {
	backoff := wire.Backoff{Log: m.client.Log, Activity: mirroring}
	for ctx.Err() == nil {
		switch err := m.sync(ctx); {
		case errors.Is(err, store.ErrDiverged):
			return err
		case err != nil:
			backoff.Failed(ctx, err)
		default:
			backoff.Succeeded()
			wire.Sleep(ctx, mirrorEvery)
		}
	}
	return nil
}

// sync returns once the topic has all that the store had when it was called.
func (m *mirror) sync(ctx context.Context) error {
	select {
	case m.turn <- struct{}{}:
		defer func() { <-m.turn }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if err := m.resume(ctx); err != nil {
		return err
	}
	tip, err := m.journal.Tip()
	if err != nil {
		return err
	}
	moved := m.copied.Seq < tip.Head.Seq
	for m.copied.Seq < tip.Head.Seq {
		segment, last, err := m.journal.Export(*m.copied, tip.Head.Seq, segmentBytes)
		if err != nil {
			return err
		}
		if err := m.write(ctx, segmentKey, segment, last); err != nil {
			return err
		}
	}
	return m.writeBookmark(ctx, tip, moved)
}

func (m *mirror) writeBookmark(ctx context.Context, tip store.Tip, moved bool) error {
	outputs := slices.DeleteFunc(tip.Outbox, func(waiting store.Message) bool { return waiting.Topic == daemon.TopicEvents })
	mark := bookmark{Offsets: tip.Offsets, Waiting: len(outputs)}
	if len(outputs) > 0 && outputs[len(outputs)-1].Seq > m.outboxSeq {
		mark.Outbox = outputs
	}
	if reflect.DeepEqual(mark, m.bookmarked) && !moved {
		return nil
	}
	value, err := json.Marshal(mark)
	if err != nil {
		return err
	}
	if err := m.write(ctx, bookmarkKey, value, tip.Head); err != nil {
		return err
	}
	if mark.Outbox != nil {
		m.outboxSeq, mark.Outbox = outputs[len(outputs)-1].Seq, nil
		m.cleared.Store(m.outboxSeq)
	}
	m.bookmarked = mark
	return nil
}

func (m *mirror) write(ctx context.Context, key string, value []byte, through store.Position) error {
	record := wire.Record{Key: []byte(key), Value: value, Headers: []wire.Header{
		{Key: afterHeader, Value: formatPosition(*m.copied)}, {Key: throughHeader, Value: formatPosition(through)},
	}}
	m.copied = nil
	err := m.client.Write(ctx, m.topic, 0, record)
	if err == nil {
		m.copied = &through
	}
	return err
}

// resume asks the topic how far it has got, and checks that the store has the same history.
// Asking before each copy notices a recreated topic, and a second daemon that writes to it.
func (m *mirror) resume(ctx context.Context) error {
	position, err := m.topicHead(ctx)
	if err != nil || (m.copied != nil && position == *m.copied) {
		return err
	}
	held, err := m.journal.Holds(position)
	if err != nil {
		return err
	}
	if !held {
		return fmt.Errorf("%w: topic %s has record %d, which this store lacks. If the store is new or an old backup, "+
			"run `backhaul rebuild`; if this is another installation, give it its own kafka.journal_topic",
			store.ErrDiverged, m.topic, position.Seq)
	}
	m.copied, m.bookmarked, m.outboxSeq = &position, bookmark{Waiting: -1}, 0
	return nil
}

func (m *mirror) topicHead(ctx context.Context) (store.Position, error) {
	span, err := m.client.Span(ctx, m.topic, 0)
	if err != nil || span.Start == span.End {
		return store.Position{}, err
	}
	records, _, err := m.client.Fetch(ctx, m.topic, 0, span.End-1, 0)
	if err != nil {
		return store.Position{}, err
	}
	if len(records) > 0 {
		last, header := records[len(records)-1], throughHeader
		if last.Unfinished() {
			header = afterHeader
		}
		if position, ok := parsePosition(last.Header(header)); ok {
			return position, nil
		}
	}
	return store.Position{}, fmt.Errorf("topic %s ends with a record that is no part of a journal", m.topic)
}

func formatPosition(position store.Position) []byte {
	return fmt.Appendf(nil, "%d %s", position.Seq, position.Hash)
}

func parsePosition(text string) (position store.Position, ok bool) {
	var hash []byte
	_, err := fmt.Sscanf(text, "%d %x", &position.Seq, &hash)
	return position, err == nil && copy(position.Hash[:], hash) == len(position.Hash)
}
