package kafka

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/store"
)

// rebuildPatience is how long Rebuild waits for brokers that have stopped answering.
const rebuildPatience = 30 * time.Second

// Rebuild brings a new store, or an old copy of one, up to the end of the journal topic: the same
// records, the Kafka offsets, and the output not yet published. It can be run again if interrupted.
func Rebuild(ctx context.Context, settings Settings, journal *store.Store, log *slog.Logger) error {
	if settings.JournalTopic == "" {
		return errors.New("there is nothing to rebuild from: kafka.journal_topic is empty")
	}
	client, err := wire.New(settings.Access, log, settings.JournalTopic)
	if err != nil {
		return err
	}
	defer client.Close()
	r := rebuilder{journal: journal}
	if err := r.read(ctx, client, settings.JournalTopic); err != nil {
		return fmt.Errorf("rebuild from topic %s: %w", settings.JournalTopic, err)
	}
	return r.finish()
}

type rebuilder struct {
	journal *store.Store
	mark    bookmark
	// last is where the journal stands at the end of the topic.
	last store.Position
}

func (r *rebuilder) read(ctx context.Context, client *wire.Client, topic string) error {
	spans, err := client.Spans(ctx, topic)
	if err != nil {
		return err
	}
	span := spans[0]
	if span.Start == span.End {
		return errors.New("it is empty")
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	stalled := time.AfterFunc(rebuildPatience, func() { stop(errors.New("the brokers stopped answering")) })
	defer stalled.Stop()
	done := false
	client.Follow(ctx, wire.Cursor{Topic: topic, Next: span.Start}, func(step wire.Fetched) bool {
		stalled.Stop()
		for _, record := range step.Records {
			if err := r.apply(record); err != nil {
				stop(fmt.Errorf("offset %d: %w", record.Offset, err))
				return false
			}
		}
		stalled.Reset(rebuildPatience)
		done = step.Cursor.Next >= span.End
		return !done
	})
	if done {
		return nil
	}
	return context.Cause(ctx)
}

func (r *rebuilder) apply(record wire.Record) error {
	if through, ok := parsePosition(record.Header(throughHeader)); ok && through.Seq > r.last.Seq {
		r.last = through
	}
	switch string(record.Key) {
	case segmentKey:
		err := r.journal.Import(record.Value)
		if errors.Is(err, store.ErrNotFound) {
			return fmt.Errorf("%w; the topic no longer has them, so start from a backup that does", err)
		} else if errors.Is(err, store.ErrDiverged) {
			return fmt.Errorf("%w; rebuild into an empty folder", err)
		}
		return err
	case bookmarkKey:
		var mark bookmark
		if err := json.Unmarshal(record.Value, &mark); err != nil {
			return err
		}
		if mark.Outbox == nil {
			mark.Outbox = r.mark.Outbox
		}
		r.mark = mark
		return nil
	}
	return errors.New("the record is no part of a journal")
}

// finish sets the offsets and the outbox, unless the store is ahead of the topic and knows better.
func (r *rebuilder) finish() error {
	tip, err := r.journal.Tip()
	if err != nil {
		return err
	}
	if held, err := r.journal.Holds(r.last); err != nil {
		return err
	} else if !held {
		return fmt.Errorf("the journal topic lacks the records up to %d; start from a backup that has them", r.last.Seq)
	}
	if tip.Head.Seq > r.last.Seq {
		return nil
	}
	waiting := r.mark.Outbox[len(r.mark.Outbox)-min(max(r.mark.Waiting, 0), len(r.mark.Outbox)):]
	if _, err := r.journal.Commit(store.Batch{Offsets: r.mark.Offsets, Outbox: waiting}); err != nil || len(tip.Outbox) == 0 {
		return err
	}
	// What a backup still had to publish has gone out since, or is among the messages just queued.
	return r.journal.Published(tip.Outbox[len(tip.Outbox)-1].Seq)
}
