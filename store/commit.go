package store

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"time"

	bolt "go.etcd.io/bbolt"
)

// Batch is what one transaction writes: all of it or none.
type Batch struct {
	// Time stamps the records. Zero means now.
	Time    time.Time
	Entries []Entry
	// Offsets replace the stored ones of the same partitions.
	Offsets []Offset
	// Outbox is queued for publishing.
	Outbox []Message
	// Checkpoints are saved under their names; nil deletes one.
	Checkpoints map[string][]byte
}

// Commit returns once the batch is on disk, with one record for each entry. An entry whose name is
// already in the journal is left out, and its record has Seq 0.
func (s *Store) Commit(batch Batch) ([]Record, error) {
	if batch.Time.IsZero() {
		batch.Time = time.Now()
	}
	var records []Record
	err := s.update(func(tx *bolt.Tx) error {
		journal, err := newAppender(tx)
		if err != nil {
			return err
		}
		records = make([]Record, len(batch.Entries))
		for i, entry := range batch.Entries {
			if records[i], err = journal.add(entry, batch.Time); err != nil {
				return err
			}
		}
		return errors.Join(journal.finish(), putOffsets(tx, batch.Offsets), putOutbox(tx, batch.Outbox),
			putCheckpoints(tx, batch.Checkpoints))
	})
	if err != nil {
		return nil, err
	}
	return records, nil
}

// appender extends the journal within one transaction.
type appender struct {
	tx      *bolt.Tx
	journal *bolt.Bucket
	names   *bolt.Cursor
	added   map[string]uint64
	head    Position
	kinds   kindRange
}

func newAppender(tx *bolt.Tx) (*appender, error) {
	head, err := readHead(tx)
	journal := tx.Bucket(journalBucket)
	journal.FillPercent = 1
	return &appender{tx: tx, journal: journal, names: tx.Bucket(namesBucket).Cursor(), added: map[string]uint64{}, head: head}, err
}

func (a *appender) add(entry Entry, at time.Time) (Record, error) {
	record := Record{Entry: entry, Time: at.UTC().Truncate(time.Microsecond)}
	if entry.ID != "" {
		key := nameKey(entry.Kind, entry.Source, entry.ID)
		if stored, _ := a.names.Seek(key); bytes.Equal(stored, key) || a.added[string(key)] != 0 {
			return record, nil
		}
		a.added[string(key)] = a.head.Seq + 1
	}
	var value []byte
	value, a.head = encodeRecord(a.head, entry, at)
	record.Position = a.head
	return record, errors.Join(a.journal.Put(number(a.head.Seq), value), a.kinds.extend(a.tx, entry.Kind, a.head.Seq))
}

// finish writes the names in order: bbolt splits pages only at commit, so that unordered inserts
// into one page take quadratic time.
func (a *appender) finish() error {
	names := a.names.Bucket()
	names.FillPercent = 0.8
	for _, key := range slices.Sorted(maps.Keys(a.added)) {
		if err := names.Put([]byte(key), number(a.added[key])); err != nil {
			return err
		}
	}
	return errors.Join(a.kinds.save(a.tx), a.tx.Bucket(metaBucket).Put(headKey, a.head.encode()))
}
