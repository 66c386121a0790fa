package replication

import (
	"context"
	"time"
)

const forwardBatch = 1000

// standby is what a daemon keeps in mind while another one leads.
type standby struct {
	// heard is when the leader's last record arrived.
	heard time.Time
	// The standby has been known and has read the topic without a break from watchingSince to watchedAt.
	watchingSince, watchedAt time.Time
	// announced is when it last told the leader of announcedTo that it is there.
	announced   time.Time
	announcedTo term
}

// silence counts only time in which this daemon was running and could read the topic. After an outage
// or its own freeze, it thus gives the leader the whole period again.
func (s *standby) silence(now time.Time, timing Timing) time.Duration {
	if s.watchingSince.IsZero() || s.interrupted(timing) {
		return 0
	}
	return min(now.Sub(s.watchingSince), now.Sub(s.heard))
}

func (s *standby) interrupted(timing Timing) bool {
	return time.Since(s.watchedAt) > timing.takeover()/2
}

// mustAnnounce is true more often while the leader is silent, since it sends no heartbeats until it knows of a standby.
func (s *standby) mustAnnounce(current term, timing Timing) bool {
	waited := time.Since(s.announced)
	return s.announcedTo != current || waited > timing.takeover() || waited > timing.heartbeat() && time.Since(s.heard) > 2*timing.heartbeat()
}

func (m *Member) announcement(key string) entry {
	e := m.entry(key, []byte(m.name))
	e.term = term{}
	return e
}

// standBy makes this daemon known to the leader, and gives up what the leader has replaced.
func (m *Member) standBy(ctx context.Context) error {
	s, topic := &m.standby, m.copier.topic
	m.stepDown()
	m.mayResume = false
	if !m.copier.Paired {
		m.copier.Paired = true
		if err := m.copier.save(); err != nil {
			return err
		}
	}
	if s.mustAnnounce(topic.Term, m.timing) {
		if err := m.write(ctx, m.announcement(standbyKey)); err != nil {
			return err
		}
		if s.announcedTo.Leader != topic.Term.Leader {
			m.log.Info("this daemon is a standby", "leader", topic.Term.Leader)
		}
		s.announced, s.announcedTo = time.Now(), topic.Term
	}
	now := time.Now()
	if s.watchingSince.IsZero() || s.interrupted(m.timing) {
		s.watchingSince = now
	}
	s.watchedAt = now
	// If the leader is dead, this daemon may still lead with all that it has.
	leaderLives := s.heard.After(s.watchingSince) && now.Sub(s.heard) < m.timing.heartbeat()
	if !leaderLives || !topic.Bookmarked || topic.Tail != topic.Head {
		return nil
	}
	return m.conformToLeader(ctx)
}

// conformToLeader drops the records that the leader lacks, and sends it their events.
func (m *Member) conformToLeader(ctx context.Context) error {
	c := m.copier
	if err := c.discardAfter(c.topic.Head); err != nil {
		return err
	}
	if !c.Copying {
		if err := c.change(func() error { return nil }); err != nil {
			return err
		}
	}
	waiting, err := c.journal.Outbox(forwardBatch)
	if err != nil || len(waiting) == 0 {
		return err
	}
	if len(withEvents(waiting, nil)) < len(waiting) {
		return c.dropOutputs() // A crash came between marking the store as a copy and doing this.
	}
	if err := m.daemon.Forward(ctx, waiting); err != nil {
		m.log.Warn("cannot forward events to the leader; they are kept", "error", err)
		return nil
	}
	return c.journal.Published(waiting[len(waiting)-1].Seq)
}
