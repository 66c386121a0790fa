package endtoend

import (
	"context"
	"flag"
	"fmt"
	"log/slog"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/backhaul/backhaul/adapters/kafka"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/store"
)

var (
	rounds   = flag.Int("rounds", 6, "how many times TestKill kills the daemon")
	killSeed = flag.Uint64("seed", 1, "chooses TestKill's events and where it kills")
)

// forecaster revises the forecasts of a network, with repeats and rubbish among them.
type forecaster struct {
	random    *rand.Rand
	originals []events.Event
	good, bad uint64
}

func newForecaster(seed uint64, network []events.Event) *forecaster {
	originals := slices.DeleteFunc(slices.Clone(network), func(e events.Event) bool {
		return e.Type != events.TypeDemand && e.Type != events.TypeRelease
	})
	return &forecaster{random: rand.New(rand.NewPCG(seed, 1)), originals: originals, good: uint64(len(network))}
}

func (f *forecaster) revision(day events.Date) events.Event {
	f.good++
	original := f.originals[f.random.IntN(len(f.originals))]
	revise := func(forecast events.Forecast) events.Forecast {
		forecast.Start, forecast.Quantities = day, slices.Clone(forecast.Quantities)
		forecast.Quantities[f.random.IntN(len(forecast.Quantities))] += f.random.Int64N(5)
		return forecast
	}
	var data events.Payload
	switch forecast := original.Data.(type) {
	case events.Demand:
		data = events.Demand(revise(events.Forecast(forecast)))
	case events.Release:
		data = events.Release(revise(events.Forecast(forecast)))
	}
	return events.New("erp", fmt.Sprint(f.good), day.Time().Add(time.Duration(f.good)*time.Microsecond), data)
}

func (f *forecaster) burst(day events.Date) (records []*kgo.Record) {
	for range 50 {
		event := f.revision(day)
		if records = append(records, structured(event)); f.random.IntN(10) == 0 {
			records = append(records, binary(event))
		}
	}
	if f.random.IntN(10) == 0 {
		f.bad++
		records = append(records, &kgo.Record{Value: []byte("{rubbish")})
	}
	return records
}

// flood sends up to 1,000 events in half a second. The bound keeps a slow machine from spending
// every round on its backlog.
func (f *forecaster) flood(t testing.TB, producer *kgo.Client, day events.Date) (stop func()) {
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error, 1)
	go func() {
		var err error
		for burst := 0; burst < 20 && ctx.Err() == nil && err == nil; burst++ {
			err = producer.ProduceSync(t.Context(), f.burst(day)...).FirstErr()
			time.Sleep(25 * time.Millisecond)
		}
		done <- err
	}()
	return func() {
		cancel()
		check(t, <-done)
	}
}

// watcher reads the plans topic without blocking.
type watcher struct {
	*consumer
	client *kgo.Client
}

func watch(t testing.TB, topic string) watcher {
	cluster.CreateTopic(t, topic, 1)
	return watcher{newConsumer(t), cluster.Client(t, kgo.ConsumeTopics(topic))}
}

// nextDay is the first day that has no published plan.
func (w watcher) nextDay() events.Date {
	ctx, cancel := context.WithTimeout(w.t.Context(), 5*time.Millisecond)
	defer cancel()
	w.client.PollFetches(ctx).EachRecord(w.take)
	return firstDay + events.Date(len(w.plans))
}

// driveTo moves the clock on, day by day, until the daemon reaches a stage.
func (w watcher) driveTo(c *child, stage string) {
	for deadline := time.Now().Add(testkit.Patience); !c.await(w.t, stage, 200*time.Millisecond); {
		if time.Now().After(deadline) {
			w.t.Fatalf("the daemon never reached %q", stage)
		}
		c.setClock(dawn(w.nextDay()).Add(time.Minute))
	}
}

// runThrough lets a daemon plan each day up to last, undisturbed, and stops it.
func (w watcher) runThrough(spec childSpec, last events.Date) {
	c := startChild(w.t, spec)
	c.await(w.t, "open", testkit.Patience)
	for day := w.nextDay(); day <= last; day++ {
		c.setClock(dawn(day).Add(time.Minute))
		eventually(w.t, func() error {
			if w.nextDay() <= day {
				return fmt.Errorf("no plan for %s", day)
			}
			return nil
		})
	}
	c.stop(w.t)
}

func TestKillAtAnyStageLosesNothingAndPlansEachDateOnce(t *testing.T) {
	topics := newTopics(t)
	producer, plans := cluster.Client(t, kgo.DefaultProduceTopic(topics.Topics[0])), watch(t, topics.PlansTopic)
	load := newForecaster(*killSeed, sendInstance(t, producer, smallNetwork(), firstDay, firstDay.Time()))
	spec := childSpec{Dir: t.TempDir(), Kafka: topics, Now: dawn(firstDay)}
	plans.runThrough(spec, firstDay)

	random, hits := rand.New(rand.NewPCG(*killSeed, 2)), map[string]int{}
	stages := []string{"consumed", "solving", "publishing", "committed", "published", "open"}
	for round := range *rounds {
		day := plans.nextDay()
		spec.Now = dawn(day).Add(time.Minute)
		c, stopLoad := startChild(t, spec), load.flood(t, producer, day)
		stage := stages[round%len(stages)]
		plans.driveTo(c, stage)
		longest := []time.Duration{time.Millisecond, 10 * time.Millisecond, 200 * time.Millisecond}[random.IntN(3)]
		time.Sleep(time.Duration(random.Int64N(int64(longest))))
		c.kill(t)
		stopLoad()
		hits[stage]++
	}
	// The day in hand may have been cut before the load ended; the one after it has seen everything.
	last := plans.nextDay() + 2
	plans.runThrough(spec, last)

	calm := childSpec{Dir: t.TempDir(), Kafka: topics, Now: dawn(firstDay)}
	calm.Kafka.PlansTopic, calm.Kafka.JournalTopic, calm.Kafka.Group = topics.PlansTopic+"-calm", "", topics.Group+"-calm"
	watch(t, calm.Kafka.PlansTopic).runThrough(calm, last)

	rebuilt := t.TempDir()
	journal := must.Get(store.Open(rebuilt, store.Options{}))
	check(t, kafka.Rebuild(t.Context(), topics, journal, slog.Default()))
	check(t, journal.Close())

	want := inspect(t, calm.Dir, nil)
	if want.Accepted != load.good || want.Rejected != load.bad || uint64(len(plans.rejected)) != load.bad {
		t.Errorf("sent %d good and %d bad events; got %+v and %d notices", load.good, load.bad, want, len(plans.rejected))
	}
	for _, dir := range []string{spec.Dir, rebuilt} {
		if got := inspect(t, dir, plans.plans); got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
	for _, stage := range slices.Sorted(maps.Keys(hits)) {
		t.Logf("%3d kills after %q", hits[stage], stage)
	}
	t.Logf("%+v; %d output events came twice", want, plans.repeats)
}

type outcome struct {
	Hash               string
	Accepted, Rejected uint64
	Plans              int
}

// inspect checks that a store has one plan for each date, and that these are the published ones.
func inspect(t *testing.T, dir string, published []publishedPlan) outcome {
	journal := must.Get(store.Open(dir, store.Options{}))
	defer journal.Close()
	d := must.Get(daemon.Open(journal, daemon.Options{Settings: daemon.DefaultSettings()}))
	defer d.Close()
	state := must.Get(d.State(t.Context(), daemon.Moment{}))
	for i, plan := range published {
		if plan.Date != firstDay+events.Date(i) || must.Get(d.Plan(plan.ID)).Checksum != plan.Checksum || len(published) != state.Plans {
			t.Fatalf("published plan %d of %d is %s; the store has %d", i, len(published), plan.ID, state.Plans)
		}
	}
	if published != nil {
		if verdict := must.Get(d.Audit(t.Context(), "latest", true)); !verdict.OK {
			t.Fatalf("%+v", verdict)
		}
	}
	return outcome{state.Hash, state.Accepted, state.Rejected, state.Plans}
}
