// Package follower keeps the state in step with a store's journal. It knows nothing of the schedule
// or of runs, so it serves a daemon that only reads as well as one that plans.
package follower

import (
	"context"
	"errors"
	"log/slog"
	"sync"

	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// snapshotBytes of journal fold in about a second, which bounds the time of a restart.
const snapshotBytes = 16 << 20

// Follower is safe for concurrent use.
type Follower struct {
	store *store.Store
	log   *slog.Logger

	// writing admits one writer at a time. Its holder may read the state without mu.
	writing sync.Mutex
	// unsaved counts the journal's bytes since the last snapshot, and saved is that snapshot's size.
	unsaved, saved int

	// mu keeps readers from seeing a commit that is not folded yet.
	mu    sync.RWMutex
	state *state.State
}

// Open folds a store's journal, from its last snapshot on.
func Open(ctx context.Context, journal *store.Store, log *slog.Logger) (*Follower, error) {
	s, err := restore(journal, End)
	if err != nil {
		return nil, err
	}
	f := &Follower{store: journal, log: log, state: s}
	return f, f.Follow(ctx)
}

// Follow folds the records that reached the store by other means than Commit, such as an import.
func (f *Follower) Follow(ctx context.Context) error {
	return f.Change(ctx, func() error { return nil })
}

// Change runs a function that may add records to the store or take some back, and then follows the store.
func (f *Follower) Change(ctx context.Context, change func() error) error {
	return f.Update(func(Writer) error {
		f.mu.Lock()
		defer f.mu.Unlock()
		before, err := f.store.Head()
		if err != nil {
			return err
		}
		changeErr := change()
		return errors.Join(changeErr, f.followFrom(ctx, before))
	})
}

// followFrom starts again from a snapshot if the store no longer has the record that was its last.
func (f *Follower) followFrom(ctx context.Context, last store.Position) error {
	held, err := f.store.Holds(last)
	if err != nil {
		return err
	}
	if !held {
		restored, err := restore(f.store, End)
		if err != nil {
			return err
		}
		f.state, f.unsaved = restored, 0
	}
	s, folded, err := catchUp(ctx, f.store, f.state, End)
	f.replace(s)
	f.unsaved += folded
	return err
}

// replace makes a snapshot due if the state is a new one, so that a restart need not fold it again.
func (f *Follower) replace(s *state.State) {
	if s != f.state {
		f.state, f.unsaved = s, max(snapshotBytes, f.saved)
	}
}

// Read lends the current state to a function, which must neither change nor keep it.
func (f *Follower) Read(read func(*state.State)) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	read(f.state)
}

// At folds a new state as of a position. The caller owns it, and may apply events of its own to it.
func (f *Follower) At(ctx context.Context, position uint64) (*state.State, error) {
	s, err := restore(f.store, position)
	if err != nil {
		return nil, err
	}
	s, _, err = catchUp(ctx, f.store, s, position)
	return s, err
}

// Writer extends the journal. It is valid only within Update.
type Writer struct{ follower *Follower }

// Update runs a function while nothing else can write, so what it reads still holds when it commits.
func (f *Follower) Update(update func(Writer) error) error {
	f.writing.Lock()
	defer f.writing.Unlock()
	err := update(Writer{f})
	// A large state must not spend more on snapshots than on the journal itself.
	if err == nil && f.unsaved >= max(snapshotBytes, f.saved) {
		if err := f.saveSnapshot(); err != nil {
			f.log.Warn("no snapshot was saved, so the next start will be slower", "error", err)
		}
	}
	return err
}

// State returns the current state, which the caller must not change.
func (w Writer) State() *state.State { return w.follower.state }

// Commit stores a batch and folds it in. An entry that is an event must be new to the journal, and has it,
// decoded, at the same index. Nothing is stored if a retraction needs records that cannot be read.
func (w Writer) Commit(batch store.Batch, decoded []events.Event) ([]store.Record, error) {
	f := w.follower
	var names []state.EventName
	for _, event := range decoded {
		names = append(names, state.NamedBy(event.Data)...)
	}
	corrected, err := w.follower.without(w.State(), names)
	if err != nil {
		return nil, err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	records, err := f.store.Commit(batch)
	if err != nil {
		return nil, err
	}
	f.replace(corrected)
	f.state.Retract(names)
	for i, stored := range records {
		if stored.Seq == 0 {
			continue
		}
		f.unsaved += len(stored.Data)
		if stored.Kind == record.KindEvent {
			f.state.Receive(stored.Seq, stored.Time, decoded[i])
			f.state.Advance(stored.Seq, stored.Time)
		} else if err := fold(f.state, stored); err != nil {
			return nil, err
		}
	}
	return records, nil
}

// Close saves a snapshot, so that the next start has nothing to fold. The store stays open.
func (f *Follower) Close() error {
	f.writing.Lock()
	defer f.writing.Unlock()
	if f.unsaved == 0 {
		return nil
	}
	return f.saveSnapshot()
}

func (f *Follower) saveSnapshot() error {
	snapshot, err := f.state.Snapshot()
	if err != nil {
		return err
	}
	f.unsaved, f.saved = 0, len(snapshot)
	return f.store.SaveSnapshot(f.state.Position, snapshot)
}
