package kafka

import (
	"fmt"
	"strings"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// Arrival is what was read from Kafka in one go.
type Arrival struct {
	// Events are in the structured JSON mode, and not yet validated.
	Events [][]byte
	// Origins say where each event was found. A record that is read again has the same origin.
	Origins []string
	// Gaps describe records that were lost before they could be read.
	Gaps []string
	// Offsets must be stored in the same transaction as the events.
	Offsets []store.Offset
}

func (l *Link) ingest(steps []wire.Fetched, sink func(Arrival) error) error {
	var arrival Arrival
	for _, step := range steps {
		if step.Gap != "" {
			l.client.Log.Error("events were lost", "gap", step.Gap)
			arrival.Gaps = append(arrival.Gaps, step.Gap)
		}
		for _, record := range step.Records {
			arrival.Events = append(arrival.Events, structured(record))
			// The time tells apart the records at one offset of a recreated topic.
			arrival.Origins = append(arrival.Origins,
				fmt.Sprintf("%s/%d@%d (%d)", step.Cursor.Topic, step.Cursor.Partition, record.Offset, record.Time.UnixMilli()))
		}
		arrival.Offsets = append(arrival.Offsets, store.Offset(step.Cursor))
	}
	if err := sink(arrival); err != nil {
		return fmt.Errorf("store %d events from Kafka: %w", len(arrival.Events), err)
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
