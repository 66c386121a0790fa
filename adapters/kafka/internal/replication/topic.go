// Package replication keeps the stores of a leader and its standbys in step through the journal topic.
//
// The order of the topic's records decides everything. A daemon becomes the leader by writing a record
// with a higher term than any before it. Every reader ignores the records of a lower term that come
// later, so a leader that has been replaced can still write to the topic but cannot extend the journal.
// A leader relies on a record only after it has read it back. Clocks decide when a standby takes over,
// but never what the journal holds.
package replication

import (
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/store"
)

// A record's key says what it is.
const (
	// segmentKey holds journal records. They count once a bookmark follows.
	segmentKey = "segment"
	// bookmarkKey confirms the segments before it, and holds the offsets and outbox that belong to them.
	bookmarkKey = "bookmark"
	// heartbeatKey starts a term, or shows the standbys that its leader is alive.
	heartbeatKey = "heartbeat"
	// bestPlanKey holds the best plan of the run that is under way.
	bestPlanKey = "best-plan"
	// resignationKey ends a term, so that a standby need not wait.
	resignationKey = "resignation"
	// standbyKey and departureKey hold the name of a standby that is there, or that is stopping.
	standbyKey   = "standby"
	departureKey = "departure"
)

// Every record says where the journal stands before and after it. Only a leader's records have a term.
const (
	afterHeader   = "backhaul_after"
	throughHeader = "backhaul_through"
	termHeader    = "backhaul_term"
)

// term is one daemon's time as the leader. Releases that had no standby wrote under the zero term.
type term struct {
	Number int64  `json:"number"`
	Leader string `json:"leader"`
}

// entry is a record of the journal topic.
type entry struct {
	key            string
	term           term
	after, through store.Position
	value          []byte
}

type bookmark struct {
	Offsets []store.Offset `json:"offsets"`
	// Outbox, if present, replaces that of earlier bookmarks.
	Outbox []store.Message `json:"outbox,omitempty"`
	// Waiting is how many of its last messages are still to be published.
	Waiting int `json:"waiting"`
}

func (e entry) record() wire.Record {
	headers := []wire.Header{{Key: afterHeader, Value: formatPosition(e.after)}, {Key: throughHeader, Value: formatPosition(e.through)}}
	if e.term.Number != 0 {
		headers = append(headers, wire.Header{Key: termHeader, Value: fmt.Appendf(nil, "%d %s", e.term.Number, e.term.Leader)})
	}
	return wire.Record{Key: []byte(e.key), Value: e.value, Headers: headers}
}

// parseEntry reports false for a record that no Backhaul wrote.
func parseEntry(record wire.Record) (entry, bool) {
	after, hasAfter := parsePosition(record.Header(afterHeader))
	through, hasThrough := parsePosition(record.Header(throughHeader))
	number, leader, _ := strings.Cut(record.Header(termHeader), " ")
	e := entry{key: string(record.Key), term: term{Leader: leader}, after: after, through: through, value: record.Value}
	e.term.Number, _ = strconv.ParseInt(number, 10, 64) // It is zero without the header.
	return e, hasAfter && hasThrough
}

func formatPosition(position store.Position) []byte {
	return fmt.Appendf(nil, "%d %s", position.Seq, position.Hash)
}

func parsePosition(text string) (position store.Position, ok bool) {
	var hash []byte
	_, err := fmt.Sscanf(text, "%d %x", &position.Seq, &hash)
	return position, err == nil && copy(position.Hash[:], hash) == len(position.Hash)
}

// topicState is what the topic's records add up to, as far as Cursor. All readers agree on it.
type topicState struct {
	Cursor   wire.Cursor `json:"cursor"`
	Term     term        `json:"term"`
	Resigned bool        `json:"resigned,omitempty"`
	// Bookmarked says whether the term has a bookmark yet.
	Bookmarked bool `json:"bookmarked,omitempty"`
	// Head is the last confirmed position, and Tail the end of any segments after it.
	Head store.Position `json:"head"`
	Tail store.Position `json:"tail"`
	// Offsets and Outbox are the leader's as of Head. The outbox was written at OutboxAt.
	Offsets  []store.Offset  `json:"offsets,omitempty"`
	Outbox   []store.Message `json:"outbox,omitempty"`
	OutboxAt store.Position  `json:"outbox_at"`
}

// apply adds the next record, and reports whether it counts.
func (s *topicState) apply(e entry) (counts bool, err error) {
	if e.key == standbyKey || e.key == departureKey {
		return true, nil
	}
	if !s.admits(e) {
		return false, nil
	}
	if e.term.Number > s.Term.Number {
		s.Term, s.Resigned, s.Bookmarked = e.term, false, false
	}
	switch e.key {
	case segmentKey:
		s.Tail = e.through
		if e.term.Number == 0 {
			s.Head = e.through // Under the zero term, a segment needed no bookmark.
		}
	case bookmarkKey:
		return true, s.applyBookmark(e)
	case resignationKey:
		s.Resigned = true
	}
	return true, nil
}

func (s *topicState) admits(e entry) bool {
	switch {
	case e.term.Number == 0:
		// An older release may have forked the journal, and its last writer was the one that went on.
		// Once there has been a term, such a release may only extend the journal.
		return s.Term.Number == 0 || e.after == s.Head
	case e.term == s.Term:
		// A write that timed out can still arrive after later ones.
		return e.key != segmentKey && e.key != bookmarkKey || e.through.Seq > s.Head.Seq || e.key == bookmarkKey && e.through == s.Head
	}
	return e.term.Number > s.Term.Number
}

func (s *topicState) applyBookmark(e entry) error {
	var mark bookmark
	if err := json.Unmarshal(e.value, &mark); err != nil {
		return fmt.Errorf("a bookmark is unreadable: %w", err)
	}
	if mark.Outbox != nil {
		s.Outbox, s.OutboxAt = mark.Outbox, e.through
	}
	s.Outbox = s.Outbox[len(s.Outbox)-min(max(mark.Waiting, 0), len(s.Outbox)):]
	s.Head, s.Tail, s.Offsets, s.Bookmarked = e.through, e.through, mark.Offsets, true
	return nil
}
