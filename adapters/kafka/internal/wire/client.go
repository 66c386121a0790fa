// Package wire reads and writes Kafka records over kafka-go's protocol layer. kafka-go's own Reader
// is not used: it delivers aborted records, jumps silently over lost ones, and can panic on
// compacted topics.
package wire

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"time"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/sasl"
	"github.com/segmentio/kafka-go/sasl/plain"
	"github.com/segmentio/kafka-go/sasl/scram"

	"github.com/backhaul/backhaul/adapters/internal/authority"
)

const (
	clientID       = "backhaul"
	dialTimeout    = 10 * time.Second
	requestTimeout = 30 * time.Second
)

// Access says where the brokers are and how to get in.
type Access struct {
	Brokers []string
	// TLS is implied by any of the three files.
	TLS                       bool
	CAFile, CertFile, KeyFile string
	// Mechanism is empty, "plain", "scram-sha-256" or "scram-sha-512".
	Mechanism, Username, Password string
}

// Client is safe for concurrent use.
type Client struct {
	Log       *slog.Logger
	brokers   []string
	api       *kafkago.Client
	transport *kafkago.Transport
}

// New checks the settings. It does not connect.
func New(access Access, log *slog.Logger) (*Client, error) {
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
	transport := &kafkago.Transport{
		ClientID: clientID, DialTimeout: dialTimeout, MetadataTTL: 3 * time.Second, TLS: secure, SASL: mechanism,
	}
	api := &kafkago.Client{Addr: kafkago.TCP(access.Brokers...), Timeout: requestTimeout, Transport: transport}
	return &Client{Log: log, brokers: access.Brokers, api: api, transport: transport}, nil
}

// Close drops the connections.
func (c *Client) Close() { c.transport.CloseIdleConnections() }

func (a Access) tlsConfig() (*tls.Config, error) {
	if !a.TLS && a.CAFile+a.CertFile+a.KeyFile == "" {
		return nil, nil
	}
	config, err := authority.Trust(a.CAFile)
	if err != nil || a.CertFile+a.KeyFile == "" {
		return config, err
	}
	// Reading the pair at each handshake picks up a renewed certificate.
	config.GetClientCertificate = func(*tls.CertificateRequestInfo) (*tls.Certificate, error) {
		pair, err := tls.LoadX509KeyPair(a.CertFile, a.KeyFile)
		if err != nil {
			return nil, fmt.Errorf("certificate %q with key %q: %w", a.CertFile, a.KeyFile, err)
		}
		return &pair, nil
	}
	_, err = config.GetClientCertificate(nil)
	return config, err
}

func (a Access) mechanism() (sasl.Mechanism, error) {
	algorithm := scram.SHA256
	switch strings.ToLower(a.Mechanism) {
	case "":
		return nil, nil
	case "plain":
		return plain.Mechanism{Username: a.Username, Password: a.Password}, nil
	case "scram-sha-256":
	case "scram-sha-512":
		algorithm = scram.SHA512
	default:
		return nil, fmt.Errorf("unknown mechanism %q: use plain, scram-sha-256 or scram-sha-512", a.Mechanism)
	}
	mechanism, err := scram.Mechanism(algorithm, a.Username, a.Password)
	if err != nil {
		// The library's own message quotes the password.
		return nil, errors.New("the username or password has characters that SCRAM forbids")
	}
	return mechanism, nil
}

// Sleep waits, and reports whether ctx is still live.
func Sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
	case <-time.After(d):
	}
	return ctx.Err() == nil
}

// Backoff paces the retries of one activity, and keeps a long outage from flooding the log.
type Backoff struct {
	Log      *slog.Logger
	Activity string

	delay  time.Duration
	logged time.Time
}

// Failed waits before the next attempt, and reports whether ctx is still live.
func (b *Backoff) Failed(ctx context.Context, err error) bool {
	const shortest, longest, worthLogging = 50 * time.Millisecond, 3 * time.Second, time.Second
	b.delay = min(max(2*b.delay, shortest), longest)
	if ctx.Err() == nil && b.delay >= worthLogging && time.Since(b.logged) > time.Minute {
		b.Log.Warn("cannot "+b.Activity+"; retrying", "error", err)
		b.logged = time.Now()
	}
	return Sleep(ctx, b.delay)
}

// Succeeded ends a run of failures.
func (b *Backoff) Succeeded() {
	if !b.logged.IsZero() {
		b.Log.Info("can " + b.Activity + " again")
	}
	b.delay, b.logged = 0, time.Time{}
}

// Retry repeats attempt until it succeeds or ctx ends; then it returns the last real failure.
func (c *Client) Retry(ctx context.Context, activity string, attempt func() error) error {
	backoff := Backoff{Log: c.Log, Activity: activity}
	var last error
	for {
		err := attempt()
		if err == nil {
			backoff.Succeeded()
			return nil
		}
		if last == nil || ctx.Err() == nil {
			last = err
		}
		if !backoff.Failed(ctx, err) {
			return fmt.Errorf("cannot %s: %w", activity, last)
		}
	}
}
