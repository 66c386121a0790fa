package endtoend

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/adapters/kafka"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/kafkatest"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/planner"
)

var (
	cluster    = &kafkatest.Cluster{Paths: 2}
	check      = testkit.Check
	eventually = testkit.Eventually
	scratch    string

	brokers = flag.Int("brokers", 1, "size of the Kafka cluster")
)

func TestMain(m *testing.M) {
	if spec := os.Getenv(childVariable); spec != "" {
		runChild(spec)
		return
	}
	flag.Parse()
	cluster.Size = *brokers
	scratch = must.Get(os.MkdirTemp("", "backhaul-endtoend-"))
	defer os.RemoveAll(scratch)
	defer cluster.Stop()
	m.Run()
}

// newTopics names a set of topics and creates the input one.
func newTopics(t testing.TB) kafka.Settings {
	name := kafkatest.Name("e2e")
	cluster.CreateTopic(t, name+".events", 4)
	return kafka.Settings{
		Access: kafka.Access{Brokers: []string{cluster.Address(t)}},
		Topics: []string{name + ".events"}, PlansTopic: name + ".plans", JournalTopic: name + ".journal",
		TasksTopic: name + ".tasks", AnswersTopic: name + ".answers", Group: name, CreateTopics: true,
	}
}

func smallNetwork() *planner.Instance { return network(60) }

func network(customers int) *planner.Instance {
	return must.Get(files.Generate(files.Network{Customers: customers, Depots: 4, Commodities: 8, Days: 10, Seed: 1}))
}

func structured(event events.Event) *kgo.Record {
	return &kgo.Record{Key: []byte(event.Subject), Value: must.Get(json.Marshal(event))}
}

func binary(event events.Event) *kgo.Record {
	record := &kgo.Record{Key: []byte(event.Subject), Value: must.Get(json.Marshal(event.Data))}
	for key, value := range map[string]string{
		"ce_specversion": "1.0", "ce_id": event.ID, "ce_source": event.Source, "ce_type": event.Type,
		"ce_time": event.Time.Format(time.RFC3339Nano), "content-type": "application/json",
	} {
		record.Headers = append(record.Headers, kgo.RecordHeader{Key: key, Value: []byte(value)})
	}
	return record
}

// sendInstance uses both content modes in turn, and returns the events.
func sendInstance(t testing.TB, producer *kgo.Client, in *planner.Instance, start events.Date, at time.Time) []events.Event {
	all := must.Get(daemon.InstanceEvents(in, start, at))
	records := make([]*kgo.Record, len(all))
	for i, event := range all {
		records[i] = []func(events.Event) *kgo.Record{structured, binary}[i%2](event)
	}
	kafkatest.Produce(t, producer, records...)
	return all
}

type publishedPlan struct {
	events.Plan
	routes []events.Route
	at     time.Time
}

// consumer reads the plans topic as an ERP would, and holds it to its promises.
type consumer struct {
	t        testing.TB
	seen     map[string][]byte
	routes   map[string][]events.Route
	plans    []publishedPlan
	rejected []events.Rejected
	repeats  int
}

func newConsumer(t testing.TB) *consumer {
	return &consumer{t: t, seen: map[string][]byte{}, routes: map[string][]events.Route{}}
}

func (c *consumer) take(record *kgo.Record) {
	event, err := events.Decode(record.Value)
	check(c.t, err)
	if first, repeated := c.seen[event.ID]; repeated {
		if c.repeats++; !bytes.Equal(first, record.Value) {
			c.t.Fatalf("two different events have the id %s", event.ID)
		}
		return
	}
	c.seen[event.ID] = record.Value
	switch data := event.Data.(type) {
	case events.Route:
		if data.Change != events.RouteWithdrawn {
			c.routes[data.Plan] = append(c.routes[data.Plan], data)
		}
	case events.Plan:
		routes := c.routes[data.ID]
		if len(routes) != data.Routes || events.Checksum(routes) != data.Checksum {
			c.t.Fatalf("plan %s announces %d routes; %d came before it, or their checksum differs", data.ID, data.Routes, len(routes))
		}
		c.plans = append(c.plans, publishedPlan{data, routes, record.Timestamp})
	case events.Rejected:
		c.rejected = append(c.rejected, data)
	case events.RunFailed:
		c.t.Fatalf("a run failed: %+v", data)
	}
}

func awaitPlans(t testing.TB, topic string, count int) *consumer {
	c := newConsumer(t)
	cluster.Consume(t, topic, func(record *kgo.Record) bool {
		c.take(record)
		return len(c.plans) < count
	})
	return c
}

// solution maps a published plan back to the indices of the instance that the events came from.
func (p publishedPlan) solution(in *planner.Instance, sent []events.Event) (plan planner.Plan) {
	sites, commodities := map[string]int{}, map[string]int{}
	for _, event := range sent {
		switch data := event.Data.(type) {
		case events.Site:
			sites[data.Code] = data.Position - 1
		case events.Commodity:
			commodities[data.Code] = data.Position - 1
		}
	}
	for _, route := range p.routes {
		truck := planner.Route{Day: int(route.Date - p.Date), Depot: sites[route.Depot]}
		for _, stop := range route.Stops {
			visit := planner.Stop{Customer: sites[stop.Site] - len(in.Depots)}
			for _, item := range stop.Load {
				visit.Load = append(visit.Load, planner.Item{Commodity: commodities[item.Commodity], Quantity: item.Quantity})
			}
			slices.SortFunc(visit.Load, func(a, b planner.Item) int { return a.Commodity - b.Commodity })
			truck.Stops = append(truck.Stops, visit)
		}
		plan.Routes = append(plan.Routes, truck)
	}
	return plan
}
