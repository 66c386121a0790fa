package store

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"

	bolt "go.etcd.io/bbolt"
)

// chunkBytes bounds one read transaction, since an open reader keeps pages from being reused.
const chunkBytes = 1 << 20

// Head is the position of the last record.
func (s *Store) Head() (head Position, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		head, err = readHead(tx)
		return err
	})
	return head, err
}

// Scan visits the records with after < Seq <= through, in order, checking the chain as it goes. It
// stops at the head, or at visit's first error. Visit may keep the record and may use the store.
func (s *Store) Scan(after, through uint64, visit func(Record) error) error {
	head, err := s.Head()
	if err != nil {
		return err
	}
	var last Position
	for through = min(through, head.Seq); after < through; after = last.Seq {
		chunk, readErr := s.chunk(after, through)
		// An archive file vouches only for itself, so the joins are checked here.
		if last.Seq > 0 && len(chunk) > 0 && last.Then(chunk[0].Entry, chunk[0].Time) != chunk[0].Position {
			return s.explain(damaged("record %d does not follow record %d", last.Seq+1, last.Seq))
		}
		for _, record := range chunk {
			if err := visit(record); err != nil {
				return err
			}
		}
		if readErr != nil {
			return readErr
		}
		last = chunk[len(chunk)-1].Position
	}
	return nil
}

// Get reads one record, or fails with ErrNotFound.
func (s *Store) Get(seq uint64) (record Record, err error) {
	err = s.Scan(seq-1, seq, func(found Record) error {
		record = found
		return nil
	})
	if err == nil && record.Seq == 0 {
		err = fmt.Errorf("record %d: %w", seq, ErrNotFound)
	}
	return record, err
}

// Find reads the record with this name, or fails with ErrNotFound.
func (s *Store) Find(kind, source, id string) (Record, error) {
	var seq uint64
	err := s.view(func(tx *bolt.Tx) error {
		value := tx.Bucket(namesBucket).Get(nameKey(kind, source, id))
		if value == nil {
			return fmt.Errorf("%s %q: %w", kind, id, ErrNotFound)
		}
		seq = readNumber(value)
		return nil
	})
	if err != nil {
		return Record{}, err
	}
	record, err := s.Get(seq)
	if err == nil && (record.Kind != kind || record.Source != source || record.ID != id) {
		return Record{}, s.explain(damaged("the index entry of %s %q points at another record", kind, id))
	}
	return record, err
}

// FindAll returns, for each entry, the record that has its name. Seq is zero if there is none. It does
// not open the archive, so of an archived record it gives only the Seq.
func (s *Store) FindAll(entries []Entry) ([]Record, error) {
	records := make([]Record, len(entries))
	err := s.view(func(tx *bolt.Tx) error {
		names := tx.Bucket(namesBucket).Cursor()
		for i, entry := range entries {
			name := nameKey(entry.Kind, entry.Source, entry.ID)
			key, value := names.Seek(name)
			if !bytes.Equal(key, name) {
				continue
			}
			records[i].Seq = readNumber(value)
			chunk, err := readChunk(tx, records[i].Seq-1, records[i].Seq)
			if err == nil {
				records[i] = chunk[0]
			} else if !errors.Is(err, ErrArchived) {
				return err
			}
		}
		return nil
	})
	return records, err
}

// Verify checks the chain from its start through the given record, or the head if that comes first.
// It returns the last good position; the error names the first bad record.
func (s *Store) Verify(through uint64) (good Position, err error) {
	return s.verifyAfter(Position{}, through)
}

func (s *Store) verifyAfter(start Position, through uint64) (Position, error) {
	good := start
	err := s.Scan(start.Seq, through, func(record Record) error {
		good = record.Position
		return nil
	})
	return good, err
}

// chunk reads the first few records after the given one. With an error, it returns those before it.
func (s *Store) chunk(after, through uint64) (chunk []Record, err error) {
	err = s.view(func(tx *bolt.Tx) (err error) {
		chunk, err = readChunk(tx, after, through)
		return err
	})
	if errors.Is(err, ErrArchived) {
		return s.readArchive(after, through)
	}
	return chunk, err
}

func readChunk(tx *bolt.Tx, after, through uint64) ([]Record, error) {
	previous, err := positionAt(tx, after)
	if err != nil {
		return nil, err
	}
	var chunk []Record
	cursor := tx.Bucket(journalBucket).Cursor()
	key, value := cursor.Seek(number(after + 1))
	for size := 0; size < chunkBytes && previous.Seq < through; key, value = cursor.Next() {
		if len(key) != 8 || readNumber(key) != previous.Seq+1 {
			return chunk, damaged("record %d is missing", previous.Seq+1)
		}
		record, err := decodeRecord(previous, value)
		if err != nil {
			return chunk, err
		}
		record.Data = bytes.Clone(record.Data)
		chunk, previous, size = append(chunk, record), record.Position, size+len(value)
	}
	return chunk, nil
}

func positionAt(tx *bolt.Tx, seq uint64) (Position, error) {
	base := readBase(tx)
	if seq == base.Seq {
		return base, nil
	} else if seq < base.Seq {
		return Position{}, ErrArchived
	}
	value := tx.Bucket(journalBucket).Get(number(seq))
	if len(value) < sha256.Size {
		return Position{}, damaged("record %d is missing", seq)
	}
	return Position{Seq: seq, Hash: Hash(value)}, nil
}

func readHead(tx *bolt.Tx) (Position, error) {
	head, ok := decodePosition(tx.Bucket(metaBucket).Get(headKey))
	if !ok {
		return head, damaged("the journal's head is unreadable")
	}
	return head, nil
}

// checkHead finds a journal that has lost its end, which the chain alone cannot show.
func checkHead(tx *bolt.Tx) error {
	head, err := readHead(tx)
	if err != nil {
		return err
	}
	last, err := positionAt(tx, head.Seq)
	if err == nil && last != head {
		return damaged("record %d does not match the journal's head", head.Seq)
	}
	return err
}
