package replication

import (
	"encoding/json"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/store"
)

const (
	checkpointName = "kafka/journal-topic"
	saveEvery      = 10 * time.Second
)

// progress is what a store remembers about the journal topic between starts.
type progress struct {
	// Resume is the topic as of a bookmark. Reading starts again from there.
	Resume topicState `json:"resume"`
	// Copying is set while the store's last records, offsets and outbox are not its own daemon's work.
	Copying bool `json:"copying,omitempty"`
	// Paired is set while another daemon may lead or take over, so that this one must not act alone.
	Paired bool `json:"paired,omitempty"`
	// New is set from a store's creation until it first shares a record with the topic.
	New bool `json:"new,omitempty"`
}

// load starts afresh if the store remembers nothing, or another topic.
func (c *copier) load() error {
	saved, err := c.journal.Checkpoint(checkpointName)
	if err == nil {
		err = json.Unmarshal(saved, &c.progress)
	}
	if err == nil && c.Resume.Cursor.Topic == c.name {
		return nil
	}
	head, err := c.journal.Head()
	if err != nil {
		return err
	}
	c.progress = progress{Resume: topicState{Cursor: wire.Cursor{Topic: c.name}}, New: head.Seq == 0}
	c.saveSoon()
	c.saveIfDue()
	return nil
}

func (c *copier) save() error {
	data, err := json.Marshal(c.progress)
	if err != nil {
		return err
	}
	batch := store.Batch{Checkpoints: map[string][]byte{checkpointName: data}}
	if c.Copying {
		batch.Offsets = c.Resume.Offsets
	}
	_, err = c.journal.Commit(batch)
	c.unsaved, c.savedAt = err != nil, time.Now()
	return err
}

// saveIfDue ignores a failure: the next start then reads more of the topic, and a full store must not stop a leader.
func (c *copier) saveIfDue() {
	if c.unsaved && time.Since(c.savedAt) > saveEvery {
		_ = c.save()
	}
}

// saveSoon makes the next saveIfDue save.
func (c *copier) saveSoon() { c.unsaved, c.savedAt = true, time.Time{} }
