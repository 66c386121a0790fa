package daemon

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/backhaul/backhaul/events"
)

const (
	// retractionSource is that of the retractions that the daemon writes for a user.
	retractionSource = "backhaul/retract"
	// idsPerRetraction keeps an event within its limit even if every id is long and escaped.
	idsPerRetraction = 500
	retractedShown   = 20
)

// ErrBadRetraction comes with the reason why a request names nothing that can be retracted.
var ErrBadRetraction = errors.New("cannot retract")

// RetractRequest names events to take back.
type RetractRequest struct {
	// Position names an event. If it is zero, Source and ID do.
	Position   uint64
	Source, ID string
	// Upload extends the request to all events that were stored together with that one.
	Upload bool
	// Waiting extends it to all events that wait for the same code. With no event named, it takes all that wait.
	Waiting bool
	Reason  string
	// By is the name to record.
	By string
	// DryRun only says what would be taken back.
	DryRun bool
}

// Retracted says which events a request took back. It leaves out those that were retracted before.
type Retracted struct {
	Stored bool           `json:"stored"`
	Count  int            `json:"count"`
	Types  map[string]int `json:"types"`
	// Events holds the first of them.
	Events []Entry `json:"events"`
}

// Retract finds the events that a request names, and journals retractions of them.
func (d *Daemon) Retract(ctx context.Context, request RetractRequest) (*Retracted, error) {
	chosen := &selection{daemon: d, ids: map[string][]string{}, types: map[string]int{}}
	if err := chosen.find(ctx, request); err != nil {
		return nil, err
	}
	result := &Retracted{Count: len(chosen.positions), Types: chosen.types}
	if !request.DryRun && result.Count > 0 {
		if err := d.sendRetractions(ctx, chosen.ids, request); err != nil {
			return nil, err
		}
		result.Stored = true
	}
	slices.Sort(chosen.positions)
	var err error
	result.Events, err = d.entriesAt(chosen.positions[:min(result.Count, retractedShown)])
	return result, err
}

func (d *Daemon) sendRetractions(ctx context.Context, idsBySource map[string][]string, request RetractRequest) error {
	batch := Batch{Forward: true, Atomic: true, Sender: &request.By}
	for _, source := range slices.Sorted(maps.Keys(idsBySource)) {
		for ids := range slices.Chunk(idsBySource[source], idsPerRetraction) {
			data, err := json.Marshal(events.New(retractionSource, rand.Text(), d.now(), events.Retraction{Source: source, IDs: ids, Reason: request.Reason}))
			if err != nil {
				return err
			}
			batch.Inputs = append(batch.Inputs, Input{Data: data})
		}
	}
	receipts, err := d.Ingest(ctx, batch)
	if err == nil && receipts[0].Outcome == Rejected {
		return fmt.Errorf("%w: %s", ErrBadRetraction, receipts[0].Reason)
	}
	return err
}
