package kafka

import (
	"context"
	"fmt"
	"strings"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// Sink is a daemon's Ingest: it stores a batch whole, or returns an error.
type Sink func(context.Context, daemon.Batch) ([]daemon.Receipt, error)

func (l *Link) ingest(ctx context.Context, steps []wire.Fetched, sink Sink) error {
	var batch daemon.Batch
	var gaps []string
	for _, step := range steps {
		if step.Gap != "" {
			gaps = append(gaps, step.Gap)
		}
		for _, record := range step.Records {
			// The time tells apart the records at one offset of a recreated topic.
			origin := fmt.Sprintf("%s/%d@%d (%d)", step.Cursor.Topic, step.Cursor.Partition, record.Offset, record.Time.UnixMilli())
			batch.Inputs = append(batch.Inputs, daemon.Input{Data: structured(record), Origin: origin})
		}
		batch.Offsets = append(batch.Offsets, store.Offset(step.Cursor))
	}
	if batch.Gap = strings.Join(gaps, "; "); batch.Gap != "" {
		l.client.Log.Error("events were lost; plans will be marked as incomplete", "gap", batch.Gap)
	}
	if _, err := sink(ctx, batch); err != nil {
		if ctx.Err() != nil {
			return nil // The next start reads them again, from the stored offsets.
		}
		return fmt.Errorf("store %d events from Kafka: %w", len(batch.Inputs), err)
	}
	l.progress.stored(steps)
	return nil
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
	if attributes == nil || strings.HasPrefix(strings.ToLower(contentType), "application/cloudevents") {
		return record.Value
	}
	if contentType != "" {
		attributes["datacontenttype"] = contentType
	}
	return events.Structured(attributes, record.Value)
}
