package replication

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kfake"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/store"
)

const topicName = "journal"

// site is a journal topic whose members take their rounds one at a time, when a test says so.
type site struct {
	*testing.T
	brokers []string
	client  *wire.Client
	log     lockedText
	// forwarded holds what standbys have sent to the input topic.
	forwarded map[string]bool
	written   int
}

type lockedText struct {
	sync.Mutex
	strings.Builder
}

func (l *lockedText) Write(line []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.Builder.Write(line)
}

func newSite(t *testing.T) *site {
	cluster := must.Get(kfake.NewCluster(kfake.NumBrokers(1), kfake.SeedTopics(1, topicName)))
	s := &site{T: t, brokers: cluster.ListenAddrs(), forwarded: map[string]bool{}}
	s.client = must.Get(wire.New(wire.Access{Brokers: s.brokers, Compression: "none"}, slog.New(slog.NewTextHandler(&s.log, nil))))
	t.Cleanup(func() {
		s.client.Close()
		cluster.Close()
	})
	return s
}

func (s *site) recreateTopic() {
	client := must.Get(kgo.NewClient(kgo.SeedBrokers(s.brokers...)))
	defer client.Close()
	must.Get(kadm.NewClient(client).DeleteTopic(s.Context(), topicName))
	must.Get(kadm.NewClient(client).CreateTopic(s.Context(), 1, 1, nil, topicName))
}

func (s *site) newStore() *store.Store {
	journal := must.Get(store.Open(s.TempDir(), store.Options{}))
	s.Cleanup(func() { testkit.Check(s, journal.Close()) })
	return journal
}

// commit adds an event to a store, or a plan with its message, and returns the record.
func (s *site) commit(journal *store.Store, kind string) store.Record {
	s.written++
	name := fmt.Sprint(kind, " ", s.written)
	batch := store.Batch{Entries: []store.Entry{{Kind: kind, ID: name, Data: []byte(name)}}}
	if kind == daemon.KindPlan {
		batch.Outbox = []store.Message{{Topic: daemon.TopicPlans, Data: []byte(name)}}
	}
	return must.Get(journal.Commit(batch))[0]
}

func (s *site) write(entries ...entry) {
	for _, e := range entries {
		testkit.Check(s, s.client.Write(s.Context(), topicName, 0, e.record()))
	}
}

func (s *site) rebuilt() *store.Store {
	journal := s.newStore()
	testkit.Check(s, Rebuild(s.Context(), s.client, topicName, journal))
	return journal
}

func segmentOf(journal *store.Store, after store.Position, of term) entry {
	value, through, err := journal.Export(after, math.MaxUint64, math.MaxInt)
	return entry{key: segmentKey, term: of, after: after, through: through, value: must.Get(value, err)}
}

func headOf(journal *store.Store) store.Position { return must.Get(journal.Head()) }

func outboxOf(journal *store.Store) (values []string) {
	for _, message := range must.Get(journal.Outbox(math.MaxInt)) {
		values = append(values, string(message.Data))
	}
	return values
}

// node is a member with a daemon that only notes its role.
type node struct {
	*Member
	site    *site
	journal *store.Store
	leading bool
	changes int
}

func (s *site) join(journal *store.Store) *node {
	n := &node{site: s, journal: journal}
	n.restart()
	return n
}

// restart loses all that the member had not saved.
func (n *node) restart() {
	n.Member, n.leading = must.Get(New(n.site.client, topicName, n.journal, Timing(time.Hour))), false
	n.daemon = n
}

func (n *node) Lead() error { n.leading = true; return nil }
func (n *node) StandBy()    { n.leading = false }

func (n *node) Follow(change func() error) error {
	if n.leading {
		return errors.New("the store was changed under a leader")
	}
	n.changes++
	return change()
}

func (n *node) Forward(_ context.Context, messages []store.Message) error {
	for _, message := range messages {
		n.site.forwarded[string(message.Data)] = true
	}
	return nil
}

func (n *node) step() {
	n.site.Helper()
	testkit.Check(n.site, n.round(n.site.Context(), time.Now()))
	n.succeeded()
}

// takeOver acts as if the leader had been silent for long enough.
func (n *node) takeOver() {
	n.site.Helper()
	n.step()
	n.standby.heard, n.standby.watchingSince = time.Now().Add(-2*time.Hour), time.Now().Add(-2*time.Hour)
	n.step()
}

// beat makes a leader's heartbeat due.
func (n *node) beat() {
	n.leader.wroteAt = time.Time{}
	n.step()
}

// loseBrokers acts as if the topic had been out of reach for a while.
func (n *node) loseBrokers() {
	n.afterFailure(time.Now(), errors.New("no broker answers"))
	n.afterFailure(time.Now().Add(time.Minute), errors.New("no broker answers"))
}

func (n *node) expectRole(want string) {
	n.site.Helper()
	if role, _ := n.Role(); role != want || n.leading == (want == "standby") {
		n.site.Fatalf("the role is %s, want %s", role, want)
	}
}

// pair returns a leader with one event, and a standby that it knows of.
func (s *site) pair() (leader, standby *node) {
	leader, standby = s.join(s.newStore()), s.join(s.newStore())
	leader.step()
	s.commit(leader.journal, daemon.KindEvent)
	leader.step()
	standby.step()
	leader.step()
	return leader, standby
}
