package follower

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math"

	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// End stands for the last position of any journal.
const End = math.MaxUint64

// Log is a journal that can be read from any position, more than once.
type Log interface {
	Scan(after, through uint64, visit func(store.Record) error) error
}

// Replay folds a journal from its start through a position, with no snapshot.
func Replay(ctx context.Context, log Log, through uint64) (*state.State, error) {
	s := &state.State{}
	_, err := foldOnto(ctx, s, log, through)
	if err != nil || len(s.Retracted) == 0 {
		return s, err
	}
	// Only now is it known which events to pass over.
	s = &state.State{Retracted: s.Retracted}
	_, err = foldOnto(ctx, s, log, through)
	return s, err
}

// restore returns the latest usable snapshot at or before a position, or else the empty state.
func restore(journal *store.Store, through uint64) (*state.State, error) {
	covered, snapshot, err := journal.Snapshot(through)
	if err != nil {
		return nil, err
	}
	if s, err := state.Restore(snapshot); err == nil && s.Position == covered {
		return s, nil
	}
	return &state.State{}, nil
}

// foldOnto applies the records up to a position, and returns their size. It does not undo what a
// retraction among them takes back.
func foldOnto(ctx context.Context, s *state.State, log Log, through uint64) (folded int, err error) {
	err = log.Scan(s.Position, through, func(stored store.Record) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		folded += len(stored.Data)
		return fold(s, stored)
	})
	return folded, err
}

func fold(s *state.State, stored store.Record) error {
	if err := apply(s, stored); err != nil {
		return record.Unreadable(stored, err)
	}
	s.Advance(stored.Seq, stored.Time)
	return nil
}

func apply(s *state.State, stored store.Record) error {
	switch stored.Kind {
	case record.KindEvent:
		event, err := events.Decode(stored.Data)
		if err == nil {
			s.Receive(stored.Seq, stored.Time, event)
		}
		return err
	case record.KindRejected:
		return withData(stored, func(bad events.Rejected) { s.ApplyRejection(stored.Seq, bad) })
	case record.KindReusedID:
		return withData(stored, func(ignored events.Rejected) { s.ApplyReusedID(stored.Seq, ignored) })
	case record.KindGap:
		return withData(stored, func(gap record.Gap) { s.ApplyGap(state.Gap{Time: stored.Time, Reason: gap.Reason}) })
	case record.KindRun:
		err := withData(stored, func(run record.Run) { s.ApplyRun(stored.Seq, run.Rules.Version) })
		return cmp.Or(err, s.Version.Check())
	case record.KindRunFailed:
		return withData(stored, func(failure events.RunFailed) { s.ApplyFailure(state.Failure{RunFailed: failure, Time: stored.Time}) })
	case record.KindPlan:
		return withData(stored, func(plan record.Plan) {
			plan.Position = stored.Seq
			s.ApplyPlan(plan.Summary, plan.Trucks, plan.Run.Rules.Execution)
		})
	}
	return errors.New("its kind needs a newer Backhaul")
}

func withData[T any](stored store.Record, use func(T)) error {
	var value T
	if err := json.Unmarshal(stored.Data, &value); err != nil {
		return err
	}
	use(value)
	return nil
}
