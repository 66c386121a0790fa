package kafka

import (
	"testing"

	"github.com/ThreeDotsLabs/watermill/message"
	"github.com/ThreeDotsLabs/watermill/pubsub/tests"

	"github.com/backhaul/backhaul/adapters/kafka/internal/pubsub"
	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/internal/kafkatest"
)

// creating makes the topics that the suite asks for.
type creating struct {
	*pubsub.Subscriber
	t *testing.T
}

func (c creating) SubscribeInitialize(topic string) error {
	return c.Client.Create(c.t.Context(), wire.Topic{Name: topic, Partitions: 1})
}

// TestWatermillSuite runs all of tests.TestPubSub but its TestReconnect, which wants a command that
// restarts the broker and no repeats after it. TestBrokerOutageLosesNothing covers that ground.
func TestWatermillSuite(t *testing.T) {
	inGroup := func(t *testing.T, group string) (message.Publisher, message.Subscriber) {
		client, err := wire.New(Access{Brokers: []string{cluster.Address(t)}}, logger(t))
		check(t, err)
		subscriber := &pubsub.Subscriber{Client: client, Group: group}
		t.Cleanup(func() {
			check(t, subscriber.Close())
			client.Close()
		})
		return &pubsub.Publisher{Client: client}, creating{subscriber, t}
	}
	type suiteTest func(*testing.T, tests.TestContext, tests.PubSubConstructor)
	for name, test := range map[string]suiteTest{
		"PublishSubscribe": tests.TestPublishSubscribe, "ConcurrentSubscribe": tests.TestConcurrentSubscribe,
		"MultipleTopics": tests.TestConcurrentSubscribeMultipleTopics, "ResendOnError": tests.TestResendOnError,
		"NoAck": tests.TestNoAck, "ContinueAfterClose": tests.TestContinueAfterSubscribeClose,
		"ConcurrentClose": tests.TestConcurrentClose, "ContinueAfterErrors": tests.TestContinueAfterErrors,
		"InOrder": tests.TestPublishSubscribeInOrder, "PublisherClose": tests.TestPublisherClose,
		"Topic": tests.TestTopic, "MessageCtx": tests.TestMessageCtx, "SubscribeCtx": tests.TestSubscribeCtx,
		"OldMessages": func(t *testing.T, c tests.TestContext, _ tests.PubSubConstructor) {
			tests.TestNewSubscriberReceivesOldMessages(t, c, func(t *testing.T) (message.Publisher, message.Subscriber) { return inGroup(t, "") })
		},
		"ConsumerGroups": func(t *testing.T, c tests.TestContext, _ tests.PubSubConstructor) {
			tests.TestConsumerGroups(t, c, inGroup)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			group := kafkatest.Name("suite")
			test(t, tests.TestContext{TestID: tests.NewTestID(), Features: tests.Features{
				ConsumerGroups: true, GuaranteedOrder: true, Persistent: true, NewSubscriberReceivesOldMessages: true, ForceShort: true,
			}}, func(t *testing.T) (message.Publisher, message.Subscriber) { return inGroup(t, group) })
		})
	}
}
