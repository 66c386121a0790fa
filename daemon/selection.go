package daemon

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/follower"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// selection collects the events to take back.
type selection struct {
	daemon    *Daemon
	positions []uint64
	// ids are by source.
	ids   map[string][]string
	types map[string]int
}

func (s *selection) find(ctx context.Context, request RetractRequest) error {
	named := request.Position != 0 || request.ID != ""
	switch {
	case request.Upload && request.Waiting:
		return fmt.Errorf("%w both an upload and the waiting events at once", ErrBadRetraction)
	case !named && request.Waiting:
		return s.addWaiting(ctx, nil)
	case !named || request.Position != 0 && request.ID != "" || (request.ID == "") != (request.Source == ""):
		return fmt.Errorf("%w: name an event either by its position, or by its source and id", ErrBadRetraction)
	}
	var stored store.Record
	var err error
	if request.Position != 0 {
		stored, err = s.daemon.store.Get(request.Position)
	} else {
		stored, err = s.daemon.store.Find(KindEvent, request.Source, request.ID)
	}
	switch event, _ := events.Decode(stored.Data); {
	case err != nil:
		return err
	case stored.Kind != KindEvent:
		return fmt.Errorf("%w record %d: it is of the kind %q, and not an accepted event", ErrBadRetraction, stored.Seq, stored.Kind)
	case event.Type == events.TypeRetraction:
		return fmt.Errorf("%w a retraction; send its events again under new ids", ErrBadRetraction)
	case request.Upload:
		return s.addUpload(stored)
	case request.Waiting:
		return s.addWaiting(ctx, event.Data)
	}
	s.add(stored, anyEvent)
	return nil
}

func anyEvent(*state.State, events.Event) bool { return true }

func (s *selection) add(stored store.Record, chosen func(*state.State, events.Event) bool) {
	event, err := events.Decode(stored.Data)
	if stored.Kind != KindEvent || err != nil || event.Type == events.TypeRetraction {
		return
	}
	s.daemon.follower.Read(func(known *state.State) {
		if !known.IsRetracted(event) && chosen(known, event) {
			s.positions, s.ids[event.Source] = append(s.positions, stored.Seq), append(s.ids[event.Source], event.ID)
			s.types[event.Type]++
		}
	})
}

// addUpload takes the records of one commit, which are the neighbours that have the same time.
func (s *selection) addUpload(member store.Record) error {
	first := member.Seq
	err := s.daemon.store.ScanBack("", member.Seq, func(stored store.Record) bool {
		if stored.Time.Equal(member.Time) {
			first = stored.Seq
		}
		return first == stored.Seq
	})
	if err != nil {
		return err
	}
	errEnd := errors.New("end of the upload")
	err = s.daemon.store.Scan(first-1, follower.End, func(stored store.Record) error {
		if !stored.Time.Equal(member.Time) {
			return errEnd
		}
		s.add(stored, anyEvent)
		return nil
	})
	if errors.Is(err, errEnd) {
		return nil
	}
	return err
}

// addWaiting takes the events that wait for the same code as a given one, or with nil for any code. It reads
// the journal, since the state holds only the newest of them and the older ones would take their place.
func (s *selection) addWaiting(ctx context.Context, like events.Payload) error {
	var inForce map[uint64]state.Names
	awaited := map[string][]byte{}
	s.daemon.follower.Read(func(known *state.State) {
		inForce = known.Waiting()
		wanted := slices.Collect(maps.Values(inForce))
		if like != nil {
			wanted = []state.Names{known.Unknown(state.NamesOf(like))}
		}
		for _, names := range wanted {
			awaited[names.Awaited()] = []byte(cmp.Or(names.Route, names.Site, names.Commodity, names.Vehicle))
		}
	})
	if _, waitsForNothing := awaited[""]; waitsForNothing {
		return fmt.Errorf("%w the events that wait for the same code: this one does not wait", ErrBadRetraction)
	}
	codes := slices.Collect(maps.Values(awaited))
	err := s.daemon.store.ScanBack(KindEvent, follower.End, func(stored store.Record) bool {
		_, waits := inForce[stored.Seq]
		if waits || slices.ContainsFunc(codes, func(code []byte) bool { return bytes.Contains(stored.Data, code) }) {
			s.add(stored, func(known *state.State, event events.Event) bool {
				return awaited[known.Unknown(state.NamesOf(event.Data)).Awaited()] != nil
			})
		}
		return len(codes) > 0 && ctx.Err() == nil
	})
	return cmp.Or(err, ctx.Err())
}
