package replication

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/store"
)

// copier reads the journal topic and brings a store up to it.
type copier struct {
	client  *wire.Client
	name    string
	journal *store.Store
	log     *slog.Logger
	// exclusively runs a change to the store while its daemon writes nothing.
	exclusively func(change func() error) error
	// observe is told of each record that counts.
	observe func(entry)

	progress
	unsaved bool
	savedAt time.Time

	topic  topicState
	reader *wire.Reader
	// lastBookmark becomes Resume once the store is known to be on the same branch.
	lastBookmark topicState
	branches     branches
	batch        importBatch
	archived     uint64
	bestPlan     []byte
	// confirmed is the last record that both the store and the topic are known to have.
	confirmed uint64
	// sawForeign is set by a record that no Backhaul wrote.
	sawForeign bool
}

func newCopier(client *wire.Client, topic string, journal *store.Store) (*copier, error) {
	c := &copier{
		client: client, name: topic, journal: journal, log: client.Log, branches: newBranches(),
		exclusively: func(change func() error) error { return change() }, observe: func(entry) {},
	}
	if err := c.load(); err != nil {
		return nil, err
	}
	if c.holds(c.Resume.Head) {
		c.confirmed = c.Resume.Head.Seq
	}
	c.startOver()
	return c, nil
}

// startOver goes back to the place to resume from.
func (c *copier) startOver() {
	c.topic, c.lastBookmark, c.reader, c.branches.open = c.Resume, c.Resume, c.client.NewReader(c.Resume.Cursor), nil
	c.batch = importBatch{}
}

// holds takes a position on trust if its archive file has gone to other storage.
func (c *copier) holds(position store.Position) bool {
	held, err := c.journal.Holds(position) // A store that cannot be read fails at its next use.
	return held || errors.Is(err, store.ErrArchived)
}

// hasPassed is holds for a position along the way, for which unpacking an archive file is not worthwhile.
func (c *copier) hasPassed(position store.Position) bool {
	return position.Seq < c.archived || c.holds(position)
}

// skipToEnd saves a store that an older release kept in step with the topic from reading all of it.
func (c *copier) skipToEnd(ctx context.Context) error {
	last, cursor, err := c.client.Last(ctx, c.name, 0)
	e, ours := parseEntry(last)
	if ours && e.key == bookmarkKey && e.term.Number == 0 && !last.Unfinished() && e.through.Seq > 0 && c.holds(e.through) {
		c.Resume = topicState{Cursor: cursor, Head: e.through, Tail: e.through}
		c.startOver()
	}
	return err
}

// catchUp returns once the store holds all that the topic had confirmed when it was called. Its error is
// store.ErrDiverged if that can never be.
func (c *copier) catchUp(ctx context.Context) (err error) {
	if c.archived, err = c.journal.Archived(); err != nil {
		return err
	}
	if c.topic.Cursor.Next == 0 && !c.New && !c.Copying {
		if err := c.skipToEnd(ctx); err != nil {
			return err
		}
	}
	for {
		err := c.reader.ToEnd(ctx, c.visit)
		if err := c.flush(); err != nil {
			c.startOver()
			return err
		}
		if gap, lost := errors.AsType[*wire.GapError](err); lost {
			err = c.restartAfter(gap)
		} else if err == nil && c.holds(c.topic.Head) {
			return c.finish()
		} else if err == nil {
			err = c.changeBranch()
		}
		if err != nil {
			return err
		}
	}
}

func (c *copier) visit(record wire.Record, cursor wire.Cursor) error {
	err := c.take(record, cursor)
	if err != nil {
		c.startOver()
		return fmt.Errorf("offset %d of %s: %w", record.Offset, c.name, err)
	}
	return nil
}

func (c *copier) take(record wire.Record, cursor wire.Cursor) error {
	before := c.topic
	c.topic.Cursor = cursor
	e, ours := parseEntry(record)
	if !ours {
		c.sawForeign = true
		return nil
	}
	counts, err := c.topic.apply(e)
	if !counts || err != nil {
		return err
	}
	c.observe(e)
	switch e.key {
	case segmentKey:
		return c.takeSegment(e, record.Offset, before)
	case bookmarkKey:
		c.lastBookmark = c.topic
		c.advanceIfHeld()
	case bestPlanKey:
		c.bestPlan = e.value
	}
	return nil
}

func (c *copier) advanceIfHeld() {
	if len(c.batch.segments) == 0 && len(c.branches.open) == 0 && c.hasPassed(c.lastBookmark.Head) {
		c.advance()
	}
}

// advance moves the place to resume from up to the last bookmark.
func (c *copier) advance() {
	if c.Resume.Cursor == c.lastBookmark.Cursor {
		return
	}
	c.Resume, c.unsaved = c.lastBookmark, true
	if len(c.Resume.Outbox) > 0 {
		c.saveSoon() // After a restart without brokers, the plan is still known to be confirmed.
	}
	c.saveIfDue()
}

// takeSegment imports a segment that continues the store's journal, and notes one that branches off.
func (c *copier) takeSegment(e entry, offset int64, before topicState) error {
	if c.batch.isContinuedBy(e) {
		return c.importSoon(e)
	}
	if err := c.flush(); err != nil {
		return err
	}
	if c.hasPassed(e.through) {
		return nil
	}
	head, err := c.journal.Head()
	if err != nil {
		return err
	}
	switch fits, err := continues(e, head); {
	case err != nil:
		return err
	case fits:
		return c.importSoon(e)
	case c.Copying && head == before.Tail && e.after == before.Head:
		// The last leader died before it had confirmed its last segments.
		if err := c.discardAfter(e.after); err != nil {
			return err
		}
		return c.importSoon(e)
	}
	c.branches.note(e, offset, c.holds(e.after))
	return nil
}

// continues reports whether a segment passes through a position.
func continues(segment entry, head store.Position) (bool, error) {
	if head.Seq <= segment.after.Seq || head.Seq >= segment.through.Seq {
		return head == segment.after, nil
	}
	records, err := store.SegmentRecords(segment.value)
	index := head.Seq - segment.after.Seq - 1
	return err == nil && index < uint64(len(records)) && records[index].Position == head, err
}

// restartAfter handles a topic that was recreated or has lost its beginning. The store then knows more than it.
func (c *copier) restartAfter(gap *wire.GapError) error {
	if c.topic.Cursor.Next > 0 {
		c.log.Warn("the journal topic has lost records, so it is read from its start", "cause", gap.Reason)
	}
	if err := c.stopCopying(); err != nil {
		return err
	}
	c.Resume, c.sawForeign = topicState{Cursor: gap.Restart}, false
	c.startOver()
	return nil
}

// finish ends a catching up after which the store holds the topic's head.
func (c *copier) finish() error {
	if c.sawForeign && c.topic.Term.Number == 0 && c.topic.Head.Seq == 0 {
		return fmt.Errorf("topic %s holds records that are no part of a journal", c.name)
	}
	c.confirmed = c.topic.Head.Seq
	if c.topic.Tail == c.topic.Head {
		if err := c.closeBranches(); err != nil {
			return err
		}
		c.advance()
	}
	if c.New && c.confirmed > 0 {
		c.New = false
		c.saveSoon()
	}
	c.saveIfDue()
	return c.saveBestPlan()
}

// saveBestPlan keeps the last one that was read. A store that is no copy has a better one of its own.
func (c *copier) saveBestPlan() error {
	best := c.bestPlan
	c.bestPlan = nil
	if best == nil || !c.Copying {
		return nil
	}
	_, err := c.journal.Commit(store.Batch{Checkpoints: map[string][]byte{daemon.BestPlanCheckpoint: best}})
	return err
}
