package store

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"

	bolt "go.etcd.io/bbolt"
)

// SaveSnapshot caches the state as of record seq. It keeps the one before, and ever fewer of the older ones.
func (s *Store) SaveSnapshot(seq uint64, state []byte) error {
	return s.update(func(tx *bolt.Tx) error {
		snapshots := tx.Bucket(snapshotBucket)
		if err := snapshots.Put(number(seq), seal(state)); err != nil {
			return err
		}
		for _, needless := range needlessSnapshots(snapshotPositions(tx), readBase(tx).Seq) {
			if err := snapshots.Delete(number(needless)); err != nil {
				return err
			}
		}
		return nil
	})
}

func snapshotPositions(tx *bolt.Tx) (positions []uint64) {
	cursor := tx.Bucket(snapshotBucket).Cursor()
	for key, _ := cursor.First(); key != nil; key, _ = cursor.Next() {
		positions = append(positions, readNumber(key))
	}
	return positions
}

// needlessSnapshots thins the snapshots out, so that their number grows with the logarithm of the
// journal's length. Folding from before any record then reads at most about four times the records since.
func needlessSnapshots(positions []uint64, archived uint64) (needless []uint64) {
	const gapPerAge = 3
	var kept uint64
	for i := 0; i+2 < len(positions); i++ {
		next, newest := positions[i+1], positions[len(positions)-1]
		if positions[i] < archived || next-kept <= gapPerAge*(newest-next) && kept >= archived {
			needless = append(needless, positions[i])
		} else {
			kept = positions[i]
		}
	}
	return needless
}

// Snapshot returns the latest intact snapshot taken at or before record through. With none, seq is
// 0 and state is nil: fold from the start.
func (s *Store) Snapshot(through uint64) (seq uint64, state []byte, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		cursor := tx.Bucket(snapshotBucket).Cursor()
		for key, value := cursor.Last(); key != nil; key, value = cursor.Prev() {
			if readNumber(key) > through {
				continue
			}
			if data, ok := unseal(value); ok {
				seq, state = readNumber(key), bytes.Clone(data)
				break
			}
		}
		return nil
	})
	return seq, state, err
}

// Checkpoint reads what a Batch saved under this name. A missing or spoilt one is ErrNotFound.
func (s *Store) Checkpoint(name string) (data []byte, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		stored, ok := unseal(tx.Bucket(checkpointBucket).Get([]byte(name)))
		if !ok {
			return fmt.Errorf("checkpoint %q: %w", name, ErrNotFound)
		}
		data = bytes.Clone(stored)
		return nil
	})
	return data, err
}

func putCheckpoints(tx *bolt.Tx, checkpoints map[string][]byte) (err error) {
	bucket := tx.Bucket(checkpointBucket)
	for name, data := range checkpoints {
		if data == nil {
			err = bucket.Delete([]byte(name))
		} else {
			err = bucket.Put([]byte(name), seal(data))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// seal adds a checksum, since bbolt has none for values.
func seal(data []byte) []byte {
	sum := binary.BigEndian.AppendUint32(make([]byte, 0, 4+len(data)), crc32.Checksum(data, castagnoli))
	return append(sum, data...)
}

func unseal(value []byte) ([]byte, bool) {
	if len(value) < 4 || binary.BigEndian.Uint32(value) != crc32.Checksum(value[4:], castagnoli) {
		return nil, false
	}
	return value[4:], true
}
