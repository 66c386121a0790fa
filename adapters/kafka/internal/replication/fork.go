package replication

import (
	"fmt"
	"math"
	"slices"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/store"
)

// keptSegments bounds the memory for segments that only continue another branch.
const keptSegments = 64

// branches are the segments that do not fit the store's journal. Only the end of the topic tells
// whether they or the store's own records are the ones to keep.
type branches struct {
	open []branchSegment
	// tried holds the offsets of the segments that the store has already changed over to.
	tried map[int64]bool
	// discarded holds the positions that the store has given up, so that each is reported once.
	discarded map[store.Position]bool
}

func newBranches() branches {
	return branches{tried: map[int64]bool{}, discarded: map[store.Position]bool{}}
}

type branchSegment struct {
	entry
	offset int64
	// forks is set if the store holds the position before the segment.
	forks bool
}

func (b *branches) note(e entry, offset int64, forks bool) {
	follows := func(known branchSegment) bool { return known.through == e.after }
	if forks || len(b.open) < keptSegments && slices.ContainsFunc(b.open, follows) {
		b.open = append(b.open, branchSegment{e, offset, forks})
	}
}

// next returns the latest fork that has not been tried.
func (b *branches) next() (entry, bool) {
	for _, segment := range slices.Backward(b.open) {
		if segment.forks && !b.tried[segment.offset] {
			b.tried[segment.offset] = true
			return segment.entry, true
		}
	}
	return entry{}, false
}

// changeBranch is for a store that has read the whole topic and still lacks its head.
func (c *copier) changeBranch() error {
	fork, found := c.branches.next()
	if !found {
		return fmt.Errorf("%w: topic %s has no records that lead from this store to its record %d. If it has lost them, "+
			"start from a backup that has them",
			store.ErrDiverged, c.name, c.topic.Head.Seq)
	}
	defer c.startOver()
	err := c.discardAfter(fork.after)
	if err == nil {
		err = c.importSegment(fork.value)
	}
	if err != nil {
		clear(c.branches.tried)
	}
	return err
}

// discardAfter takes back the store's records after a position. Their events go to the outbox, and from
// there through the input topic to whichever daemon leads.
func (c *copier) discardAfter(position store.Position) error {
	if head, err := c.journal.Head(); err != nil || head == position {
		return err
	}
	if position.Seq == 0 && !c.New {
		return fmt.Errorf("%w: this store has no record in common with topic %s. To make this daemon a standby, start it on an empty "+
			"folder. If it is another installation, give it its own kafka.journal_topic, kafka.plans_topic and kafka.group",
			store.ErrDiverged, c.name)
	}
	return c.change(func() error {
		var discarded []store.Record
		err := c.journal.Scan(position.Seq, math.MaxUint64, func(record store.Record) error {
			discarded = append(discarded, record)
			return nil
		})
		if err != nil {
			return err
		}
		c.confirmed = min(c.confirmed, position.Seq)
		if err := c.keepEvents(position, discarded); err != nil {
			return err
		}
		for _, record := range discarded {
			c.branches.discarded[record.Position] = true
		}
		c.warnOfDiscarded(discarded, "the folder named discarded, in "+c.journal.Dir())
		return nil
	})
}

// closeBranches is called when the store's branch has won. Under the zero term, a losing branch may
// hold events that were acknowledged.
func (c *copier) closeBranches() error {
	for _, segment := range c.branches.open {
		if segment.term.Number != 0 || !c.Copying || c.branches.discarded[segment.through] {
			continue
		}
		records, err := store.SegmentRecords(segment.value)
		if err != nil {
			return err
		}
		head, err := c.journal.Head()
		if err != nil {
			return err
		}
		if err := c.keepEvents(head, records); err != nil {
			return err
		}
		c.warnOfDiscarded(records, fmt.Sprintf("offset %d of %s", segment.offset, c.name))
	}
	c.branches = newBranches()
	return nil
}

// keepEvents ends the store's journal at head, and queues the events among some records that are not in it.
func (c *copier) keepEvents(head store.Position, records []store.Record) error {
	tip, err := c.journal.Tip()
	if err != nil {
		return err
	}
	return c.journal.SetTip(store.Tip{Head: head, Offsets: c.Resume.Offsets, Outbox: withEvents(tip.Outbox, records)})
}

// withEvents returns the events of an outbox, followed by those of the records that it lacks.
func withEvents(outbox []store.Message, records []store.Record) (events []store.Message) {
	queued := map[string]bool{}
	for _, message := range outbox {
		if message.Topic == daemon.TopicEvents {
			events, queued[string(message.Data)] = append(events, message), true
		}
	}
	for _, record := range records {
		if record.Kind == daemon.KindEvent && !queued[string(record.Data)] {
			events = append(events, store.Message{Topic: daemon.TopicEvents, Data: record.Data})
		}
	}
	return events
}

func (c *copier) warnOfDiscarded(records []store.Record, keptIn string) {
	if len(records) == 0 {
		return
	}
	counts, plans := map[string]int{}, []string{}
	for _, record := range records {
		counts[record.Kind]++
		if record.Kind == daemon.KindPlan {
			plans = append(plans, record.ID)
		}
	}
	c.log.Warn("discarded records that another leader has replaced; their events are sent again through the input topic",
		"from", records[0].Seq, "records", counts, "void_plans", plans, "kept_in", keptIn)
}
