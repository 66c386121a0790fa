package follower

import (
	"encoding/json"
	"log/slog"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/store"
)

// following returns a follower, and a function that adds an event to its store without telling it.
func following(t *testing.T) (*Follower, func(id string, data events.Payload)) {
	journal := must.Get(store.Open(t.TempDir(), store.Options{}))
	t.Cleanup(func() { testkit.Check(t, journal.Close()) })
	return must.Get(Open(t.Context(), journal, slog.New(slog.DiscardHandler))), func(id string, data events.Payload) {
		raw := must.Get(json.Marshal(events.New("erp", id, time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC), data)))
		must.Get(journal.Commit(store.Batch{Entries: []store.Entry{{Kind: record.KindEvent, Source: "erp", ID: id, Data: raw}}}))
	}
}

func TestRecordsThatAnotherWriterStoredAreFollowed(t *testing.T) {
	f, add := following(t)
	for _, code := range []string{"A", "B"} {
		add(code, events.Site{Code: code, Kind: events.Depot})
		testkit.Check(t, f.Follow(t.Context()))
	}
	f.Read(func(s *state.State) {
		if s.Position != 2 || s.Accepted != 2 || len(s.Sites) != 2 {
			t.Errorf("position %d, %d events, sites %v", s.Position, s.Accepted, s.Sites)
		}
	})
	if then := must.Get(f.At(t.Context(), 1)); len(then.Sites) != 1 {
		t.Errorf("the first record gives the sites %v", then.Sites)
	}
}
