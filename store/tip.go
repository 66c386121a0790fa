package store

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	bolt "go.etcd.io/bbolt"
)

const discardedFolder = "discarded"

// SetTip makes the store agree with another's tip, in one transaction. It replaces the offsets and
// the outbox, and takes back any records after tip.Head, which the journal must hold. Those records
// are first written to a file in the folder "discarded". Nothing may commit meanwhile.
func (s *Store) SetTip(tip Tip) error {
	s.removing.Lock()
	defer s.removing.Unlock()
	if held, err := s.Holds(tip.Head); err != nil {
		return err
	} else if !held {
		return fmt.Errorf("%w at or before record %d", ErrDiverged, tip.Head.Seq)
	}
	head, err := s.Head()
	if err != nil {
		return err
	}
	if head != tip.Head {
		if err := s.writeDiscarded(tip.Head.Seq, head); err != nil {
			return classify(err)
		}
	}
	return s.update(func(tx *bolt.Tx) error {
		if err := truncate(tx, tip.Head, head.Seq); err != nil {
			return err
		}
		return errors.Join(deleteFrom(tx.Bucket(offsetsBucket), nil, nil), putOffsets(tx, tip.Offsets),
			deleteFrom(tx.Bucket(outboxBucket), nil, nil), putOutbox(tx, tip.Outbox))
	})
}

// writeDiscarded writes JSON Lines, for a person to read.
func (s *Store) writeDiscarded(after uint64, head Position) error {
	type line struct {
		Position uint64    `json:"position"`
		Time     time.Time `json:"time"`
		Kind     string    `json:"kind"`
		Data     any       `json:"data"`
	}
	folder := filepath.Join(s.dir, discardedFolder)
	if err := createFolder(folder); err != nil {
		return err
	}
	err := createFile(filepath.Join(folder, fmt.Sprintf("journal-%012d-%012d-%.8s.jsonl", after+1, head.Seq, head.Hash)), func(file *os.File) error {
		buffer := bufio.NewWriter(file)
		lines := json.NewEncoder(buffer)
		err := s.Scan(after, head.Seq, func(record Record) error {
			var data any = record.Data
			if json.Valid(record.Data) {
				data = json.RawMessage(record.Data)
			}
			return lines.Encode(line{record.Seq, record.Time, record.Kind, data})
		})
		return errors.Join(err, buffer.Flush())
	})
	if errors.Is(err, fs.ErrExist) {
		return nil // An earlier attempt wrote the same records.
	}
	return err
}

// truncate removes the records after a position, with their index entries and the snapshots that cover them.
func truncate(tx *bolt.Tx, to Position, head uint64) error {
	kinds := map[string]bool{}
	var names [][]byte
	for after := to.Seq; after < head; {
		chunk, err := readChunk(tx, after, head)
		if err != nil {
			return err
		}
		for _, record := range chunk {
			kinds[record.Kind], after = true, record.Seq
			if record.ID != "" {
				names = append(names, nameKey(record.Kind, record.Source, record.ID))
			}
		}
	}
	err := errors.Join(deleteKeys(tx.Bucket(namesBucket), names),
		deleteFrom(tx.Bucket(journalBucket), number(to.Seq+1), nil), deleteFrom(tx.Bucket(snapshotBucket), number(to.Seq+1), nil))
	var kept []kindRange
	for kind := range kinds {
		kept = append(kept, kindRangeBefore(tx, kind, to.Seq+1))
	}
	for kind := range kinds {
		err = errors.Join(err, deleteFrom(tx.Bucket(kindsBucket), kindRangeKey(kind, to.Seq+1), appendText(nil, kind)))
	}
	for _, last := range kept {
		err = errors.Join(err, last.save(tx))
	}
	return errors.Join(err, tx.Bucket(metaBucket).Put(headKey, to.encode()))
}

// deleteFrom removes the keys from first on, for as long as they have the prefix.
func deleteFrom(bucket *bolt.Bucket, first, prefix []byte) error {
	var keys [][]byte
	cursor := bucket.Cursor()
	for key, _ := cursor.Seek(first); key != nil && bytes.HasPrefix(key, prefix); key, _ = cursor.Next() {
		keys = append(keys, bytes.Clone(key))
	}
	return deleteKeys(bucket, keys)
}

func deleteKeys(bucket *bolt.Bucket, keys [][]byte) error {
	for _, key := range keys {
		if err := bucket.Delete(key); err != nil {
			return err
		}
	}
	return nil
}
