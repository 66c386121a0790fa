package kafka

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/pubsub"
	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/internal/kafkatest"
	"github.com/backhaul/backhaul/internal/localkafka"
	"github.com/backhaul/backhaul/internal/testkit"
)

const password = "a-test-password"

var listeners = map[string][]string{}

// addSecureListeners gives the broker one self-signed certificate, which clients present too.
func addSecureListeners(broker *localkafka.Broker) error {
	for name, protocol := range map[string]string{"TLS": "SSL", "MUTUAL": "SSL", "SASL": "SASL_SSL"} {
		port, err := localkafka.FreePort()
		if err != nil {
			return err
		}
		listeners[name] = []string{fmt.Sprintf("127.0.0.1:%d", port)}
		broker.Listeners = append(broker.Listeners, name+"://"+listeners[name][0])
		broker.Protocols = append(broker.Protocols, name+":"+protocol)
	}
	const modules = "org.apache.kafka.common.security."
	broker.Properties = []string{
		"ssl.keystore.type=PEM", "ssl.keystore.location=" + filepath.Join(broker.Dir, "pair.pem"),
		"ssl.truststore.type=PEM", "ssl.truststore.location=" + filepath.Join(broker.Dir, "ca.pem"),
		"listener.name.mutual.ssl.client.auth=required",
		"listener.name.sasl.sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512,OAUTHBEARER",
		`listener.name.sasl.plain.sasl.jaas.config=` + modules + `plain.PlainLoginModule required user_planner="` + password +
			`" user_Daemon="` + password + `" user_Worker="` + password + `";`,
		// The users Daemon and Worker have only the rights that a test gives them.
		"authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer", "super.users=User:ANONYMOUS;User:planner;User:CN=test",
		"listener.name.sasl.scram-sha-256.sasl.jaas.config=" + modules + "scram.ScramLoginModule required;",
		"listener.name.sasl.scram-sha-512.sasl.jaas.config=" + modules + "scram.ScramLoginModule required;",
		"log.cleaner.backoff.ms=500",
	}
	for _, bits := range []int{256, 512} {
		broker.FormatArgs = append(broker.FormatArgs, "--add-scram", fmt.Sprintf("SCRAM-SHA-%d=[name=planner,password=%s]", bits, password))
	}
	return errors.Join(acceptOAuth(broker), testkit.WriteCertificate(filepath.Join(broker.Dir, "ca.pem"), filepath.Join(broker.Dir, "pair.pem")))
}

func TestSecureConnectionsWriteReadAndJoinGroups(t *testing.T) {
	t.Parallel()
	dir := cluster.Apache(t).Dir
	ca, pair := filepath.Join(dir, "ca.pem"), filepath.Join(dir, "pair.pem")
	ways := map[string]Access{
		"tls":    {Brokers: listeners["TLS"], CAFile: ca},
		"mutual": {Brokers: listeners["MUTUAL"], CAFile: ca, CertFile: pair, KeyFile: pair},
	}
	for _, mechanism := range []string{"plain", "scram-sha-256", "scram-sha-512"} {
		ways[mechanism] = Access{Brokers: listeners["SASL"], CAFile: ca, Mechanism: mechanism, Username: "planner", Password: password}
	}
	ways["oauth"] = newOAuthServer(t, time.Hour).access(t)
	topic := kafkatest.Name("secure")
	cluster.CreateTopic(t, topic, 1)
	for name, access := range ways {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
			defer cancel()
			client, err := wire.New(access, logger(t))
			check(t, err)
			defer client.Close()
			eventually(t, func() error { return client.Write(ctx, topic, 0, wire.Record{Value: []byte(name)}) })
			subscriber := &pubsub.Subscriber{Client: client, Group: topic + name}
			defer subscriber.Close()
			messages, err := subscriber.Subscribe(ctx, topic)
			check(t, err)
			for msg := range messages {
				if msg.Ack(); string(msg.Payload) == name {
					return
				}
			}
			t.Fatal("the record did not come back")
		})
	}
}

func TestWrongSecuritySettingsAreExplained(t *testing.T) {
	t.Parallel()
	ca := filepath.Join(cluster.Apache(t).Dir, "ca.pem")
	const mistyped = "mistyped\u0007"
	for mention, access := range map[string]Access{
		"unknown authority":     {Brokers: listeners["TLS"], TLS: true},
		"Authentication":        {Brokers: listeners["SASL"], CAFile: ca, Mechanism: "plain", Username: "planner", Password: mistyped},
		"SCRAM forbids":         {Brokers: listeners["SASL"], Mechanism: "scram-sha-256", Username: "planner", Password: mistyped},
		"unknown mechanism":     {Brokers: listeners["SASL"], Mechanism: "kerberos"},
		"missing.pem":           {Brokers: listeners["TLS"], CAFile: "missing.pem"},
		`with key "absent.key"`: {Brokers: listeners["MUTUAL"], CertFile: ca, KeyFile: "absent.key"},
	} {
		client, err := wire.New(access, logger(t))
		if err == nil {
			_, err = client.Partitions(t.Context(), "any")
			client.Close()
		}
		if err == nil || !strings.Contains(err.Error(), mention) || strings.Contains(err.Error(), "mistyped") {
			t.Errorf("got %v, want a mention of %q and none of the password", err, mention)
		}
	}
}
