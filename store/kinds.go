package store

import (
	"bytes"
	"slices"

	bolt "go.etcd.io/bbolt"
)

// kindRange is a run of consecutive records of one kind. Indexing ranges costs a key per commit,
// not per event.
type kindRange struct {
	kind        string
	first, last uint64
}

func kindRangeKey(kind string, first uint64) []byte {
	return append(appendText(nil, kind), number(first)...)
}

func (s *kindRange) extend(tx *bolt.Tx, kind string, seq uint64) (err error) {
	if s.first == 0 || s.kind != kind {
		err = s.save(tx)
		s.kind, s.first = kind, seq
	}
	s.last = seq
	return err
}

func (s *kindRange) save(tx *bolt.Tx) error {
	if s.first == 0 {
		return nil
	}
	return tx.Bucket(kindsBucket).Put(kindRangeKey(s.kind, s.first), number(s.last))
}

// kindRangeBefore is the latest range of a kind, cut to the records below before; first is 0 if none.
func kindRangeBefore(tx *bolt.Tx, kind string, before uint64) kindRange {
	cursor := tx.Bucket(kindsBucket).Cursor()
	cursor.Seek(kindRangeKey(kind, before))
	key, value := cursor.Prev()
	first, ok := bytes.CutPrefix(key, appendText(nil, kind))
	if !ok {
		return kindRange{}
	}
	return kindRange{kind, readNumber(first), min(readNumber(value), before-1)}
}

// ScanBack visits the records with Seq < before, newest first, until visit returns false. With a
// kind, it visits only those of that kind, and reads no others. It ends where the archive begins.
func (s *Store) ScanBack(kind string, before uint64, visit func(Record) bool) error {
	const step = 256
	for before > 1 {
		var span kindRange
		err := s.view(func(tx *bolt.Tx) error {
			head, err := readHead(tx)
			span = kindRange{first: 1, last: min(head.Seq, before-1)}
			if kind != "" {
				span = kindRangeBefore(tx, kind, before)
			}
			span.first = max(span.first, readBase(tx).Seq+1, span.last-min(span.last, step))
			return err
		})
		if err != nil || span.first > span.last {
			return err
		}
		records, err := s.collect(span.first-1, span.last)
		if err != nil {
			return err
		}
		for _, record := range slices.Backward(records) {
			if !visit(record) {
				return nil
			}
		}
		before = span.first
	}
	return nil
}

func (s *Store) collect(after, through uint64) (records []Record, err error) {
	err = s.Scan(after, through, func(record Record) error {
		records = append(records, record)
		return nil
	})
	return records, err
}
