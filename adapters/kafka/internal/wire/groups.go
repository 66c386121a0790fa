package wire

import (
	"context"
	"errors"
	"fmt"
	"time"

	kafkago "github.com/segmentio/kafka-go"
)

// Join enters a consumer group on one topic.
func (c *Client) Join(group, topic string) (*kafkago.ConsumerGroup, error) {
	return kafkago.NewConsumerGroup(kafkago.ConsumerGroupConfig{
		ID:      group,
		Brokers: c.brokers,
		Topics:  []string{topic},
		Dialer: &kafkago.Dialer{
			ClientID: clientID, Timeout: dialTimeout, TLS: c.transport.TLS, SASLMechanism: c.transport.SASL,
		},
		StartOffset:           kafkago.FirstOffset,
		WatchPartitionChanges: true,
		HeartbeatInterval:     500 * time.Millisecond,
		// The least that brokers allow by default, so that a dead member is soon replaced.
		SessionTimeout:   6 * time.Second,
		RebalanceTimeout: 10 * time.Second,
		JoinGroupBackoff: 500 * time.Millisecond,
	})
}

// Members maps each member of a settled group to its partitions of the topic.
func (c *Client) Members(ctx context.Context, group, topic string) (map[string][]int, error) {
	response, err := c.api.DescribeGroups(ctx, &kafkago.DescribeGroupsRequest{GroupIDs: []string{group}})
	if err != nil {
		return nil, err
	}
	members := map[string][]int{}
	for _, found := range response.Groups {
		if found.Error != nil && !errors.Is(found.Error, kafkago.GroupIdNotFound) {
			return nil, fmt.Errorf("group %s: %w", group, found.Error)
		}
		for _, member := range found.Members {
			for _, assigned := range member.MemberAssignments.Topics {
				if assigned.Topic == topic && len(assigned.Partitions) > 0 {
					members[member.MemberID] = assigned.Partitions
				}
			}
		}
	}
	return members, nil
}

// ShowProgress commits offsets for a group that has no members, which is what lag tools read.
func (c *Client) ShowProgress(ctx context.Context, group string, cursors []Cursor) error {
	topics := map[string][]kafkago.OffsetCommit{}
	for _, cursor := range cursors {
		topics[cursor.Topic] = append(topics[cursor.Topic], kafkago.OffsetCommit{Partition: cursor.Partition, Offset: cursor.Next})
	}
	response, err := c.api.OffsetCommit(ctx, &kafkago.OffsetCommitRequest{GroupID: group, GenerationID: -1, Topics: topics})
	if err != nil {
		return err
	}
	for topic, partitions := range response.Topics {
		for _, partition := range partitions {
			if partition.Error != nil {
				return fmt.Errorf("group %s, %s/%d: %w", group, topic, partition.Partition, partition.Error)
			}
		}
	}
	return nil
}
