package replication

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"hash/crc32"
	"maps"
	"slices"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/store"
)

const (
	// segmentBytes leaves room for a bookmark in the same batch, which a broker takes whole or not at all.
	segmentBytes = 768 << 10
	// The best plan is shared often at first, when it improves fast.
	firstSharingPause, longestSharingPause = time.Second, time.Minute
	// unnamed stands for the daemon that a new leader was last paired with, until a standby gives its name.
	unnamed = ""
)

// leader is what a daemon keeps in mind while it leads.
type leader struct {
	// standbys holds when each was last heard. Silence counts only since watchingSince.
	standbys      map[string]time.Time
	watchingSince time.Time
	// copied is the end of the segments written in term, and wroteAt is when its last record was sent.
	term    term
	copied  store.Position
	wroteAt time.Time

	sharedPlan   uint32
	sharedAt     time.Time
	sharingPause time.Duration
}

func newLeader(paired bool) *leader {
	l := &leader{standbys: map[string]time.Time{}}
	if paired {
		l.standbys[unnamed] = time.Now()
	}
	return l
}

func (l *leader) noteStandby(name string, present bool) {
	delete(l.standbys, unnamed)
	delete(l.standbys, name)
	if present {
		l.standbys[name] = time.Now()
	}
}

// lead makes the topic confirm all that the store had when the round began.
func (m *Member) lead(ctx context.Context, began time.Time) error {
	l := m.leader
	m.countStandbys(l, began)
	if err := m.confirmStore(ctx, l); err != nil {
		return err
	}
	if !m.holdsTerm() {
		return m.standBy(ctx)
	}
	leaseStart := began
	if m.copier.Paired {
		leaseStart = l.wroteAt
	}
	m.post(func(s *status) { s.confirmedAt, s.leaseEnd = began, leaseStart.Add(m.timing.lease()) })
	return nil
}

func (m *Member) countStandbys(l *leader, now time.Time) {
	if l.watchingSince.IsZero() {
		l.watchingSince = now
	}
	if now.Sub(l.watchingSince) > m.timing.forget() {
		maps.DeleteFunc(l.standbys, func(_ string, heard time.Time) bool { return now.Sub(heard) > m.timing.forget() })
	}
	paired, named := len(l.standbys) > 0, len(l.standbys)
	if _, waiting := l.standbys[unnamed]; waiting {
		named--
	}
	if paired != m.copier.Paired {
		m.copier.Paired = paired
		m.copier.saveSoon()
		m.copier.saveIfDue()
	}
	if named != m.current().standbys {
		m.log.Info("the number of standbys has changed", "standbys", named)
	}
	m.post(func(s *status) { s.paired, s.standbys = paired, named })
}

// confirmStore writes what the topic lacks and reads it back. The caller then checks that the term is still its own.
func (m *Member) confirmStore(ctx context.Context, l *leader) error {
	tip, err := m.copier.journal.Tip()
	if err != nil {
		return err
	}
	entries, err := m.copyJournal(ctx, l, tip)
	if err != nil {
		return err
	}
	if m.copier.Paired {
		entries = append(entries, m.shareBestPlan(l)...)
		if len(entries) == 0 && time.Since(l.wroteAt) >= m.timing.heartbeat() {
			entries = append(entries, m.entry(heartbeatKey, nil))
		}
	}
	if len(entries) == 0 {
		return nil
	}
	sentAt := time.Now()
	if err := m.write(ctx, entries...); err != nil {
		return err
	}
	if err := m.read(ctx); err != nil {
		return err
	}
	if m.holdsTerm() && m.copier.topic.Head != tip.Head {
		return errors.New("the journal topic does not show what was just written to it")
	}
	l.wroteAt = sentAt
	return nil
}

// copyJournal writes all but the last of the segments that the topic lacks. It returns the last one and
// the bookmark, or nothing if the topic is up to date.
func (m *Member) copyJournal(ctx context.Context, l *leader, tip store.Tip) (rest []entry, err error) {
	topic := m.copier.topic
	if l.term != m.claimed || l.copied.Seq < topic.Head.Seq {
		l.term, l.copied = m.claimed, topic.Head
	}
	for l.copied.Seq < tip.Head.Seq && rest == nil {
		segment := entry{key: segmentKey, term: m.claimed, after: l.copied}
		if segment.value, segment.through, err = m.copier.journal.Export(l.copied, tip.Head.Seq, segmentBytes); err != nil {
			return nil, err
		}
		if segment.through == tip.Head {
			rest = []entry{segment}
		} else if err := m.write(ctx, segment); err != nil {
			return nil, err
		} else {
			l.copied = segment.through
		}
	}
	mark, changed := bookmarkOf(tip, topic)
	if !changed {
		return rest, nil
	}
	value, err := json.Marshal(mark)
	return append(rest, entry{key: bookmarkKey, term: m.claimed, after: tip.Head, through: tip.Head, value: value}), err
}

// bookmarkOf leaves out an outbox whose messages the topic already has.
func bookmarkOf(tip store.Tip, topic topicState) (mark bookmark, changed bool) {
	outputs := slices.DeleteFunc(tip.Outbox, func(waiting store.Message) bool { return waiting.Topic == daemon.TopicEvents })
	mark = bookmark{Offsets: tip.Offsets, Waiting: len(outputs)}
	known := topic.Outbox[max(0, len(topic.Outbox)-len(outputs)):]
	if !slices.EqualFunc(outputs, known, func(a, b store.Message) bool { return bytes.Equal(a.Data, b.Data) }) {
		mark.Outbox = outputs
	}
	return mark, !topic.Bookmarked || tip.Head != topic.Head || !slices.Equal(tip.Offsets, topic.Offsets) ||
		mark.Outbox != nil || mark.Waiting != len(topic.Outbox)
}

// shareBestPlan lets a standby that takes over during a run keep what the search has found.
func (m *Member) shareBestPlan(l *leader) []entry {
	if time.Since(l.sharedAt) < l.sharingPause {
		return nil
	}
	best, err := m.copier.journal.Checkpoint(daemon.BestPlanCheckpoint)
	if err != nil {
		l.sharingPause = 0
		return nil
	}
	sum := crc32.ChecksumIEEE(best)
	if sum == l.sharedPlan {
		return nil
	}
	l.sharedPlan, l.sharedAt, l.sharingPause = sum, time.Now(), min(max(2*l.sharingPause, firstSharingPause), longestSharingPause)
	return []entry{m.entry(bestPlanKey, best)}
}

// resign is called once the daemon has stopped writing.
func (m *Member) resign(ctx context.Context, l *leader) error {
	if err := m.read(ctx); err != nil || !m.holdsTerm() || m.copier.Copying {
		return err
	}
	l.sharingPause = 0
	if err := m.confirmStore(ctx, l); err != nil {
		return err
	}
	return m.write(ctx, m.entry(resignationKey, nil))
}
