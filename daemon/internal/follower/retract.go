package follower

import (
	"cmp"
	"context"
	"maps"

	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/store"
)

// catchUp brings a state up to a position, and returns the size of the new records. If they retract
// events, the result is another state, folded without those.
func catchUp(ctx context.Context, journal *store.Store, s *state.State, through uint64) (_ *state.State, folded int, err error) {
	start, before := s.Position, maps.Clone(s.Retracted)
	folded, err = foldOnto(ctx, s, journal, through)
	if len(s.Retracted) == len(before) {
		return s, folded, err
	}
	retracted := s.Retracted
	s.Retracted = before
	corrected, correctionErr := foldWithout(ctx, journal, s, retracted)
	if correctionErr != nil {
		// Going back makes the next call meet the retraction again.
		earlier, _ := restore(journal, start)
		return cmp.Or(earlier, &state.State{}), 0, correctionErr
	}
	corrected.Retracted = retracted
	return corrected, folded, err
}

// foldWithout returns the state as of s.Position that holds none of some events. That is s itself if it
// holds none already. Otherwise it is folded from the latest snapshot that holds none.
func foldWithout(ctx context.Context, journal *store.Store, s *state.State, retracted map[state.EventName]bool) (*state.State, error) {
	start := s
	for {
		first, err := firstHeld(journal, start, retracted)
		if err != nil {
			return nil, err
		}
		if first == 0 {
			break
		}
		start, err = restore(journal, first-1)
		if err != nil {
			return nil, err
		}
	}
	if start == s {
		return s, nil
	}
	start.Retracted = retracted
	_, err := foldOnto(ctx, start, journal, s.Position)
	return start, err
}

// firstHeld returns the position of the first of some events that a state has applied, or zero.
func firstHeld(journal *store.Store, s *state.State, names map[state.EventName]bool) (first uint64, err error) {
	var entries []store.Entry
	for name := range names {
		if !s.Retracted[name] {
			entries = append(entries, store.Entry{Kind: record.KindEvent, Source: name.Source, ID: name.ID})
		}
	}
	found, err := journal.FindAll(entries)
	for _, stored := range found {
		if stored.Seq != 0 && stored.Seq <= s.Position && (first == 0 || stored.Seq < first) {
			first = stored.Seq
		}
	}
	return first, err
}

// Copy returns a state of the caller's own, as it would be with some more events retracted.
func (f *Follower) Copy(names []state.EventName) (copied *state.State, err error) {
	f.Read(func(s *state.State) { copied, err = s.Clone() })
	if err != nil || len(names) == 0 {
		return copied, err
	}
	copied, err = f.without(copied, names)
	if err == nil {
		copied.Retract(names)
	}
	return copied, err
}

// without is foldWithout for some events besides those that a state has retracted. It can take a while,
// during which the state as it stands can still be read.
func (f *Follower) without(s *state.State, names []state.EventName) (*state.State, error) {
	if len(names) == 0 {
		return s, nil
	}
	all := state.State{Retracted: maps.Clone(s.Retracted)}
	all.Retract(names)
	return foldWithout(context.Background(), f.store, s, all.Retracted)
}
