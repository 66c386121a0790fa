package kafka

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
)

var (
	uncompacted = map[string]string{"cleanup.policy": "delete"}
	keptForEver = map[string]string{"cleanup.policy": "delete", "retention.ms": "-1", "retention.bytes": "-1"}
	// Small segments let old tasks be deleted during a run. Confluent Cloud allows none under 50 MiB.
	keptBriefly = map[string]string{"retention.ms": "120000", "segment.bytes": "67108864"}
)

// durableTopics lose data unless they have their Configs.
func (s Settings) durableTopics() (topics []wire.Topic) {
	const inputPartitions = 4
	for _, name := range s.Topics {
		topics = append(topics, wire.Topic{Name: name, Partitions: inputPartitions, Configs: uncompacted})
	}
	// One partition keeps plans in order among themselves.
	topics = append(topics, wire.Topic{Name: s.PlansTopic, Partitions: 1, Configs: uncompacted})
	if s.JournalTopic != "" {
		topics = append(topics, wire.Topic{Name: s.JournalTopic, Partitions: 1, Configs: keptForEver})
	}
	return topics
}

func (s Settings) topics() []wire.Topic {
	if s.RemoteWorkers == 0 {
		return s.durableTopics()
	}
	return append(s.durableTopics(),
		wire.Topic{Name: s.TasksTopic, Partitions: s.RemoteWorkers, Configs: keptBriefly, ConfigsOptional: true},
		wire.Topic{Name: s.AnswersTopic, Partitions: 1, Configs: keptBriefly, ConfigsOptional: true})
}

func (s Settings) topicNames() (names []string) {
	for _, topic := range s.topics() {
		names = append(names, topic.Name)
	}
	return names
}

// prepareTopics creates the missing ones if it may, and warns of any that would drop records.
func (l *Link) prepareTopics(ctx context.Context) {
	if l.settings.CreateTopics {
		_ = l.client.Retry(ctx, "create topics", func() error { return l.client.Create(ctx, l.settings.topics()...) })
	}
	for _, topic := range l.settings.durableTopics() {
		if _, err := l.client.AwaitTopic(ctx, topic.Name); err != nil {
			return
		}
		if risks := l.risks(ctx, topic); len(risks) > 0 {
			l.client.Log.Warn("this topic may drop records that are still needed", "topic", topic.Name, "settings", risks)
		}
	}
}

func (l *Link) risks(ctx context.Context, topic wire.Topic) (risks []string) {
	configs, err := l.client.Configs(ctx, topic.Name)
	if err != nil {
		return nil // Reading a topic's settings takes a right that the daemon can do without.
	}
	for _, name := range slices.Sorted(maps.Keys(topic.Configs)) {
		if value, known := configs[name]; known && value != topic.Configs[name] {
			risks = append(risks, fmt.Sprintf("%s is %s, not %s", name, value, topic.Configs[name]))
		}
	}
	return risks
}
