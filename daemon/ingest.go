package daemon

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/backhaul/backhaul/daemon/internal/follower"
	"github.com/backhaul/backhaul/daemon/internal/outbox"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// clockTolerance is how far ahead a producer's clock may be before the log says so.
const clockTolerance = 5 * time.Minute

// Input is one event as it was received.
type Input struct {
	// Data is a CloudEvent in the structured JSON mode.
	Data []byte
	// Origin names the one place it came from, such as a Kafka offset, if there is one. A bad event is
	// recorded once for each origin.
	Origin string
	// Fault, if set, says why Data could not be turned into JSON. The input is rejected with it.
	Fault string
}

// Batch is stored in one transaction.
type Batch struct {
	Inputs  []Input
	Offsets []store.Offset
	// Gap reports that input was lost, and why. It marks later plans as incomplete.
	Gap string
	// Forward queues the new events for Options.Publish, under TopicEvents.
	Forward bool
	// Atomic stores nothing if any event is bad. DryRun stores nothing at all. The receipts still say
	// what would have become of each event.
	Atomic, DryRun bool
}

// What can become of an event.
const (
	Accepted  = "accepted"
	Duplicate = "duplicate"
	// Waiting is accepted, but without effect until something that it names is defined.
	Waiting  = "waiting"
	Rejected = "rejected"
)

// Receipt says what became of an event.
type Receipt struct {
	Outcome string `json:"outcome"`
	Source  string `json:"source,omitempty"`
	ID      string `json:"id,omitempty"`
	Type    string `json:"type,omitempty"`
	// Position is zero if nothing was stored.
	Position uint64 `json:"position,omitempty"`
	Field    string `json:"field,omitempty"`
	Reason   string `json:"reason,omitempty"`
}

// Ingest returns once a batch is durable, with a receipt for each input. A bad event is recorded and
// is no error; after an error, nothing was stored.
func (d *Daemon) Ingest(ctx context.Context, batch Batch) ([]Receipt, error) {
	decoded, receipts := decodeAll(batch.Inputs)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if batch.DryRun || batch.Atomic && slices.ContainsFunc(receipts, func(r Receipt) bool { return r.Outcome == Rejected }) {
		var err error
		d.follower.Read(func(s *state.State) { err = d.predictReceipts(s, decoded, receipts) })
		return receipts, err
	}
	if err := d.follower.Update(func(w follower.Writer) error { return d.journalBatch(w, batch, decoded, receipts) }); err != nil {
		return nil, err
	}
	return receipts, nil
}

// decodeAll uses all cores, since decoding is most of the work of ingest.
func decodeAll(inputs []Input) ([]events.Event, []Receipt) {
	decoded, receipts := make([]events.Event, len(inputs)), make([]Receipt, len(inputs))
	share := len(inputs)/runtime.GOMAXPROCS(0) + 1
	var shares sync.WaitGroup
	for first := 0; first < len(inputs); first += share {
		shares.Go(func() {
			for i := first; i < min(first+share, len(inputs)); i++ {
				decoded[i], receipts[i] = decodeInput(inputs[i])
			}
		})
	}
	shares.Wait()
	return decoded, receipts
}

func decodeInput(input Input) (events.Event, Receipt) {
	event, err := events.Decode(input.Data)
	switch {
	case input.Fault != "":
		err = errors.New(input.Fault)
	case err != nil:
	case !event.IsInput():
		err = &events.FieldError{Field: "type", Problem: event.Type + " is given out by Backhaul, not taken in"}
	case hasBrokenEscape(event.Source+event.ID, input.Data):
		err = &events.FieldError{Field: "id", Problem: "it or the source holds an escape that is no Unicode character"}
	}
	receipt := Receipt{Outcome: Accepted, Source: clip(event.Source), ID: clip(event.ID), Type: clip(event.Type)}
	if err != nil {
		receipt.Outcome, receipt.Reason = Rejected, err.Error()
		if fault, ok := errors.AsType[*events.FieldError](err); ok {
			receipt.Field = fault.Field
		}
	}
	return event, receipt
}

// hasBrokenEscape reports whether decoding put U+FFFD into a name. It does so for every unpaired
// surrogate, so that different ids would collide.
func hasBrokenEscape(name string, raw []byte) bool {
	return strings.ContainsRune(name, utf8.RuneError) &&
		!bytes.Contains(raw, []byte("\uFFFD")) && !bytes.Contains(bytes.ToLower(raw), []byte(`\ufffd`))
}

func clip(text string) string { return text[:min(len(text), events.MaxIDBytes)] }

func (d *Daemon) journalBatch(w follower.Writer, batch Batch, decoded []events.Event, receipts []Receipt) error {
	write, err := d.prepare(batch, decoded, receipts)
	if err != nil {
		return err
	}
	records, err := d.commit(w, write, decoded)
	if err != nil {
		return err
	}
	logged := false
	var latest events.Event
	for i := range receipts {
		receipt := &receipts[i]
		switch receipt.Position = records[i].Seq; {
		case receipt.Outcome == Accepted && receipt.Position == 0:
			receipt.Outcome = Duplicate
		case receipt.Outcome == Accepted:
			receipt.await(w.State().Unknown(state.NamesOf(decoded[i].Data)))
			if decoded[i].Time.After(latest.Time) {
				latest = decoded[i]
			}
		case !logged:
			logged = true
			d.log.Warn("event rejected (the first of its batch)", "origin", batch.Inputs[i].Origin, "id", receipt.ID, "reason", receipt.Reason)
		}
	}
	if latest.Time.After(d.now().Add(clockTolerance)) {
		d.log.Warn("event from the future; corrections must be dated after it", "source", latest.Source, "id", latest.ID, "event_time", latest.Time)
	}
	return nil
}

func (r *Receipt) await(unknown state.Names) {
	if r.Reason = unknown.Awaited(); r.Reason != "" {
		r.Outcome = Waiting
	}
}

// prepare gives each input an entry at its own index.
func (d *Daemon) prepare(batch Batch, decoded []events.Event, receipts []Receipt) (store.Batch, error) {
	write := store.Batch{Offsets: batch.Offsets, Entries: make([]store.Entry, len(batch.Inputs))}
	isNew := d.newEntryTest()
	for i, input := range batch.Inputs {
		entry := store.Entry{Kind: KindEvent, Source: decoded[i].Source, ID: decoded[i].ID, Data: input.Data}
		message := store.Message{Topic: TopicEvents, Key: decoded[i].Subject, Data: input.Data}
		rejected := receipts[i].Outcome == Rejected
		if rejected {
			var err error
			if entry, message, err = d.rejection(input, receipts[i]); err != nil {
				return write, err
			}
		}
		write.Entries[i] = entry
		if d.options.Publish != nil && (rejected || batch.Forward) {
			if fresh, err := isNew(entry); err != nil {
				return write, err
			} else if fresh {
				write.Outbox = append(write.Outbox, message)
			}
		}
	}
	if batch.Gap == "" {
		return write, nil
	}
	data, err := json.Marshal(record.Gap{Reason: batch.Gap})
	write.Entries = append(write.Entries, store.Entry{Kind: KindGap, Data: data})
	return write, err
}

func (d *Daemon) rejection(input Input, receipt Receipt) (store.Entry, store.Message, error) {
	notice := events.Rejected{
		Source: receipt.Source, ID: receipt.ID, Type: receipt.Type, Origin: input.Origin, Field: receipt.Field, Reason: receipt.Reason,
	}
	data, err := json.Marshal(record.Rejected{Rejected: notice, Event: input.Data[:min(len(input.Data), events.MaxBytes)]})
	if err != nil {
		return store.Entry{}, store.Message{}, err
	}
	message, err := outbox.Message("rejected", "rejected/"+rand.Text(), d.now(), notice)
	entry := store.Entry{Kind: KindRejected, Data: data}
	if input.Origin != "" {
		// A recreated topic uses its offsets again, for other events.
		entry.ID = fmt.Sprintf("%s %08x", input.Origin, crc32.ChecksumIEEE(input.Data))
	}
	return entry, message, err
}

// newEntryTest returns a test for entries that are neither in the journal nor earlier in one batch.
func (d *Daemon) newEntryTest() func(store.Entry) (bool, error) {
	seen := map[[3]string]bool{}
	return func(entry store.Entry) (bool, error) {
		name := [3]string{entry.Kind, entry.Source, entry.ID}
		if entry.ID == "" || seen[name] {
			return entry.ID == "", nil
		}
		seen[name] = true
		switch _, err := d.store.Find(entry.Kind, entry.Source, entry.ID); {
		case errors.Is(err, store.ErrNotFound):
			return true, nil
		case err == nil || errors.Is(err, store.ErrArchived):
			return false, nil
		default:
			return false, fmt.Errorf("look for duplicates: %w", err)
		}
	}
}

// predictReceipts fills in the receipts of a batch that is not stored.
func (d *Daemon) predictReceipts(s *state.State, decoded []events.Event, receipts []Receipt) error {
	var defined state.State
	for _, event := range decoded {
		if event.Data != nil && (event.Type == events.TypeSite || event.Type == events.TypeCommodity) {
			defined.ApplyEvent(0, event)
		}
	}
	isNew := d.newEntryTest()
	for i, event := range decoded {
		if receipts[i].Outcome == Rejected {
			continue
		}
		switch fresh, err := isNew(store.Entry{Kind: KindEvent, Source: event.Source, ID: event.ID}); {
		case err != nil:
			return err
		case fresh:
			receipts[i].await(defined.Unknown(s.Unknown(state.NamesOf(event.Data))))
		default:
			receipts[i].Outcome = Duplicate
		}
	}
	return nil
}
