package replication

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/store"
)

const (
	// downAfter is how long the topic must fail before a daemon without a standby goes on without it.
	downAfter    = 2 * time.Second
	writeTimeout = 10 * time.Second
	leaveTimeout = 5 * time.Second
)

// Timing derives all intervals from how long a leader may be silent before a standby takes over.
type Timing time.Duration

func (t Timing) takeover() time.Duration  { return time.Duration(t) }
func (t Timing) heartbeat() time.Duration { return time.Duration(t / 5) }

// lease is how long after its last record a leader can be sure that no standby has taken over.
func (t Timing) lease() time.Duration { return time.Duration(t * 4 / 5) }

// forget is how long a leader counts on a standby that has fallen silent.
func (t Timing) forget() time.Duration { return time.Duration(t * 4) }

// Daemon is what a Member steers. Its functions are never called at the same time.
type Daemon interface {
	// Lead starts taking writes, planning and publishing.
	Lead() error
	// StandBy returns once all of that has stopped.
	StandBy()
	// Follow runs a change to the store, and brings the daemon's state up to date.
	Follow(change func() error) error
	// Forward writes events to the input topic.
	Forward(context.Context, []store.Message) error
}

// Member is one daemon's part in the replication. One goroutine calls CatchUp and Run, and any may call the rest.
type Member struct {
	sharedStatus
	copier *copier
	log    *slog.Logger
	timing Timing
	daemon Daemon
	// name is the same after a restart, and differs for a copy of the folder.
	name string
	// claimed is the last term that this process asked for.
	claimed term
	// mayResume is set until the daemon has seen another one lead.
	mayResume bool
	leader    *leader
	standby   standby
}

// New reads what the store remembers of the topic. It does not connect.
func New(client *wire.Client, topic string, journal *store.Store, timing Timing) (*Member, error) {
	c, err := newCopier(client, topic, journal)
	if err != nil {
		return nil, err
	}
	host, hostErr := os.Hostname()
	dir, dirErr := filepath.Abs(journal.Dir())
	m := &Member{sharedStatus: newSharedStatus(c.confirmed), copier: c, log: client.Log, timing: timing, name: host + ":" + dir, mayResume: true}
	c.observe = m.observe
	c.exclusively = func(change func() error) error {
		m.stepDown()
		return m.daemon.Follow(change)
	}
	return m, errors.Join(hostErr, dirErr)
}

// AssumeAlone takes an operator's word that no other daemon runs, so that this one leads without the brokers.
func (m *Member) AssumeAlone() error {
	m.copier.Paired = false
	m.copier.saveSoon()
	return m.copier.stopCopying()
}

// Check reads the topic before Run, and fails if the daemon can never follow it.
func (m *Member) Check(ctx context.Context, daemon Daemon) error {
	m.daemon = daemon
	err := m.copier.catchUp(ctx)
	if isFinal(err) {
		return err
	}
	return nil
}

// Run leads or stands by, as the topic decides, until ctx ends. The daemon starts and ends as a standby.
func (m *Member) Run(ctx context.Context, daemon Daemon) error {
	m.daemon = daemon
	defer m.leave(context.WithoutCancel(ctx))
	m.awaitBrokers(ctx)
	backoff := wire.Backoff{Log: m.log, Activity: "keep the journal topic and the store in step"}
	for ctx.Err() == nil {
		began := time.Now()
		err := m.round(ctx, began)
		switch {
		case isFinal(err):
			m.failed(began, err)
			return err
		case err == nil:
			backoff.Succeeded()
			m.succeeded()
			m.awaitRequest(ctx, m.pause())
		case ctx.Err() == nil:
			m.afterFailure(began, err)
			backoff.Failed(ctx, err)
		}
	}
	return nil
}

func (m *Member) pause() time.Duration {
	if m.leader != nil {
		return m.timing.heartbeat() / 3
	}
	return m.timing.heartbeat() / 12
}

// round reads the topic to its end, and then does what the daemon's role asks for.
func (m *Member) round(ctx context.Context, began time.Time) error {
	if err := m.read(ctx); err != nil {
		return err
	}
	if !m.holdsTerm() && m.mayClaim(began) {
		if err := m.claim(ctx); err != nil {
			return err
		}
	}
	if !m.holdsTerm() {
		return m.standBy(ctx)
	}
	if m.leader == nil {
		if err := m.stepUp(); err != nil {
			return err
		}
	}
	return m.lead(ctx, began)
}

func (m *Member) read(ctx context.Context) error {
	if err := m.copier.catchUp(ctx); err != nil {
		return err
	}
	m.post(func(s *status) { s.confirmed = m.copier.confirmed })
	return nil
}

func (m *Member) holdsTerm() bool { return m.claimed.Number != 0 && m.copier.topic.Term == m.claimed }

func (m *Member) mayClaim(now time.Time) bool {
	topic := m.copier.topic
	if m.copier.Copying && topic.Head.Seq == 0 && topic.Tail.Seq > 0 {
		return false // The first copy of the journal is incomplete, and only its writer has the rest.
	}
	return topic.Term.Number == 0 || topic.Resigned || m.mayResume && topic.Term.Leader == m.name || m.standby.silence(now, m.timing) >= m.timing.takeover()
}

// claim starts a term. The clock keeps its number above those of a topic that was deleted or skipped.
func (m *Member) claim(ctx context.Context) error {
	m.claimed = term{max(m.copier.topic.Term.Number+1, time.Now().UnixNano()), m.name}
	if err := m.write(ctx, m.entry(heartbeatKey, nil)); err != nil {
		return err
	}
	return m.read(ctx)
}

// entry makes a record of this daemon's term that leaves the journal as it is.
func (m *Member) entry(key string, value []byte) entry {
	return entry{key: key, term: m.claimed, after: m.copier.topic.Head, through: m.copier.topic.Head, value: value}
}

func (m *Member) write(ctx context.Context, entries ...entry) error {
	records, size := make([]wire.Record, len(entries)), 0
	for i, e := range entries {
		records[i], size = e.record(), size+len(e.value)
	}
	ctx, cancel := context.WithTimeout(ctx, writeTimeout*time.Duration(1+size>>20))
	defer cancel()
	return m.copier.client.Write(ctx, m.copier.name, 0, records...)
}

func (m *Member) observe(e entry) {
	if e.key == standbyKey || e.key == departureKey {
		if m.leader != nil && m.holdsTerm() {
			m.leader.noteStandby(string(e.value), e.key == standbyKey)
		}
		return
	}
	m.standby.heard = time.Now()
	// This must not wait for the end of the topic, which an outage may keep out of reach.
	if m.leader != nil && m.claimed.Number != 0 && e.term.Number > m.claimed.Number {
		m.log.Warn("another daemon has taken over", "leader", e.term.Leader)
		m.stepDown()
		m.mayResume, m.copier.Paired = false, true
		m.copier.saveSoon()
	}
}

func (m *Member) stepUp() error {
	if err := m.copier.takeOver(); err != nil {
		return err
	}
	if err := m.daemon.Lead(); err != nil {
		return fmt.Errorf("take the lead: %w", err)
	}
	m.leader, m.standby = newLeader(m.copier.Paired), standby{}
	m.post(func(s *status) {
		s.leadership, s.leaderships, s.paired, s.leaseEnd = s.leaderships+1, s.leaderships+1, m.copier.Paired, time.Now().Add(m.timing.lease())
	})
	m.log.Info("this daemon is the leader", "confirmed_through", m.copier.confirmed)
	return nil
}

func (m *Member) stepDown() {
	if m.leader == nil {
		return
	}
	m.leader = nil
	m.post(func(s *status) { s.leadership, s.standbys = 0, 0 })
	m.daemon.StandBy()
}

// afterFailure stops counting the others' silence, since this daemon cannot hear them.
func (m *Member) afterFailure(began time.Time, cause error) {
	m.standby.watchingSince = time.Time{}
	if m.leader != nil {
		m.leader.watchingSince = time.Time{}
	}
	posted := m.failed(began, cause)
	if posted.down() {
		m.goOnWithoutTopic(cause)
	}
}

// awaitBrokers keeps brokers that hang from delaying the start by the timeouts of several rounds.
func (m *Member) awaitBrokers(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, aloneWait)
	defer cancel()
	_, err := m.copier.client.Span(ctx, m.copier.name, 0)
	if err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		m.post(func(s *status) { s.overdue = true })
		m.goOnWithoutTopic(err)
	}
}

// goOnWithoutTopic lets a daemon lead if it knows of no other one.
func (m *Member) goOnWithoutTopic(cause error) {
	if m.leader == nil && !m.copier.Paired && !m.copier.Copying {
		m.log.Warn("leading without the journal topic, since this daemon knows of no standby", "error", cause)
		if err := m.stepUp(); err != nil {
			m.log.Error("cannot lead", "error", err)
		}
	}
	m.post(func(s *status) { s.started = true })
}

// leave confirms what is left and tells the other daemons, if that can be done quickly.
func (m *Member) leave(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, leaveTimeout)
	defer cancel()
	leader := m.leader
	m.stepDown()
	var err error
	switch {
	case m.current().failure != nil || m.current().overdue:
	case leader != nil:
		err = m.resign(ctx, leader)
	case !m.standby.announced.IsZero():
		err = m.write(ctx, m.announcement(departureKey))
	}
	if err != nil {
		m.log.Warn("the journal topic was not told of the shutdown, and may be behind the store until the next start", "error", err)
	}
	if m.copier.unsaved {
		_ = m.copier.save() // It only saves the next start some reading.
	}
}
