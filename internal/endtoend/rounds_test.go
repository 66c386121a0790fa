//go:build unix

package endtoend

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/adapters/kafka"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/kafkatest"
	"github.com/backhaul/backhaul/internal/localkafka"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/store"
)

var (
	standbyRounds = flag.Int("standby-rounds", 1, "how many faults TestStandbyRounds causes")
	takeover      = flag.Duration("takeover", 3*time.Second, "silence after which its standby takes over")
	roundsLogs    = flag.String("logs", "", "folder in which it keeps the daemons' logs")
)

// replica is one of the two daemons, through all its restarts.
type replica struct {
	*child
	spec childSpec
	url  string
	path *kafkatest.Path
}

// trial is two daemons under load from Kafka and HTTP.
type trial struct {
	*testing.T
	random   *rand.Rand
	topics   kafka.Settings
	replicas [2]*replica
	plans    watcher
	now      time.Time
	// backup is a data folder from an earlier round.
	backup    string
	takeovers []time.Duration

	// day is that of the round, for which the load revises the forecasts.
	day          atomic.Int64
	mutex        sync.Mutex
	acknowledged []events.Event
}

// A fault returns once what it broke is running again.
var faults = map[string]func(r *trial, leader, standby *replica){
	"kill the leader":                   func(r *trial, l, s *replica) { l.kill(r); r.awaitTakeover(s); r.start(l) },
	"kill the leader and lose its disk": func(r *trial, l, s *replica) { l.kill(r); r.restore(l, ""); r.awaitTakeover(s); r.start(l) },
	"kill the leader and restore it":    func(r *trial, l, _ *replica) { l.kill(r); r.restore(l, r.backup); r.pause(); r.start(l) },
	"kill and restart the leader":       func(r *trial, l, _ *replica) { l.kill(r); r.start(l) },
	"stop the leader":                   func(r *trial, l, _ *replica) { l.stop(r); r.start(l) },
	"freeze the leader until replaced":  func(r *trial, l, s *replica) { r.freeze(l.command.Process, func() { r.awaitTakeover(s); r.linger() }) },
	"freeze the leader for a while":     func(r *trial, l, _ *replica) { r.freeze(l.command.Process, r.pause) },
	"cut the leader off":                func(r *trial, l, s *replica) { l.path.Cut(); r.awaitTakeover(s); r.linger(); l.path.Mend() },
	"stall the leader's network":        func(r *trial, l, s *replica) { l.path.Stall(); r.awaitTakeover(s); r.linger(); l.path.Mend() },
	"cut both off":                      func(r *trial, l, s *replica) { l.path.Cut(); s.path.Cut(); r.pause(); s.path.Mend(); l.path.Mend() },
	"kill both":                         func(r *trial, l, s *replica) { l.kill(r); s.kill(r); r.start(s); r.linger(); r.start(l) },
	"kill the standby and restore it":   func(r *trial, _, s *replica) { s.kill(r); r.restore(s, r.backup); r.start(s) },
	"freeze the standby":                func(r *trial, _, s *replica) { r.freeze(s.command.Process, r.pause) },
	"kill the journal's broker":         func(r *trial, _, _ *replica) { r.withoutBroker(r.pause) },
	"freeze the journal's broker":       func(r *trial, _, _ *replica) { r.freeze(r.journalBroker(), r.pause) },
	"restart a broker": func(r *trial, _, _ *replica) {
		broker := cluster.Brokers(r)[r.random.IntN(*brokers)]
		stopping, stop := context.WithCancel(r.Context())
		stop()
		check(r, broker.Wait(stopping), broker.Start(context.Background()))
	},
	"kill the journal's broker and the leader": func(r *trial, l, s *replica) {
		r.withoutBroker(func() {
			l.kill(r)
			awaitStatus(r, s.url, "a takeover", func(status replicaStatus) bool { return status.Role == "leader" })
			r.start(l)
		})
	},
}

func (r *trial) start(p *replica) {
	p.spec.Now = r.now
	p.child = startChild(r, p.spec)
}

// restore replaces a folder by a copy of another, or by nothing.
func (r *trial) restore(p *replica, from string) {
	check(r, os.RemoveAll(p.spec.Dir))
	if from != "" {
		check(r, os.CopyFS(p.spec.Dir, os.DirFS(from)))
	}
}

// pause ends before or after a takeover is due. linger is about as long as a run.
func (r *trial) pause()  { time.Sleep(time.Duration(r.random.Int64N(int64(*takeover) * 4 / 3))) }
func (r *trial) linger() { time.Sleep(time.Duration(r.random.Int64N(int64(3 * time.Second)))) }

func (r *trial) freeze(process interface{ Signal(os.Signal) error }, meanwhile func()) {
	check(r, process.Signal(syscall.SIGSTOP))
	meanwhile()
	check(r, process.Signal(syscall.SIGCONT))
}

func (r *trial) awaitTakeover(standby *replica) {
	began := time.Now()
	awaitStatus(r, standby.url, "a takeover", func(s replicaStatus) bool { return s.Role == "leader" })
	r.takeovers = append(r.takeovers, time.Since(began))
}

// journalBroker waits until every partition is on all brokers again, since the cluster survives one loss only.
func (r *trial) journalBroker() (broker *localkafka.Broker) {
	client := cluster.Admin(r)
	defer client.Close()
	eventually(r, func() error {
		topics, err := client.ListTopicsWithInternal(r.Context())
		for _, topic := range topics {
			for _, partition := range topic.Partitions {
				if len(partition.ISR) < *brokers || partition.Leader < 1 {
					return fmt.Errorf("%s is not on all brokers", topic.Topic)
				} else if topic.Topic == r.topics.JournalTopic {
					broker = cluster.Brokers(r)[partition.Leader-1]
				}
			}
		}
		return err
	})
	return broker
}

func (r *trial) withoutBroker(meanwhile func()) {
	broker := r.journalBroker()
	broker.Kill()
	meanwhile()
	check(r, broker.Start(context.Background()))
}

// settle waits for one leader that knows of the other daemon as its standby.
func (r *trial) settle() (leader, standby *replica) {
	r.journalBroker()
	eventually(r, func() error {
		statuses := []replicaStatus{statusOf(r.replicas[0].url), statusOf(r.replicas[1].url)}
		for i, status := range statuses {
			if leader, standby = r.replicas[i], r.replicas[1-i]; status.Role == "leader" && status.Standbys == 1 && statuses[1-i].Role == "standby" {
				return nil
			}
		}
		return fmt.Errorf("the roles are %q and %q", statuses[0].Role, statuses[1].Role)
	})
	return leader, standby
}

func (r *trial) beginDay(day events.Date) {
	r.now = dawn(day).Add(time.Second)
	for _, p := range r.replicas {
		p.setClock(r.now)
	}
}

func (r *trial) awaitPlan(day events.Date) {
	eventually(r, func() error {
		if r.plans.nextDay() <= day {
			return fmt.Errorf("no plan for %s", day)
		}
		return nil
	})
}

// keepSending sends events at a steady rate, and notes those that are acknowledged. It never sends one twice.
func (r *trial) keepSending(ctx context.Context, source string, network []events.Event, send func(events.Event) bool) {
	load := newForecaster(*killSeed, network)
	for ctx.Err() == nil {
		event := load.revision(events.Date(r.day.Load()))
		event.Source = source
		acknowledged := send(event)
		if acknowledged {
			r.mutex.Lock()
			r.acknowledged = append(r.acknowledged, event)
			r.mutex.Unlock()
		}
		time.Sleep(100 * time.Millisecond)
	}
}

func (r *trial) startLoad(producer *kgo.Client, network []events.Event) (stop func()) {
	ctx, cancel := context.WithCancel(r.Context())
	var senders sync.WaitGroup
	senders.Go(func() {
		r.keepSending(ctx, "kafka", network, func(e events.Event) bool { return producer.ProduceSync(r.Context(), structured(e)).FirstErr() == nil })
	})
	client := &http.Client{Timeout: time.Minute}
	for _, p := range r.replicas {
		senders.Go(func() {
			r.keepSending(ctx, p.url, network, func(e events.Event) bool { return postEvent(client, p.url, e) == http.StatusOK })
		})
	}
	return func() { cancel(); senders.Wait() }
}

// round causes one fault: between runs, during a search, or about when the plan is published.
func (r *trial) round(name string, day events.Date) (moment string) {
	r.day.Store(int64(day))
	leader, standby := r.settle()
	if r.backup == "" || r.random.IntN(10) == 0 {
		r.backup = r.TempDir()
		from := must.Get(httpapi.NewClient(r.replicas[r.random.IntN(2)].url, "", ""))
		must.Get(store.SaveCopy(r.backup, func(w io.Writer) error { return from.Backup(r.Context(), w) }))
	}
	moment = []string{"between runs", "in a search", "at publishing"}[r.random.IntN(3)]
	if moment != "between runs" {
		plans := statusOf(leader.url).Plans
		r.beginDay(day)
		awaitStatus(r, leader.url, moment, func(s replicaStatus) bool {
			if s.Plans > plans {
				moment = "at publishing" // A slow poll can miss the search.
			}
			return s.Plans > plans || s.Role != "leader" || moment == "in a search" && s.Running != nil && s.Running.Cost > 0
		})
	}
	faults[name](r, leader, standby)
	r.beginDay(day)
	r.awaitPlan(day)
	return moment
}

func newTrial(t *testing.T) *trial {
	r := &trial{T: t, random: rand.New(rand.NewPCG(*killSeed, 3)), topics: newTopics(t), now: dawn(firstDay)}
	r.topics.TakeoverAfter = *takeover
	r.plans = watch(t, r.topics.PlansTopic)
	cluster.CreateTopic(t, r.topics.JournalTopic, 1, "retention.ms", "-1")
	logs := cmp.Or(*roundsLogs, t.TempDir())
	for i := range r.replicas {
		listen := fmt.Sprintf("127.0.0.1:%d", must.Get(localkafka.FreePort()))
		p := &replica{url: "http://" + listen, path: cluster.Path(t, i), spec: childSpec{
			Dir: t.TempDir(), Kafka: r.topics, Listen: listen, Window: 3 * time.Second, Log: filepath.Join(logs, fmt.Sprintf("daemon-%d.log", i)),
		}}
		p.spec.Kafka.Access.Brokers = p.path.Brokers
		r.replicas[i] = p
		r.start(p)
	}
	return r
}

func TestStandbyRounds(t *testing.T) {
	r := newTrial(t)
	producer := cluster.Client(t, kgo.DefaultProduceTopic(r.topics.Topics[0]))
	network := sendInstance(t, producer, network(20), firstDay, firstDay.Time())
	r.acknowledged = slices.Clone(network)
	r.day.Store(int64(firstDay))
	stopLoad := r.startLoad(producer, network)
	defer stopLoad()
	names := slices.Sorted(maps.Keys(faults))
	names = slices.DeleteFunc(names, func(name string) bool { return *brokers < 3 && strings.Contains(name, "broker") })
	for round := range *standbyRounds {
		if round%len(names) == 0 {
			r.random.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
		}
		began, name := time.Now(), names[round%len(names)]
		moment := r.round(name, firstDay+events.Date(round))
		t.Logf("%s round %3d: %s, %s (%.0f s)", began.Format(time.TimeOnly), round+1, name, moment, time.Since(began).Seconds())
	}
	stopLoad()
	leader, standby := r.settle()
	eventually(t, func() error {
		if waiting := statusOf(leader.url).Outbox + statusOf(standby.url).Outbox; waiting > 0 {
			return fmt.Errorf("%d messages are still to be published", waiting)
		}
		return nil
	})
	// This run reads all that is left in the input topic.
	last := firstDay + events.Date(*standbyRounds)
	r.beginDay(last)
	r.awaitPlan(last)
	awaitStatus(t, standby.url, "the standby to catch up", func(s replicaStatus) bool {
		ahead := statusOf(leader.url)
		return s.Position == ahead.Position && ahead.Outbox == 0
	})
	standby.stop(t)
	leader.stop(t)
	r.judge(leader.spec.Dir, standby.spec.Dir)
}

func (r *trial) judge(dirs ...string) {
	rebuilt := r.TempDir()
	journal := must.Get(store.Open(rebuilt, store.Options{}))
	check(r, kafka.Rebuild(r.Context(), r.topics, journal, slog.Default()))
	want := must.Get(journal.Head())
	check(r, journal.Close())
	r.plans.readToEnd(r.topics.PlansTopic)

	outcomes := map[outcome]bool{}
	for _, dir := range append(dirs, rebuilt) {
		outcomes[inspect(r.T, dir, r.plans.plans)] = true
		r.judgeStore(dir, want)
	}
	if len(outcomes) != 1 || len(r.plans.plans) != *standbyRounds+1 {
		r.Errorf("%d plans were published, and the stores hold %+v", len(r.plans.plans), outcomes)
	}
	slices.Sort(r.takeovers)
	r.Logf("%d acknowledged events; %d plans; journals end at record %d with hash %s; %d output events came twice",
		len(r.acknowledged), len(r.plans.plans), want.Seq, want.Hash, r.plans.repeats)
	if count := len(r.takeovers); count > 0 {
		r.Logf("%d timed takeovers: median %.1f s, longest %.1f s", count, r.takeovers[count/2].Seconds(), r.takeovers[count-1].Seconds())
	}
}

func (r *trial) judgeStore(dir string, want store.Position) {
	journal := must.Get(store.Open(dir, store.Options{}))
	defer journal.Close()
	if head := must.Get(journal.Verify(want.Seq + 1)); head != want {
		r.Errorf("a journal ends at %v, and the rebuilt one at %v", head, want)
	}
	for _, event := range r.acknowledged {
		if _, err := journal.Find(daemon.KindEvent, event.Source, event.ID); err != nil {
			r.Errorf("an acknowledged event from %s is lost: %v", event.Source, err)
		}
	}
	d := must.Get(daemon.Open(journal, daemon.Options{Settings: daemon.DefaultSettings()}))
	defer d.Close()
	resumed := 0
	for _, plan := range d.Plans() {
		if verdict := must.Get(d.Audit(r.Context(), plan.ID, false)); !verdict.OK || !plan.Scheduled || plan.Routes == 0 {
			r.Errorf("plan %s is not a scheduled one, has no trucks, or fails its audit: %+v", plan.ID, verdict)
		}
		if must.Get(d.Plan(plan.ID)).Run.Attempt > 1 {
			resumed++
		}
	}
	r.Logf("all plans in %s were audited; %d of them come from resumed runs", filepath.Base(dir), resumed)
}

// readToEnd makes sure that no late plan goes unseen.
func (w watcher) readToEnd(topic string) {
	end, _ := must.Get(cluster.Admin(w.t).ListEndOffsets(w.t.Context(), topic)).Lookup(topic, 0)
	eventually(w.t, func() error {
		w.nextDay()
		if read := len(w.seen) + w.repeats; int64(read) != end.Offset {
			return fmt.Errorf("read %d of %d records", read, end.Offset)
		}
		return nil
	})
}
