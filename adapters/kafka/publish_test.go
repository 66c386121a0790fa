package kafka

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/twmb/franz-go/pkg/kerr"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"
	"github.com/twmb/franz-go/pkg/kmsg"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/store"
)

// relayOnce publishes the first messages of the outbox, as the daemon does.
func (r *rig) relayOnce(count int) error {
	messages := must.Get(r.store.Outbox(count))
	if len(messages) == 0 {
		return nil
	}
	if err := r.Publish(r.t.Context(), messages); err != nil {
		return err
	}
	return r.store.Published(messages[len(messages)-1].Seq)
}

// published reads the plans topic up to a value.
func (r *rig) published(last string) (values []string) {
	cluster.Consume(r.t, r.settings.PlansTopic, func(record *kgo.Record) bool {
		values = append(values, string(record.Value))
		return string(record.Value) != last
	})
	return values
}

func TestAnEventWithNoSubjectIsForwardedToACompactedTopic(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	cluster.CreateTopic(t, r.input(), 2, "cleanup.policy", "compact")
	r.start()
	must.Get(r.store.Commit(store.Batch{Outbox: []store.Message{{Topic: daemon.TopicEvents, Data: []byte("over HTTP")}}}))
	eventually(t, func() error { return r.relayOnce(10) })
	r.expect("over HTTP")
}

func TestAFailingInputTopicHoldsUpNoPlan(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	cluster.CreateTopic(t, r.settings.PlansTopic, 1)
	r.start()
	r.queue(daemon.TopicEvents, "a", "b", "c")
	r.queue(daemon.TopicPlans, "first")
	r.queue(daemon.TopicEvents, "d")
	r.queue(daemon.TopicPlans, "second")
	for range 3 {
		check(t, r.relayOnce(2))
	}
	if got := r.published("second"); !slices.Equal(got, []string{"first", "second"}) {
		t.Fatalf("published %q", got)
	}
	cluster.CreateTopic(t, r.input(), 1)
	eventually(t, func() error { return r.relayOnce(10) })
	r.expect("a", "b", "c", "d")
}

func TestARefusedMessageIsDroppedAndCounted(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	cluster.CreateTopic(t, r.settings.PlansTopic, 1, "max.message.bytes", "2000")
	r.start()
	// A value can be cut into parts, but a key cannot.
	must.Get(r.store.Commit(store.Batch{Outbox: []store.Message{
		{Key: "k", Data: []byte("before")}, {Key: noise(5000), Data: []byte("refused")}, {Key: "k", Data: []byte("after")},
	}}))
	check(t, r.relayOnce(10))
	if got := slices.Compact(r.published("after")); !slices.Equal(got, []string{"before", "after"}) || r.Refused() != 1 {
		t.Fatalf("published %q, and counted %d as refused", got, r.Refused())
	}
}

func TestOutputHasTheConfiguredCompression(t *testing.T) {
	t.Parallel()
	for name, codec := range map[string]uint8{"none": 0, "": 1, "snappy": 2, "lz4": 3, "zstd": 4} {
		r := newRig(t)
		r.settings.Access.Compression = name
		cluster.CreateTopic(t, r.settings.PlansTopic, 1)
		r.start()
		check(t, r.Publish(t.Context(), r.queue(daemon.TopicPlans, "plan")))
		cluster.Consume(t, r.settings.PlansTopic, func(record *kgo.Record) bool {
			if got := record.Attrs.CompressionType(); got != codec || string(record.Value) != "plan" {
				t.Errorf("compression %q gave %q with codec %d", name, record.Value, got)
			}
			return false
		})
		r.stop()
	}
}

func TestAStrictClusterGetsAllTopicsAndIsAskedOnlyForThem(t *testing.T) {
	t.Parallel()
	strict := must.Get(kfake.NewCluster(kfake.NumBrokers(1)))
	t.Cleanup(strict.Close)
	var askedForAll atomic.Bool
	strict.ControlKey(kmsg.Metadata.Int16(), func(request kmsg.Request) (kmsg.Response, error, bool) {
		if request.(*kmsg.MetadataRequest).Topics == nil {
			askedForAll.Store(true)
		}
		return nil, nil, false
	})
	strict.ControlKey(kmsg.CreateTopics.Int16(), func(request kmsg.Request) (kmsg.Response, error, bool) {
		strict.KeepControl()
		refusal, refused := request.ResponseKind().(*kmsg.CreateTopicsResponse), false
		for _, topic := range request.(*kmsg.CreateTopicsRequest).Topics {
			refusal.Topics = append(refusal.Topics, kmsg.CreateTopicsResponseTopic{Topic: topic.Topic, ErrorCode: kerr.PolicyViolation.Code})
			refused = refused || slices.ContainsFunc(topic.Configs, func(c kmsg.CreateTopicsRequestTopicConfig) bool { return c.Name == "segment.bytes" })
		}
		return refusal, nil, refused
	})
	settings := Settings{
		Access: Access{Brokers: strict.ListenAddrs()}, Topics: []string{"in"}, PlansTopic: "out", TasksTopic: "tasks", AnswersTopic: "answers",
		Group: "strict", CreateTopics: true, RemoteWorkers: 2,
	}
	r := &rig{t: t, store: newStore(t), settings: settings}
	r.start()
	eventually(t, func() (err error) {
		for _, topic := range settings.topicNames() {
			if _, failure := r.client.Partitions(context.Background(), topic); failure != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", topic, failure))
			}
		}
		return err
	})
	if askedForAll.Load() {
		t.Error("the daemon asked for the metadata of all topics")
	}
}
