package daemon

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"iter"
	"reflect"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/daemon/internal/follower"
	"github.com/backhaul/backhaul/daemon/internal/outbox"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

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
	// Review also warns, in the receipts, of master data that cannot work. That takes a cut of the horizon.
	Review bool
	// Sender, if not nil, is the name that edits, pins, cancellations and retractions are recorded under, in
	// place of any that they state. It is empty for a sender without a name.
	Sender *string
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
	// Warning is the kind of warning, if the event may not do what its sender meant.
	Warning string `json:"warning,omitempty"`
	// Reason says why the event was rejected, waits or is warned of.
	Reason string `json:"reason,omitempty"`
}

// Ingest returns once a batch is durable, with a receipt for each input. A bad event is recorded and
// is no error; after an error, nothing was stored.
func (d *Daemon) Ingest(ctx context.Context, batch Batch) ([]Receipt, error) {
	in := &ingestion{daemon: d, batch: batch}
	in.decoded, in.receipts = decodeAll(batch.Inputs)
	if err := cmp.Or(ctx.Err(), in.nameSender()); err != nil {
		return nil, err
	}
	if batch.DryRun || batch.Atomic && slices.ContainsFunc(in.receipts, func(r Receipt) bool { return r.Outcome == Rejected }) {
		_, err := in.predict()
		return in.receipts, err
	}
	if err := d.follower.Update(in.store); err != nil {
		return nil, err
	}
	d.follower.Read(in.reviewNetwork)
	in.log()
	return in.receipts, nil
}

// ingestion is one call of Ingest. Its slices have an element for each input.
type ingestion struct {
	daemon   *Daemon
	batch    Batch
	decoded  []events.Event
	receipts []Receipt
}

// predict fills in the receipts of a batch that is not stored, by applying it to a copy of the state, which it returns.
func (in *ingestion) predict() (*state.State, error) {
	if err := in.findRepeats(); err != nil {
		return nil, err
	}
	var retracted []state.EventName
	for i := range in.accepted() {
		retracted = append(retracted, state.NamedBy(in.decoded[i].Data)...)
	}
	copied, err := in.daemon.follower.Copy(retracted)
	if err != nil {
		return nil, err
	}
	for i := range in.accepted() {
		copied.ApplyEvent(copied.Position+1, in.decoded[i])
	}
	in.reviewNetwork(copied)
	return copied, in.reviewEvents(copied)
}

func (in *ingestion) store(w follower.Writer) error {
	if err := in.findRepeats(); err != nil {
		return err
	}
	err := in.commit(w)
	if errors.Is(err, store.ErrArchived) {
		// Failing the batch would hold up all input behind it.
		in.rejectRetractions(err)
		if !in.batch.Atomic {
			err = in.commit(w)
		}
	}
	if err != nil {
		return err
	}
	return in.reviewEvents(w.State())
}

// accepted yields the indices of the events that are new and valid.
func (in *ingestion) accepted() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, receipt := range in.receipts {
			if (receipt.Outcome == Accepted || receipt.Outcome == Waiting) && !yield(i) {
				return
			}
		}
	}
}

// findRepeats marks the events whose source and id are in the journal or earlier in the batch.
func (in *ingestion) findRepeats() error {
	entries := make([]store.Entry, len(in.decoded))
	for i := range in.accepted() {
		entries[i] = in.eventEntry(i)
	}
	found, err := in.daemon.store.FindAll(entries)
	if err != nil {
		return fmt.Errorf("look for duplicates: %w", err)
	}
	firsts := make(map[state.EventName]int, len(entries))
	for i := range in.accepted() {
		name := state.EventName{Source: entries[i].Source, ID: entries[i].ID}
		if first, repeated := firsts[name]; repeated {
			in.markRepeat(i, entries[first].Data)
		} else if found[i].Seq != 0 {
			in.markRepeat(i, found[i].Data)
		} else {
			firsts[name] = i
		}
	}
	return nil
}

// markRepeat compares an event with the first of its id, which is nil if it is archived. A producer
// that tries again may give the same content a new time.
func (in *ingestion) markRepeat(i int, original []byte) {
	in.receipts[i].Outcome = Duplicate
	if original == nil || bytes.Equal(original, in.batch.Inputs[i].Data) {
		return
	}
	if first, _ := events.Decode(original); !reflect.DeepEqual(first.Data, in.decoded[i].Data) {
		in.receipts[i].warn(state.ReusedID, "an earlier event has this id and other content, so this one is ignored; send it under a new id")
	}
}

func (in *ingestion) rejectRetractions(cause error) {
	for i := range in.accepted() {
		if in.decoded[i].Type == events.TypeRetraction {
			in.receipts[i].Outcome, in.receipts[i].Reason = Rejected, "the journal must be read again for a retraction: "+cause.Error()
		}
	}
}

func (in *ingestion) eventEntry(i int) store.Entry {
	return store.Entry{Kind: KindEvent, Source: in.decoded[i].Source, ID: in.decoded[i].ID, Data: in.batch.Inputs[i].Data}
}

// commit journals every input but the exact repeats.
func (in *ingestion) commit(w follower.Writer) error {
	write := store.Batch{Offsets: in.batch.Offsets}
	var decoded []events.Event
	var receipts []*Receipt
	for i := range in.receipts {
		receipt, event := &in.receipts[i], events.Event{}
		switch {
		case receipt.Outcome == Accepted:
			event = in.decoded[i]
			write.Entries = append(write.Entries, in.eventEntry(i))
			if in.batch.Forward {
				write.Outbox = append(write.Outbox, store.Message{Topic: TopicEvents, Key: event.Subject, Data: in.batch.Inputs[i].Data})
			}
		case receipt.Reason != "":
			if err := in.addRefusal(&write, in.batch.Inputs[i], *receipt); err != nil {
				return err
			}
		default:
			continue
		}
		decoded, receipts = append(decoded, event), append(receipts, receipt)
	}
	if in.batch.Gap != "" {
		data, err := json.Marshal(record.Gap{Reason: in.batch.Gap})
		if err != nil {
			return err
		}
		write.Entries = append(write.Entries, store.Entry{Kind: KindGap, Data: data})
	}
	records, err := in.daemon.commit(w, write, decoded)
	if err != nil {
		return err
	}
	for i, receipt := range receipts {
		receipt.Position = records[i].Seq
	}
	return nil
}

// addRefusal records an event that is not taken in, and announces it unless it has been recorded before.
func (in *ingestion) addRefusal(write *store.Batch, input Input, receipt Receipt) error {
	refusal := events.Rejected{
		Source: receipt.Source, ID: receipt.ID, Type: receipt.Type, Origin: input.Origin, Field: receipt.Field,
		Reason: strings.TrimPrefix(receipt.Reason, receipt.Warning+": "),
	}
	data, err := json.Marshal(record.Rejected{Rejected: refusal, Event: input.Data[:min(len(input.Data), events.MaxBytes)]})
	if err != nil {
		return err
	}
	entry, checksum := store.Entry{Kind: KindRejected, Data: data}, crc32.ChecksumIEEE(input.Data)
	if receipt.Outcome == Duplicate {
		entry.Kind, entry.Source, entry.ID = KindReusedID, receipt.Source, fmt.Sprintf("%s %08x", receipt.ID, checksum)
	} else if input.Origin != "" {
		// A recreated topic uses its offsets again, for other events.
		entry.ID = fmt.Sprintf("%s %08x", input.Origin, checksum)
	}
	write.Entries = append(write.Entries, entry)
	found, err := in.daemon.store.FindAll([]store.Entry{entry})
	if err != nil || found[0].Seq != 0 {
		return err
	}
	message, err := outbox.Message("rejected", "rejected/"+rand.Text(), in.daemon.now(), refusal)
	write.Outbox = append(write.Outbox, message)
	return err
}
