package kafka

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ThreeDotsLabs/watermill/message"

	"github.com/backhaul/backhaul/adapters/kafka/internal/pubsub"
	"github.com/backhaul/backhaul/adapters/kafka/internal/registry"
	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// Sink is a daemon's Ingest: it stores a batch whole, or returns an error.
type Sink func(context.Context, daemon.Batch) ([]daemon.Receipt, error)

func (l *Link) consume(ctx context.Context, sink Sink) error {
	offsets, err := l.journal.Offsets()
	if err != nil {
		return err
	}
	var from []wire.Cursor
	for _, offset := range offsets {
		from = append(from, wire.Cursor(offset))
	}
	defer l.progress.forget()
	return runHandlers(ctx, l.client.Log, func(router *message.Router) {
		for _, topic := range l.settings.Topics {
			subscriber := &pubsub.BatchSubscriber{Client: l.client, From: from}
			router.AddConsumerHandler("ingest "+topic, topic, subscriber, func(msg *message.Message) error {
				return l.ingest(msg.Context(), pubsub.Batch(msg), sink)
			})
		}
	})
}

func (l *Link) ingest(ctx context.Context, steps []wire.Fetched, sink Sink) error {
	batch, err := l.batchOf(ctx, steps)
	if err == nil {
		if batch.Gap != "" {
			l.client.Log.Error("events were lost; plans will be marked as incomplete", "gap", batch.Gap)
		}
		_, err = sink(ctx, batch)
	}
	switch {
	case err == nil:
		l.progress.stored(steps)
	case ctx.Err() == nil:
		return fmt.Errorf("store events from Kafka: %w", err)
	}
	return nil // After a shutdown, the next start reads on from the stored offsets.
}

func (l *Link) batchOf(ctx context.Context, steps []wire.Fetched) (batch daemon.Batch, err error) {
	var gaps []string
	for _, step := range steps {
		if step.Gap != "" {
			gaps = append(gaps, step.Gap)
		}
		for _, record := range step.Records {
			input, err := l.inputOf(ctx, record)
			if err != nil {
				return batch, err
			}
			// The time tells apart the records at one offset of a recreated topic.
			input.Origin = fmt.Sprintf("%s/%d@%d (%d)", step.Cursor.Topic, step.Cursor.Partition, record.Offset, record.Time.UnixMilli())
			batch.Inputs = append(batch.Inputs, input)
		}
		batch.Offsets = append(batch.Offsets, store.Offset(step.Cursor))
	}
	batch.Gap = strings.Join(gaps, "; ")
	return batch, nil
}

// inputOf fails only while the Schema Registry cannot be asked. A bad record is an input with a fault.
func (l *Link) inputOf(ctx context.Context, record wire.Record) (daemon.Input, error) {
	value, framed, err := l.schemas.JSON(ctx, record)
	if fault, unreadable := errors.AsType[registry.Fault](err); unreadable {
		return daemon.Input{Data: structured(record), Fault: fault.Error()}, nil
	} else if err != nil {
		return daemon.Input{}, err
	}
	if framed {
		record = asJSON(record, value)
	}
	return daemon.Input{Data: structured(record)}, nil
}

// asJSON replaces a record's value, and drops a media type that described the old value's encoding.
func asJSON(record wire.Record, value []byte) wire.Record {
	record.Value = value
	record.Headers = slices.DeleteFunc(slices.Clone(record.Headers), func(header wire.Header) bool {
		key := strings.ToLower(header.Key)
		return key == "ce_datacontenttype" || key == "content-type" && !isStructured(string(header.Value))
	})
	return record
}

func isStructured(contentType string) bool {
	return strings.HasPrefix(strings.ToLower(contentType), "application/cloudevents")
}

// structured takes a CloudEvent in either of Kafka's content modes.
func structured(record wire.Record) []byte {
	var attributes map[string]string
	contentType := ""
	for _, header := range record.Headers {
		key := strings.ToLower(header.Key)
		if key == "content-type" {
			contentType = string(header.Value)
		} else if strings.HasPrefix(key, "ce_") || strings.HasPrefix(key, "ce-") {
			if attributes == nil {
				attributes = map[string]string{}
			}
			attributes[key[len("ce_"):]] = string(header.Value)
		}
	}
	if attributes == nil || isStructured(contentType) {
		return record.Value
	}
	if contentType != "" {
		attributes["datacontenttype"] = contentType
	}
	return events.Structured(attributes, record.Value)
}
