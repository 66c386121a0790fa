package store

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"time"
)

// Entry is something to add to the journal.
type Entry struct {
	// Kind tells the reader how to decode Data.
	Kind string
	// Source and ID name the entry within its kind. A name is journalled once and can be looked up
	// with Find. Entries with an empty ID have no name.
	Source, ID string
	Data       []byte
}

// Hash is a SHA-256 digest.
type Hash [sha256.Size]byte

// String gives the hash in hexadecimal.
func (h Hash) String() string { return hex.EncodeToString(h[:]) }

// Position is a place in the journal. Records count from 1; the zero value is the place before them.
type Position struct {
	Seq uint64
	// Hash covers the record at Seq and all before it.
	Hash Hash
}

// Record is an entry in its place.
type Record struct {
	Entry
	Position
	// Time is when it was committed, in UTC, to the microsecond.
	Time time.Time
}

func number(n uint64) []byte     { return binary.BigEndian.AppendUint64(nil, n) }
func readNumber(b []byte) uint64 { return binary.BigEndian.Uint64(b) }

func (p Position) encode() []byte { return append(number(p.Seq), p.Hash[:]...) }

func decodePosition(b []byte) (Position, bool) {
	if len(b) != positionBytes {
		return Position{}, false
	}
	return Position{Seq: readNumber(b), Hash: Hash(b[8:])}, true
}

// Then is the position of a record with this entry and time, if it follows p. It lets a copy of the
// journal be checked without a store.
func (p Position) Then(entry Entry, at time.Time) Position {
	_, next := encodeRecord(p, entry, at)
	return next
}

// next is the position of the record with this body, if it follows p.
func (p Position) next(body []byte) Position {
	var seq [8]byte
	binary.BigEndian.PutUint64(seq[:], p.Seq+1)
	digest := sha256.New()
	digest.Write(p.Hash[:])
	digest.Write(seq[:])
	digest.Write(body)
	next := Position{Seq: p.Seq + 1}
	digest.Sum(next.Hash[:0])
	return next
}

// encodeRecord lays a record out as its hash, then the body that the hash covers: time, kind,
// source, id, data.
func encodeRecord(previous Position, entry Entry, at time.Time) ([]byte, Position) {
	size := sha256.Size + 16 + len(entry.Kind) + len(entry.Source) + len(entry.ID) + len(entry.Data)
	value := make([]byte, sha256.Size, size)
	value = appendBody(value, entry, at)
	position := previous.next(value[sha256.Size:])
	copy(value, position.Hash[:])
	return value, position
}

func appendBody(b []byte, entry Entry, at time.Time) []byte {
	b = binary.BigEndian.AppendUint64(b, uint64(at.UnixMicro()))
	b = appendText(appendText(appendText(b, entry.Kind), entry.Source), entry.ID)
	return append(b, entry.Data...)
}

// decodeRecord checks that value follows previous. The record's Data points into value.
func decodeRecord(previous Position, value []byte) (Record, error) {
	if len(value) < sha256.Size {
		return Record{}, damaged("record %d is cut short", previous.Seq+1)
	}
	body := value[sha256.Size:]
	position := previous.next(body)
	if position.Hash != Hash(value) {
		return Record{}, damaged("record %d does not match its hash", position.Seq)
	}
	return decodeBody(position, body)
}

func decodeBody(position Position, body []byte) (Record, error) {
	if len(body) < 8 {
		return Record{}, damaged("record %d is cut short", position.Seq)
	}
	record := Record{Position: position, Time: time.UnixMicro(int64(readNumber(body))).UTC()}
	var ok bool
	record.Data, ok = cutTexts(body[8:], &record.Kind, &record.Source, &record.ID)
	if !ok {
		return Record{}, damaged("record %d is malformed", record.Seq)
	}
	return record, nil
}

func appendText(b []byte, text string) []byte {
	return append(binary.AppendUvarint(b, uint64(len(text))), text...)
}

func cutField(b []byte) (field, rest []byte, ok bool) {
	size, width := binary.Uvarint(b)
	if width <= 0 || size > uint64(len(b)-width) {
		return nil, nil, false
	}
	end := width + int(size)
	return b[width:end:end], b[end:], true
}

func cutTexts(b []byte, texts ...*string) (rest []byte, ok bool) {
	for _, text := range texts {
		var field []byte
		field, b, ok = cutField(b)
		if !ok {
			return nil, false
		}
		*text = string(field)
	}
	return b, true
}

// nameKey keeps short ids as they are, so that a producer's rising ids land on neighbouring pages.
func nameKey(kind, source, id string) []byte {
	const scopeBytes, longestPlainID = 12, 64
	scope := sha256.Sum256(appendText(appendText(make([]byte, 0, 128), kind), source))
	key := append(make([]byte, 0, scopeBytes+1+min(len(id), longestPlainID)), scope[:scopeBytes]...)
	if len(id) <= longestPlainID {
		return append(append(key, 0), id...)
	}
	digest := sha256.Sum256([]byte(id))
	return append(append(key, 1), digest[:]...)
}
