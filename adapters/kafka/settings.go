// Package kafka joins a daemon to Kafka: events in, plans out, a copy of the journal for standbys and
// rebuilds, and search tasks for workers.
package kafka

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/registry"
	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
)

// Access says where the brokers are and how to get in.
type Access = wire.Access

// Settings name the topics and the group.
type Settings struct {
	Access Access
	// Topics are the inputs. Events that came over HTTP are forwarded to the first.
	Topics     []string
	PlansTopic string
	// JournalTopic gets a copy of the journal. Empty means no copy, no standby and no Rebuild.
	JournalTopic             string
	TasksTopic, AnswersTopic string
	// Group is the name under which lag shows. Workers use it with "-workers" added.
	Group        string
	CreateTopics bool
	// RemoteWorkers is the most tasks that may be out at once. Zero means no scale-out.
	RemoteWorkers int
	// TakeoverAfter is how long a leader may be silent before a standby takes over. Zero means 15 seconds.
	// All daemons of one installation need the same value.
	TakeoverAfter time.Duration
	// RegistryURL is that of a Schema Registry, which input in Avro needs.
	RegistryURL, RegistryUsername, RegistryPassword string
}

func (s Settings) workerGroup() string { return s.Group + "-workers" }

func (s Settings) registry() (*registry.Registry, error) {
	if s.RegistryURL == "" {
		return &registry.Registry{}, nil
	}
	client, err := s.Access.HTTPClient()
	if err != nil {
		return nil, err
	}
	return registry.New(client, s.RegistryURL, s.RegistryUsername, s.RegistryPassword)
}

func (s Settings) validate() error {
	if len(s.Topics) == 0 {
		return errors.New("kafka.topics names no topic")
	}
	names := s.topicNames()
	for i, name := range names {
		if slices.Index(names, name) != i {
			return fmt.Errorf("the Kafka topic %q is named twice; each use needs its own", name)
		}
	}
	return nil
}
