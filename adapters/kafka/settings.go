// Package kafka joins a daemon to Kafka: events in, plans out, a copy of the journal to rebuild from,
// and search tasks for workers.
package kafka

import (
	"fmt"
	"slices"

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
	// JournalTopic gets a copy of the journal. Empty means no copy, and no Rebuild.
	JournalTopic             string
	TasksTopic, AnswersTopic string
	// Group is the name under which lag shows. Workers use it with "-workers" added.
	Group        string
	CreateTopics bool
	// RemoteWorkers is the most tasks that may be out at once. Zero means no scale-out.
	RemoteWorkers int
}

func (s Settings) workerGroup() string { return s.Group + "-workers" }

func (s Settings) topics() (topics []wire.Topic) {
	const inputPartitions = 4
	for _, name := range s.Topics {
		topics = append(topics, wire.Topic{Name: name, Partitions: inputPartitions})
	}
	// One partition keeps plans in order among themselves.
	topics = append(topics, wire.Topic{Name: s.PlansTopic, Partitions: 1})
	if s.JournalTopic != "" {
		forever := map[string]string{"cleanup.policy": "delete", "retention.ms": "-1", "retention.bytes": "-1"}
		topics = append(topics, wire.Topic{Name: s.JournalTopic, Partitions: 1, Configs: forever})
	}
	if s.RemoteWorkers > 0 {
		brief := map[string]string{"retention.ms": "120000", "segment.bytes": "33554432", "max.message.bytes": "16777216"}
		topics = append(topics, wire.Topic{Name: s.TasksTopic, Partitions: s.RemoteWorkers, Configs: brief},
			wire.Topic{Name: s.AnswersTopic, Partitions: 1, Configs: brief})
	}
	return topics
}

func (s Settings) validate() error {
	if len(s.Topics) == 0 {
		return fmt.Errorf("kafka.topics names no topic")
	}
	var names []string
	for _, topic := range s.topics() {
		if slices.Contains(names, topic.Name) {
			return fmt.Errorf("the Kafka topic %q is named twice; each use needs its own", topic.Name)
		}
		names = append(names, topic.Name)
	}
	return nil
}
