package daemon

import (
	"context"
	"encoding/json"
	"math"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

const (
	lastPosition = math.MaxUint64
	// snapshotBytes of journal fold in about a second, which bounds the time of a restart.
	snapshotBytes = 16 << 20
)

// foldThrough returns the state as of a position, and how many bytes it folded on top of a snapshot.
func foldThrough(ctx context.Context, journal *store.Store, position uint64) (s *state.State, folded int, err error) {
	covered, snapshot, err := journal.Snapshot(position)
	if err != nil {
		return nil, 0, err
	}
	if s, err = state.Restore(snapshot); err != nil || s.Position != covered {
		s = &state.State{}
	}
	err = journal.Scan(s.Position, position, func(record store.Record) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		folded += len(record.Data)
		return fold(s, record)
	})
	return s, folded, err
}

// commit writes a batch and folds it in, with mu held. Entries whose event is already decoded have
// it at their index in decoded.
func (d *Daemon) commit(batch store.Batch, decoded []events.Event) ([]store.Record, error) {
	batch.Time = d.now()
	records, err := d.store.Commit(batch)
	if err != nil {
		return nil, err
	}
	for i, record := range records {
		if record.Seq == 0 {
			continue
		}
		d.unsaved += len(record.Data)
		if record.Kind == KindEvent {
			d.state.ApplyEvent(record.Seq, decoded[i])
			d.state.Advance(record.Seq, record.Time)
		} else if err := fold(d.state, record); err != nil {
			return nil, err
		}
	}
	if len(batch.Outbox) > 0 {
		select {
		case d.queued <- struct{}{}:
		default:
		}
	}
	return records, nil
}

// decide journals one of the daemon's own records, with the rest of a batch.
func (d *Daemon) decide(kind, id string, value any, batch store.Batch) (store.Record, error) {
	data, err := json.Marshal(value)
	if err != nil {
		return store.Record{}, err
	}
	batch.Entries = []store.Entry{{Kind: kind, Source: source, ID: id, Data: data}}
	d.mu.Lock()
	defer d.mu.Unlock()
	records, err := d.commit(batch, nil)
	if err != nil {
		return store.Record{}, err
	}
	return records[0], nil
}

// snapshotIfDue keeps a large state from spending more on snapshots than on the journal itself.
func (d *Daemon) snapshotIfDue() {
	if err := d.snapshot(func() bool { return d.unsaved >= max(snapshotBytes, d.saved) }); err != nil {
		d.log.Warn("no snapshot was saved, so the next start will be slower", "error", err)
	}
}

func (d *Daemon) snapshot(due func() bool) error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !due() {
		return nil
	}
	snapshot, err := d.state.Snapshot()
	if err != nil {
		return err
	}
	d.unsaved, d.saved = 0, len(snapshot)
	return d.store.SaveSnapshot(d.state.Position, snapshot)
}
