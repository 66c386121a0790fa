package store

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	bolt "go.etcd.io/bbolt"
)

// A segment is a stretch of the journal outside the store: the format version, the position before
// it, its last position, then each record's length and body. The hashes between are recomputed.
const (
	positionBytes = 8 + len(Hash{})
	segmentHeader = 1 + 2*positionBytes
)

var errEnough = errors.New("enough")

// Tip is the head of the journal and what was committed with it.
type Tip struct {
	Head    Position
	Offsets []Offset
	Outbox  []Message
}

// Tip reads all of it as of one moment.
func (s *Store) Tip() (tip Tip, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		var headErr, offsetsErr, outboxErr error
		tip.Head, headErr = readHead(tx)
		tip.Offsets, offsetsErr = readOffsets(tx)
		tip.Outbox, outboxErr = readOutbox(tx, math.MaxInt)
		return errors.Join(headErr, offsetsErr, outboxErr)
	})
	return tip, err
}

// Holds reports whether the journal passes through this position.
func (s *Store) Holds(position Position) (bool, error) {
	head, err := s.Head()
	if err != nil || position.Seq > head.Seq {
		return false, err
	}
	if position.Seq == 0 {
		return true, nil
	}
	var found Position
	err = s.view(func(tx *bolt.Tx) (err error) {
		found, err = positionAt(tx, position.Seq)
		return err
	})
	if errors.Is(err, ErrArchived) {
		var record Record
		record, err = s.Get(position.Seq)
		found = record.Position
	}
	return found == position, err
}

// Export packs the records after a position, up to through or a little over maxBytes, for Import.
func (s *Store) Export(after Position, through uint64, maxBytes int) (segment []byte, last Position, err error) {
	segment, last = make([]byte, segmentHeader), after
	var body []byte
	err = s.Scan(after.Seq, through, func(record Record) error {
		body, last = appendBody(body[:0], record.Entry, record.Time), record.Position
		segment = append(binary.AppendUvarint(segment, uint64(len(body))), body...)
		if len(segment) >= maxBytes {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return nil, after, err
	}
	segment[0] = formatVersion
	copy(segment[1:], append(after.encode(), last.encode()...))
	return segment, last, nil
}

// Import appends an exported segment, leaving out what the journal already has. It fails with
// ErrDiverged if the segment belongs to another history, and ErrNotFound if records lie between.
func (s *Store) Import(segment []byte) error {
	after, records, err := decodeSegment(segment)
	if err != nil || len(records) == 0 {
		return err
	}
	head, err := s.Head()
	if err != nil {
		return err
	}
	if after.Seq > head.Seq {
		return fmt.Errorf("records %d to %d: %w", head.Seq+1, after.Seq, ErrNotFound)
	}
	known := min(head.Seq-after.Seq, uint64(len(records)))
	if known > 0 {
		after, records = records[known-1].Position, records[known:]
	}
	if held, err := s.Holds(after); err != nil {
		return err
	} else if !held {
		return fmt.Errorf("%w at or before record %d", ErrDiverged, after.Seq)
	}
	if len(records) == 0 {
		return nil
	}
	return s.update(func(tx *bolt.Tx) error { return appendRecords(tx, records) })
}

// JoinSegments makes one segment of several that follow each other, so that one transaction can import
// them. Import checks the result.
func JoinSegments(segments ...[]byte) []byte {
	var joined []byte
	for _, segment := range segments {
		if len(segment) < segmentHeader {
			return segment
		}
		if joined == nil {
			joined = append(joined, segment[:segmentHeader]...)
		}
		joined[0] = max(joined[0], segment[0])
		copy(joined[1+positionBytes:], segment[1+positionBytes:segmentHeader])
		joined = append(joined, segment[segmentHeader:]...)
	}
	return joined
}

// SegmentRecords checks an exported segment and returns its records.
func SegmentRecords(segment []byte) ([]Record, error) {
	_, records, err := decodeSegment(segment)
	return records, err
}

func appendRecords(tx *bolt.Tx, records []Record) error {
	journal, err := newAppender(tx)
	if err != nil {
		return err
	}
	for _, record := range records {
		added, err := journal.add(record.Entry, record.Time)
		if err != nil {
			return err
		}
		if added.Position != record.Position {
			return fmt.Errorf("%w at record %d", ErrDiverged, record.Seq)
		}
	}
	return journal.finish()
}

func decodeSegment(segment []byte) (after Position, records []Record, err error) {
	if len(segment) < segmentHeader || segment[0] == 0 {
		return after, nil, damaged("a journal segment has no header")
	}
	if segment[0] > formatVersion {
		return after, nil, fmt.Errorf("%w: a journal segment has format %d", ErrNewer, segment[0])
	}
	after, _ = decodePosition(segment[1 : 1+positionBytes])
	last, _ := decodePosition(segment[1+positionBytes : segmentHeader])
	position := after
	for rest := segment[segmentHeader:]; len(rest) > 0; {
		var body []byte
		var ok bool
		body, rest, ok = cutField(rest)
		if !ok {
			return after, nil, damaged("record %d is cut short", position.Seq+1)
		}
		position = position.next(body)
		record, err := decodeBody(position, body)
		if err != nil {
			return after, nil, err
		}
		records = append(records, record)
	}
	if position != last {
		return after, nil, damaged("records %d to %d do not match their hash", after.Seq+1, last.Seq)
	}
	return after, records, nil
}
