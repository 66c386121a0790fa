package wire

import (
	"context"
	"errors"
	"fmt"
	"slices"

	kafkago "github.com/segmentio/kafka-go"
)

// Errors to test for with errors.Is.
var (
	ErrNoTopic   error = kafkago.UnknownTopicOrPartition
	ErrForbidden error = kafkago.TopicAuthorizationFailed
)

// Span is the readable part of a partition. End stops short of any open transaction.
type Span struct{ Start, End int64 }

// Partitions counts a topic's partitions, as of a few seconds ago at most.
func (c *Client) Partitions(ctx context.Context, topic string) (int, error) {
	response, err := c.api.Metadata(ctx, &kafkago.MetadataRequest{Topics: []string{topic}})
	if err != nil {
		return 0, err
	}
	for _, found := range response.Topics {
		if found.Error != nil {
			return 0, fmt.Errorf("topic %s: %w", topic, found.Error)
		}
		if len(found.Partitions) > 0 {
			return len(found.Partitions), nil
		}
	}
	return 0, fmt.Errorf("topic %s: %w", topic, ErrNoTopic)
}

// Spans gives the span of each of a topic's partitions.
func (c *Client) Spans(ctx context.Context, topic string) ([]Span, error) {
	return c.spans(ctx, topic, kafkago.ReadCommitted)
}

// WrittenSpans is Spans with the records that an open transaction holds back.
func (c *Client) WrittenSpans(ctx context.Context, topic string) ([]Span, error) {
	return c.spans(ctx, topic, kafkago.ReadUncommitted)
}

func (c *Client) spans(ctx context.Context, topic string, level kafkago.IsolationLevel) ([]Span, error) {
	count, err := c.Partitions(ctx, topic)
	if err != nil {
		return nil, err
	}
	spans := make([]Span, count)
	for partition := range spans {
		if spans[partition], err = c.span(ctx, topic, partition, level); err != nil {
			return nil, err
		}
	}
	return spans, nil
}

// Span asks the partition's leader.
func (c *Client) Span(ctx context.Context, topic string, partition int) (Span, error) {
	return c.span(ctx, topic, partition, kafkago.ReadCommitted)
}

func (c *Client) span(ctx context.Context, topic string, partition int, level kafkago.IsolationLevel) (Span, error) {
	response, err := c.api.ListOffsets(ctx, &kafkago.ListOffsetsRequest{
		Topics:         map[string][]kafkago.OffsetRequest{topic: {kafkago.FirstOffsetOf(partition), kafkago.LastOffsetOf(partition)}},
		IsolationLevel: level,
	})
	if err != nil {
		return Span{}, err
	}
	for _, found := range response.Topics[topic] {
		if found.Error != nil {
			return Span{}, fmt.Errorf("%s/%d: %w", topic, partition, found.Error)
		}
		if found.FirstOffset >= 0 && found.LastOffset >= 0 {
			return Span{found.FirstOffset, found.LastOffset}, nil
		}
	}
	return Span{}, fmt.Errorf("%s/%d: the broker gave no offsets", topic, partition)
}

// Topic describes a topic to create. Replication is the cluster's default.
type Topic struct {
	Name       string
	Partitions int
	Configs    map[string]string
	// ConfigsOptional creates the topic with the cluster's defaults if the cluster refuses the Configs.
	ConfigsOptional bool
}

// Create adds the topics that are missing, and leaves the others as they are.
func (c *Client) Create(ctx context.Context, topics ...Topic) error {
	missing := slices.DeleteFunc(slices.Clone(topics), func(topic Topic) bool {
		_, err := c.Partitions(ctx, topic.Name)
		return err == nil
	})
	if len(missing) == 0 {
		return nil
	}
	response, err := c.api.CreateTopics(ctx, creationRequest(missing))
	if err != nil {
		return err
	}
	for _, topic := range missing {
		switch failure := response.Errors[topic.Name]; {
		case failure == nil || errors.Is(failure, kafkago.TopicAlreadyExists):
		case topic.ConfigsOptional && (errors.Is(failure, kafkago.PolicyViolation) || errors.Is(failure, kafkago.InvalidConfiguration)):
			err = errors.Join(err, c.Create(ctx, Topic{Name: topic.Name, Partitions: topic.Partitions}))
		default:
			err = errors.Join(err, fmt.Errorf("topic %s: %w", topic.Name, failure))
		}
	}
	return err
}

func creationRequest(topics []Topic) *kafkago.CreateTopicsRequest {
	request := &kafkago.CreateTopicsRequest{}
	for _, topic := range topics {
		config := kafkago.TopicConfig{Topic: topic.Name, NumPartitions: topic.Partitions, ReplicationFactor: -1}
		for name, value := range topic.Configs {
			config.ConfigEntries = append(config.ConfigEntries, kafkago.ConfigEntry{ConfigName: name, ConfigValue: value})
		}
		request.Topics = append(request.Topics, config)
	}
	return request
}

// Configs gives a topic's settings in force.
func (c *Client) Configs(ctx context.Context, topic string) (map[string]string, error) {
	response, err := c.api.DescribeConfigs(ctx, &kafkago.DescribeConfigsRequest{
		Resources: []kafkago.DescribeConfigRequestResource{{ResourceType: kafkago.ResourceTypeTopic, ResourceName: topic}},
	})
	if err != nil {
		return nil, err
	}
	configs := map[string]string{}
	for _, resource := range response.Resources {
		if resource.Error != nil {
			return nil, fmt.Errorf("topic %s: %w", topic, resource.Error)
		}
		for _, entry := range resource.ConfigEntries {
			configs[entry.ConfigName] = entry.ConfigValue
		}
	}
	return configs, nil
}
