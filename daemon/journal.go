package daemon

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/follower"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

const (
	defaultPage = 100
	largestPage = 1000
	// One search reads at most this many records, so that it answers quickly on any journal.
	searchBudget = 500_000
)

// Entry is a journal record, for reading.
type Entry struct {
	Position uint64 `json:"position"`
	// Time is when it was journalled.
	Time time.Time `json:"time"`
	Kind string    `json:"kind"`
	// Source, ID and Type are those of an event. A plan has only an ID.
	Source    string    `json:"source,omitempty"`
	ID        string    `json:"id,omitempty"`
	Type      string    `json:"type,omitempty"`
	EventTime time.Time `json:"event_time,omitzero"`
	Site      string    `json:"site,omitempty"`
	Commodity string    `json:"commodity,omitempty"`
	Route     string    `json:"route,omitempty"`
	// Waiting marks an event that names something not yet defined.
	Waiting bool `json:"waiting,omitempty"`
	// Retracted marks an event that has been taken back.
	Retracted bool `json:"retracted,omitempty"`
	// Warning is the kind of warning that holds for an event now, if any does.
	Warning string `json:"warning,omitempty"`
	// Reason says why an event was rejected, waits or is warned of, input was lost, or a run failed.
	Reason string `json:"reason,omitempty"`
	Origin string `json:"origin,omitempty"`
	// By names who sent an event, if that is known.
	By string `json:"by,omitempty"`
	// Data is an event's data, the text of a rejected event, a run, or a plan's summary.
	Data json.RawMessage `json:"data,omitempty"`
}

// Query selects journal records. Empty fields select all.
type Query struct {
	// Kind is a kind of record, or Waiting.
	Kind string
	// Type is any part of an event's type, and Text any part of a record, in any letter case.
	Type, Text string
	// After and Before are positions, and are themselves left out.
	After, Before uint64
	Limit         int
}

// Page is part of a search's result, newest first.
type Page struct {
	Entries []Entry `json:"entries"`
	// Next is the Before of the query that goes on from here, or zero at the end.
	Next uint64 `json:"next,omitempty"`
}

// Journal searches the journal backwards.
func (d *Daemon) Journal(ctx context.Context, query Query) (Page, error) {
	page := Page{Entries: []Entry{}}
	limit, budget := min(cmp.Or(max(query.Limit, 0), defaultPage), largestPage), searchBudget
	text, eventType := bytes.ToLower([]byte(query.Text)), strings.ToLower(query.Type)
	var failure error
	err := d.scanBack(query.Kind, cmp.Or(query.Before, follower.End), func(stored store.Record) bool {
		failure = ctx.Err()
		if failure != nil || stored.Seq <= query.After {
			return false
		}
		budget--
		if len(page.Entries) == limit || budget < 0 {
			page.Next = stored.Seq + 1
			return false
		}
		if !mentions(stored, text) || !mentions(stored, []byte(eventType)) {
			return true
		}
		var entry Entry
		entry, failure = d.entry(stored)
		if failure == nil && strings.Contains(entry.Type, eventType) {
			page.Entries = append(page.Entries, entry)
		}
		return failure == nil
	})
	return page, cmp.Or(err, failure)
}

func mentions(stored store.Record, lowered []byte) bool {
	if len(lowered) == 0 || bytes.Contains(bytes.ToLower(stored.Data), lowered) {
		return true
	}
	if stored.Kind != KindRejected && stored.Kind != KindReusedID {
		return false
	}
	rejected, err := record.Decode[record.Rejected](stored)
	return err == nil && bytes.Contains(bytes.ToLower(rejected.Event), lowered)
}

func (d *Daemon) scanBack(kind string, before uint64, visit func(store.Record) bool) error {
	if kind != Waiting {
		return d.store.ScanBack(kind, before, visit)
	}
	var positions []uint64
	d.follower.Read(func(s *state.State) { positions = slices.Sorted(maps.Keys(s.Waiting())) })
	end, _ := slices.BinarySearch(positions, before)
	for _, position := range slices.Backward(positions[:end]) {
		stored, err := d.store.Get(position)
		if err != nil || !visit(stored) {
			return err
		}
	}
	return nil
}

func (d *Daemon) entriesAt(positions []uint64) ([]Entry, error) {
	entries := make([]Entry, len(positions))
	for i, position := range positions {
		stored, err := d.store.Get(position)
		if err == nil {
			entries[i], err = d.entry(stored)
		}
		if err != nil {
			return nil, err
		}
	}
	return entries, nil
}

func (d *Daemon) entry(stored store.Record) (Entry, error) {
	entry := Entry{Position: stored.Seq, Time: stored.Time, Kind: stored.Kind}
	var data any
	var err error
	switch stored.Kind {
	case KindEvent:
		data, err = d.describeEvent(&entry, stored)
	case KindRejected, KindReusedID:
		var bad record.Rejected
		bad, err = record.Decode[record.Rejected](stored)
		entry.Source, entry.ID, entry.Type, entry.Reason, entry.Origin = bad.Source, bad.ID, bad.Type, bad.Reason, bad.Origin
		data = string(bad.Event)
	case KindPlan:
		var plan Summary
		plan, err = record.Decode[Summary](stored)
		entry.ID, plan.Warnings = plan.ID, nil
		data = plan
	default:
		var cause record.Gap
		cause, err = record.Decode[record.Gap](stored)
		entry.Reason, data = cause.Reason, json.RawMessage(stored.Data)
	}
	if err == nil {
		entry.Data, err = json.Marshal(data)
	}
	return entry, err
}

func (d *Daemon) describeEvent(entry *Entry, stored store.Record) (events.Payload, error) {
	event, err := events.Decode(stored.Data)
	names := state.NamesOf(event.Data)
	entry.Source, entry.ID, entry.Type, entry.EventTime = event.Source, event.ID, event.Type, event.Time
	entry.Site, entry.Commodity, entry.Route, entry.By = names.Site, names.Commodity, names.Route, event.AuthID
	d.follower.Read(func(s *state.State) {
		if _, reported := s.Reports[names.Route]; !reported {
			names.Route = "" // The report is older than the history that is kept.
		}
		entry.Retracted = s.IsRetracted(event)
		if awaited := s.Unknown(names).Awaited(); awaited != "" && !entry.Retracted {
			entry.Waiting, entry.Reason = true, awaited
		} else if notice, found := s.Review(stored.Seq, event, d.now()); found && notice.Kind != state.TooOld {
			// An event that is too old now may well have counted when it came.
			entry.Warning, entry.Reason = notice.Kind, notice.Detail
		}
	})
	return event.Data, err
}
