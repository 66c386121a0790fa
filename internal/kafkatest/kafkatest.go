// Package kafkatest gives tests a broker on loopback, and a second, independent client for it.
package kafkatest

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/backhaul/backhaul/internal/localkafka"
	"github.com/backhaul/backhaul/internal/testkit"
)

// Cluster is shared by a package's tests. It starts on first use; TestMain calls Stop.
type Cluster struct {
	// Configure may add listeners before Apache Kafka starts.
	Configure func(*localkafka.Broker) error
	// Size is the number of Apache Kafka brokers. Zero means one.
	Size int
	// Paths is the number of network paths that a test can cut.
	Paths int

	once    sync.Once
	err     error
	address string
	apache  []*localkafka.Broker
	paths   []*Path
	fake    *kfake.Cluster
}

// Address is where plain-text clients connect.
func (c *Cluster) Address(t testing.TB) string {
	t.Helper()
	c.once.Do(func() { c.err = c.start() })
	testkit.Check(t, c.err)
	return c.address
}

// Apache returns the first broker, or skips a test that kfake cannot stand in for.
func (c *Cluster) Apache(t testing.TB) *localkafka.Broker {
	t.Helper()
	return c.Brokers(t)[0]
}

// Path returns one of the network paths, and mends it when the test ends.
func (c *Cluster) Path(t testing.TB, index int) *Path {
	t.Helper()
	c.Brokers(t)
	t.Cleanup(c.paths[index].Mend)
	return c.paths[index]
}

// Brokers returns all brokers, or skips a test that kfake cannot stand in for.
func (c *Cluster) Brokers(t testing.TB) []*localkafka.Broker {
	t.Helper()
	c.Address(t)
	if c.apache == nil {
		t.Skip("needs Apache Kafka: install Java 17 and Maven, then run `make kafka-jars`")
	}
	return c.apache
}

func (c *Cluster) start() error {
	jars := testkit.InRepository(".cache", "kafka")
	_, noJars := os.Stat(filepath.Join(jars, ".fetched"))
	_, noJava := exec.LookPath("java")
	missing := errors.Join(noJars, noJava)
	if missing == nil {
		return c.startApache(jars)
	}
	if testkit.Strict() {
		return fmt.Errorf("BACKHAUL_STRICT requires Apache Kafka (`make kafka-jars`): %w", missing)
	}
	fmt.Fprintln(os.Stderr, "Apache Kafka is not there (`make kafka-jars`): using kfake")
	fake, err := kfake.NewCluster(kfake.NumBrokers(1))
	if err == nil {
		c.fake, c.address = fake, fake.ListenAddrs()[0]
	}
	return err
}

func (c *Cluster) startApache(jars string) error {
	for range c.Paths {
		c.paths = append(c.paths, &Path{})
	}
	for range cmp.Or(c.Size, 1) {
		broker := &localkafka.Broker{Jars: jars}
		c.apache = append(c.apache, broker)
		if err := c.prepare(broker); err != nil {
			return err
		}
	}
	if err := localkafka.Join(c.apache...); err != nil {
		return err
	}
	var starting sync.WaitGroup
	failures := make([]error, len(c.apache))
	for i, broker := range c.apache {
		starting.Go(func() { failures[i] = broker.Start(context.Background()) })
	}
	starting.Wait()
	c.address = c.apache[0].Address()
	return errors.Join(failures...)
}

func (c *Cluster) prepare(broker *localkafka.Broker) (err error) {
	if broker.Port, err = localkafka.FreePort(); err != nil {
		return err
	}
	if broker.Dir, err = os.MkdirTemp("", "backhaul-kafka-"); err != nil {
		return err
	}
	for i, path := range c.paths {
		if err := path.connect(fmt.Sprint("PATH", i), broker); err != nil {
			return err
		}
	}
	if c.Configure == nil {
		return nil
	}
	return c.Configure(broker)
}

// Stop ends the brokers, if they were started, and removes their data.
func (c *Cluster) Stop() {
	if c.fake != nil {
		c.fake.Close()
	}
	for _, path := range c.paths {
		path.close()
	}
	for _, broker := range c.apache {
		broker.Kill()
		_ = os.RemoveAll(broker.Dir)
	}
}

// Client is a franz-go client that lasts as long as the test.
func (c *Cluster) Client(t testing.TB, options ...kgo.Opt) *kgo.Client {
	t.Helper()
	client, err := kgo.NewClient(append([]kgo.Opt{
		kgo.SeedBrokers(c.addresses(t)...), kgo.MetadataMinAge(100 * time.Millisecond), kgo.DisableClientMetrics(),
	}, options...)...)
	testkit.Check(t, err)
	t.Cleanup(client.Close)
	return client
}

func (c *Cluster) addresses(t testing.TB) []string {
	addresses := []string{c.Address(t)}
	for _, broker := range c.apache[min(1, len(c.apache)):] {
		addresses = append(addresses, broker.Address())
	}
	return addresses
}

// Admin manages topics and groups.
func (c *Cluster) Admin(t testing.TB) *kadm.Client { return kadm.NewClient(c.Client(t)) }

// CreateTopic takes its configs as names and values in turn. It waits out a deletion in progress.
func (c *Cluster) CreateTopic(t testing.TB, name string, partitions int32, configs ...string) {
	t.Helper()
	values := map[string]*string{}
	for i := 0; i < len(configs); i += 2 {
		values[configs[i]] = &configs[i+1]
	}
	admin := c.Admin(t)
	testkit.Eventually(t, func() error {
		_, err := admin.CreateTopic(t.Context(), partitions, -1, values, name)
		return err
	})
	// The controller answers before the broker has caught up with it.
	testkit.Eventually(t, func() error {
		ends, err := admin.ListEndOffsets(t.Context(), name)
		if end, ok := ends.Lookup(name, 0); err == nil && (!ok || end.Err != nil || end.Offset != 0) {
			return fmt.Errorf("%s is not yet a new, empty topic", name)
		}
		return err
	})
}

// Produce writes records and waits for the broker to take them.
func Produce(t testing.TB, client *kgo.Client, records ...*kgo.Record) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	defer cancel()
	testkit.Check(t, client.ProduceSync(ctx, records...).FirstErr())
}

// Consume reads a topic from its start until visit returns false.
func (c *Cluster) Consume(t testing.TB, topic string, visit func(*kgo.Record) bool) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	defer cancel()
	client := c.Client(t, kgo.ConsumeTopics(topic), kgo.FetchMaxWait(500*time.Millisecond))
	defer client.Close()
	for ctx.Err() == nil {
		for _, record := range client.PollFetches(ctx).Records() {
			if !visit(record) {
				return
			}
		}
	}
	t.Fatalf("what was expected on %s did not come", topic)
}

// Name makes a topic or group name that no other test uses.
func Name(prefix string) string { return prefix + "-" + rand.Text()[:8] }
