package replication

import (
	"slices"
	"strings"
	"testing"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/store"
)

// Releases without a standby let two daemons write. In a script, a capital letter is a segment with a
// new event by that daemon, and a small one is its bookmark. The last writer was the one that went on.
func TestAForkedTopicIsRecovered(t *testing.T) {
	for _, script := range []string{"AaBb", "ABab", "ABba", "ABBba", "ABAab", "AaBbBbB", "AB", "ABCcab", "ABCbca"} {
		for _, sharedRecords := range []int{0, 2} {
			s := newSite(t)
			stores, heads := map[string]*store.Store{"A": s.newStore(), "B": s.newStore(), "C": s.newStore()}, map[string]store.Position{}
			for range sharedRecords {
				s.commit(stores["A"], daemon.KindEvent)
				shared := segmentOf(stores["A"], heads["A"], term{})
				s.write(shared)
				for name, journal := range stores {
					testkit.Check(t, journal.Import(shared.value))
					heads[name] = shared.through
				}
			}
			var events []store.Record
			var name string
			for letter := range strings.SplitSeq(script, "") {
				name = strings.ToUpper(letter)
				if letter != name {
					s.write(entry{key: bookmarkKey, after: heads[name], through: heads[name], value: []byte("{}")})
					continue
				}
				events = append(events, s.commit(stores[name], daemon.KindEvent))
				s.write(segmentOf(stores[name], heads[name], term{}))
				heads[name] = headOf(stores[name])
			}

			rebuilt := s.rebuilt()
			for _, event := range events {
				if _, err := rebuilt.Find(event.Kind, "", event.ID); err != nil && !slices.Contains(outboxOf(rebuilt), event.ID) {
					t.Errorf("%s: %s is neither in the rebuilt journal nor waiting to be forwarded", script, event.ID)
				}
			}
			recovered := []*store.Store{rebuilt, stores[name]}
			if sharedRecords > 0 {
				recovered = append(recovered, stores["A"], stores["B"])
			}
			for _, journal := range recovered {
				testkit.Check(t, Rebuild(t.Context(), s.client, topicName, journal))
				if headOf(journal) != heads[name] {
					t.Errorf("%s: a store does not end where %s did", script, name)
				}
			}
			if !strings.Contains(s.log.String(), "discarded records") {
				t.Errorf("%s: the fork went unmentioned", script)
			}
		}
	}
}

func TestARollbackToAReleaseWithoutTermsLosesNothing(t *testing.T) {
	s := newSite(t)
	leader, _ := s.pair()
	leader.leave(t.Context())
	before := headOf(leader.journal)
	want := s.commit(leader.journal, daemon.KindPlan).Position
	s.write(segmentOf(leader.journal, before, term{}), entry{key: bookmarkKey, after: want, through: want, value: []byte("{}")})
	leader.restart()
	leader.step()
	leader.expectRole("leader")
	if headOf(leader.journal) != want || headOf(s.rebuilt()) != want {
		t.Error("the older release's plan is gone")
	}
}
