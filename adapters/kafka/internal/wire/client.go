// Package wire reads and writes Kafka records over kafka-go's protocol layer. kafka-go's own Reader
// is not used: it delivers aborted records, jumps silently over lost ones, and can panic on
// compacted topics.
package wire

import (
	"cmp"
	"errors"
	"fmt"
	"log/slog"
	"time"

	kafkago "github.com/segmentio/kafka-go"
)

const (
	clientID       = "backhaul"
	dialTimeout    = 10 * time.Second
	requestTimeout = 30 * time.Second
	// metadataTTL bounds how long a partition's new leader goes unnoticed. kafka-go also uses it as
	// the timeout of the request, so the request must name our topics and not ask for all.
	metadataTTL = 3 * time.Second
)

// Client is safe for concurrent use.
type Client struct {
	Log         *slog.Logger
	brokers     []string
	compression kafkago.Compression
	api         *kafkago.Client
	transport   *kafkago.Transport
}

// New checks the settings. It does not connect. The client knows only the given topics, or all of
// the cluster's if none is given.
func New(access Access, log *slog.Logger, topics ...string) (*Client, error) {
	if len(access.Brokers) == 0 {
		return nil, errors.New("no Kafka broker is configured: set kafka.brokers")
	}
	secure, err := access.tlsConfig()
	if err != nil {
		return nil, fmt.Errorf("kafka.tls: %w", err)
	}
	mechanism, err := access.mechanism()
	if err != nil {
		return nil, fmt.Errorf("kafka.sasl: %w", err)
	}
	client := &Client{Log: log, brokers: access.Brokers}
	if err := client.compression.UnmarshalText([]byte(cmp.Or(access.Compression, "gzip"))); err != nil {
		return nil, fmt.Errorf("kafka.compression: %w", err)
	}
	client.transport = &kafkago.Transport{
		ClientID: clientID, DialTimeout: dialTimeout, MetadataTTL: metadataTTL, MetadataTopics: topics, TLS: secure, SASL: mechanism,
	}
	client.api = &kafkago.Client{Addr: kafkago.TCP(access.Brokers...), Timeout: requestTimeout, Transport: client.transport}
	return client, nil
}

// Close drops the connections.
func (c *Client) Close() { c.transport.CloseIdleConnections() }
