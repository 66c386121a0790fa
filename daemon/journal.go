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
	// Reason says why an event was rejected or waits, input was lost, or a run failed.
	Reason string `json:"reason,omitempty"`
	Origin string `json:"origin,omitempty"`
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
	err := d.scanBack(query.Kind, cmp.Or(query.Before, lastPosition), func(record store.Record) bool {
		if failure = ctx.Err(); failure != nil || record.Seq <= query.After {
			return false
		}
		if budget--; len(page.Entries) == limit || budget < 0 {
			page.Next = record.Seq + 1
			return false
		}
		if !mentions(record, text) || !mentions(record, []byte(eventType)) {
			return true
		}
		var entry Entry
		if entry, failure = d.entry(record); failure == nil && strings.Contains(entry.Type, eventType) {
			page.Entries = append(page.Entries, entry)
		}
		return failure == nil
	})
	return page, cmp.Or(err, failure)
}

func mentions(record store.Record, lowered []byte) bool {
	if len(lowered) == 0 || bytes.Contains(bytes.ToLower(record.Data), lowered) {
		return true
	}
	if record.Kind != KindRejected {
		return false
	}
	rejected, err := decodeRecord[rejectedRecord](record)
	return err == nil && bytes.Contains(bytes.ToLower(rejected.Event), lowered)
}

func (d *Daemon) scanBack(kind string, before uint64, visit func(store.Record) bool) error {
	if kind != Waiting {
		return d.store.ScanBack(kind, before, visit)
	}
	d.mu.RLock()
	positions := slices.Sorted(maps.Keys(d.state.Waiting()))
	d.mu.RUnlock()
	end, _ := slices.BinarySearch(positions, before)
	for _, position := range slices.Backward(positions[:end]) {
		if record, err := d.store.Get(position); err != nil || !visit(record) {
			return err
		}
	}
	return nil
}

func (d *Daemon) entriesAt(positions []uint64) ([]Entry, error) {
	entries := make([]Entry, len(positions))
	for i, position := range positions {
		record, err := d.store.Get(position)
		if err == nil {
			entries[i], err = d.entry(record)
		}
		if err != nil {
			return nil, err
		}
	}
	return entries, nil
}

func (d *Daemon) entry(record store.Record) (Entry, error) {
	entry := Entry{Position: record.Seq, Time: record.Time, Kind: record.Kind}
	var data any
	var err error
	switch record.Kind {
	case KindEvent:
		data, err = d.describeEvent(&entry, record)
	case KindRejected:
		var bad rejectedRecord
		bad, err = decodeRecord[rejectedRecord](record)
		entry.Source, entry.ID, entry.Type, entry.Reason, entry.Origin = bad.Source, bad.ID, bad.Type, bad.Reason, bad.Origin
		data = string(bad.Event)
	case KindPlan:
		var plan Summary
		plan, err = decodeRecord[Summary](record)
		entry.ID, plan.Warnings = plan.ID, nil
		data = plan
	default:
		var cause gapRecord
		cause, err = decodeRecord[gapRecord](record)
		entry.Reason, data = cause.Reason, json.RawMessage(record.Data)
	}
	if err == nil {
		entry.Data, err = json.Marshal(data)
	}
	return entry, err
}

func (d *Daemon) describeEvent(entry *Entry, record store.Record) (events.Payload, error) {
	event, err := events.Decode(record.Data)
	names := state.NamesOf(event.Data)
	entry.Source, entry.ID, entry.Type, entry.EventTime = event.Source, event.ID, event.Type, event.Time
	entry.Site, entry.Commodity, entry.Route = names.Site, names.Commodity, names.Route
	d.mu.RLock()
	defer d.mu.RUnlock()
	if _, reported := d.state.Reports[names.Route]; !reported {
		names.Route = "" // Its truck is long settled.
	}
	entry.Reason = d.state.Unknown(names).Awaited()
	entry.Waiting = entry.Reason != ""
	return event.Data, err
}
