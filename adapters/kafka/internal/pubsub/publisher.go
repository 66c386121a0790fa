// Package pubsub is Watermill's Publisher and Subscriber over kafka-go.
package pubsub

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
)

// Metadata travels as record headers, apart from Key.
const (
	// Key is the metadata that becomes the record's key.
	Key = "_kafka_key"
	// uuidHeader is the name that Watermill's own Kafka adapter uses.
	uuidHeader = "_watermill_message_uuid"

	publishLimit = 15 * time.Second
)

var errClosed = errors.New("closed")

// Publisher writes messages, at least once each.
type Publisher struct {
	Client *wire.Client
	closed atomic.Bool
}

// Publish returns once the brokers hold the messages. The first one's context can cut it short.
func (p *Publisher) Publish(topic string, messages ...*message.Message) error {
	if p.closed.Load() {
		return errClosed
	}
	if len(messages) == 0 {
		return nil
	}
	records := make([]wire.Record, len(messages))
	for i, msg := range messages {
		records[i] = ToRecord(msg)
	}
	ctx, cancel := context.WithTimeout(messages[0].Context(), publishLimit)
	defer cancel()
	return p.Client.Retry(ctx, "publish to "+topic, func() error {
		return p.Client.Write(ctx, topic, wire.ByKey, records...)
	})
}

// Close refuses further messages. The client stays open.
func (p *Publisher) Close() error {
	p.closed.Store(true)
	return nil
}

// ToRecord is a message as it is written to Kafka.
func ToRecord(msg *message.Message) wire.Record {
	record := wire.Record{Value: msg.Payload}
	if msg.UUID != "" {
		record.Headers = append(record.Headers, wire.Header{Key: uuidHeader, Value: []byte(msg.UUID)})
	}
	for key, value := range msg.Metadata {
		if key == Key {
			record.Key = []byte(value)
		} else {
			record.Headers = append(record.Headers, wire.Header{Key: key, Value: []byte(value)})
		}
	}
	return record
}

func toMessage(record wire.Record) *message.Message {
	msg := message.NewMessage(record.Header(uuidHeader), record.Value)
	for _, header := range record.Headers {
		if header.Key != uuidHeader {
			msg.Metadata.Set(header.Key, string(header.Value))
		}
	}
	if record.Key != nil {
		msg.Metadata.Set(Key, string(record.Key))
	}
	return msg
}
