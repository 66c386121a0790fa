package replication

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/store"
)

func TestANewLeaderGetsTheOutboxOffsetsAndBestPlan(t *testing.T) {
	s := newSite(t)
	old, next := s.pair()
	offsets := []store.Offset{{Topic: "in", Next: 7}}
	plan := s.commit(old.journal, daemon.KindPlan)
	must.Get(old.journal.Commit(store.Batch{Offsets: offsets, Checkpoints: map[string][]byte{daemon.BestPlanCheckpoint: []byte("best")}}))
	old.step()
	next.step()
	next.expectRole("standby")
	if waiting := outboxOf(next.journal); len(waiting) > 0 {
		t.Errorf("a standby has %q to publish", waiting)
	}
	next.restart()
	next.takeOver()
	next.expectRole("leader")
	tip := must.Get(next.journal.Tip())
	if tip.Head != plan.Position || !slices.Equal(tip.Offsets, offsets) || !slices.Equal(outboxOf(next.journal), []string{plan.ID}) ||
		string(must.Get(next.journal.Checkpoint(daemon.BestPlanCheckpoint))) != "best" {
		t.Errorf("the new leader has %+v", tip)
	}
}

func TestAReplacedLeaderCannotExtendTheJournalOrAcknowledge(t *testing.T) {
	s := newSite(t)
	old, next := s.pair()
	confirm := must.Get(old.BeginWrite())
	next.takeOver()
	want := s.commit(next.journal, daemon.KindPlan).Position
	next.step()

	// The old leader was frozen between reading the topic and writing to it.
	event, plan := s.commit(old.journal, daemon.KindEvent), s.commit(old.journal, daemon.KindPlan)
	testkit.Check(t, old.lead(t.Context(), time.Now()))
	old.expectRole("standby")
	if err := confirm(t.Context()); !errors.Is(err, daemon.ErrStandby) {
		t.Errorf("its write was answered with %v", err)
	}
	next.beat()
	old.step()
	for _, journal := range []*store.Store{old.journal, next.journal, s.rebuilt()} {
		if headOf(journal) != want {
			t.Errorf("a journal ends at %v, want %v", headOf(journal), want)
		}
	}
	if !s.forwarded[event.ID] || s.forwarded[plan.ID] || len(outboxOf(old.journal)) > 0 || !strings.Contains(s.log.String(), plan.ID) {
		t.Errorf("forwarded %v, left %q, and logged:\n%s", s.forwarded, outboxOf(old.journal), s.log.String())
	}
}

func TestAPlanWithoutItsBookmarkDoesNotCount(t *testing.T) {
	s := newSite(t)
	old, next := s.pair()
	confirmed := headOf(old.journal)
	plan := s.commit(old.journal, daemon.KindPlan)
	s.write(segmentOf(old.journal, confirmed, old.claimed))
	next.step()
	brief, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	if next.AwaitConfirmed(brief, plan.Seq) == nil || headOf(s.rebuilt()) != confirmed {
		t.Fatal("the plan counts, although no new leader would know that it is still to be published")
	}
	next.takeOver()
	want := s.commit(next.journal, daemon.KindPlan)
	next.step()
	if want.Seq != plan.Seq || headOf(s.rebuilt()) != want.Position {
		t.Errorf("the next plan is record %d, or a rebuild lacks it", want.Seq)
	}
}

func TestANewStandbyImportsManySegmentsAtOnce(t *testing.T) {
	s := newSite(t)
	leader, _ := s.pair()
	for range 20 {
		s.commit(leader.journal, daemon.KindEvent)
		leader.step()
	}
	late := s.join(s.newStore())
	late.step()
	if headOf(late.journal) != headOf(leader.journal) || late.changes != 1 {
		t.Errorf("%d changes brought it to record %d", late.changes, headOf(late.journal).Seq)
	}
}

func TestWhoLeadsAtOnce(t *testing.T) {
	s := newSite(t)
	first, second := s.pair()
	unsent := s.commit(first.journal, daemon.KindPlan)
	first.restart()
	first.step()
	first.expectRole("leader")
	second.step()
	second.expectRole("standby")

	first.leave(t.Context())
	second.step()
	second.expectRole("leader")
	first.restart()
	first.step()
	first.expectRole("standby")
	if headOf(second.journal) != unsent.Position {
		t.Error("what the leader had not copied before its crash is lost")
	}
}

func TestOnlyADaemonWithoutAStandbyGoesOnWithoutTheBrokers(t *testing.T) {
	s := newSite(t)
	leader, standby := s.pair()
	leader.post(func(s *status) { s.leaseEnd = time.Now() })
	leader.loseBrokers()
	leader.expectRole("isolated")
	plan := s.commit(leader.journal, daemon.KindPlan)
	if _, err := leader.BeginWrite(); err == nil || leader.AwaitConfirmed(t.Context(), plan.Seq) == nil {
		t.Error("an isolated leader takes writes, or hands out its plan")
	}
	for _, n := range []*node{leader, standby} {
		n.restart()
		n.loseBrokers()
		n.expectRole("standby")
	}
	standby.restart()
	testkit.Check(t, standby.AssumeAlone())
	standby.loseBrokers()
	standby.expectRole("leader")

	leader.step()
	standby.step()
	standby.leave(t.Context())
	leader.step()
	leader.restart()
	leader.loseBrokers()
	leader.expectRole("leader")
	testkit.Check(t, must.Get(leader.BeginWrite())(t.Context()), leader.AwaitConfirmed(t.Context(), plan.Seq+1))
}

func TestASingleDaemonStartsWhileTheBrokersHang(t *testing.T) {
	t.Parallel()
	s, silent := newSite(t), must.Get(net.Listen("tcp", "127.0.0.1:0"))
	defer silent.Close()
	s.client.Close()
	s.client = must.Get(wire.New(wire.Access{Brokers: []string{silent.Addr().String()}}, s.client.Log))
	n := s.join(s.newStore())
	n.awaitBrokers(t.Context())
	n.expectRole("leader")
	if !n.current().started || must.Get(n.BeginWrite())(t.Context()) != nil {
		t.Error("it does not serve, or does not acknowledge a write")
	}
}

func TestADaemonThatStartedAloneOnAnEmptyFolderBecomesAStandby(t *testing.T) {
	s := newSite(t)
	leader, _ := s.pair()
	late := s.join(s.newStore())
	late.loseBrokers()
	event := s.commit(late.journal, daemon.KindEvent)
	late.restart()
	late.step()
	leader.beat()
	late.step()
	late.expectRole("standby")
	if headOf(late.journal) != headOf(leader.journal) || !s.forwarded[event.ID] {
		t.Errorf("it does not follow, or lost its event: %v", s.forwarded)
	}
}

func TestAnotherInstallationsStoreIsLeftAlone(t *testing.T) {
	s := newSite(t)
	s.pair()
	for _, archived := range []bool{false, true} {
		other := s.newStore()
		s.commit(other, daemon.KindEvent)
		want := s.commit(other, daemon.KindPlan).Position
		if archived {
			testkit.Check(t, other.SaveSnapshot(want.Seq, nil))
			must.Get(other.Archive(time.Now().Add(time.Hour)))
		}
		if err := s.join(other).round(t.Context(), time.Now()); !errors.Is(err, store.ErrDiverged) || headOf(other) != want {
			t.Errorf("archived: %v, got %v", archived, err)
		}
	}
}

func TestALeaderFillsARecreatedTopicAgain(t *testing.T) {
	s := newSite(t)
	leader, standby := s.pair()
	s.recreateTopic()
	want := s.commit(leader.journal, daemon.KindPlan).Position
	leader.step()
	standby.step()
	leader.expectRole("leader")
	if headOf(standby.journal) != want || headOf(s.rebuilt()) != want {
		t.Error("the standby or a rebuild lacks the journal")
	}
}

// Members crash, write on stale knowledge, leave writes unfinished and take over from live leaders.
func TestNoScheduleUndoesAConfirmedRecord(t *testing.T) {
	t.Parallel()
	for seed := range uint64(8) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			s, random := newSite(t), rand.New(rand.NewPCG(seed, 1))
			first, second := s.pair()
			nodes := []*node{first, second, s.join(s.newStore())}
			var confirmed, events []store.Record
			var delayed []entry
			for range 120 {
				n := nodes[random.IntN(len(nodes))]
				switch action := random.IntN(10); {
				case action == 0:
					n.restart()
				case action == 1 && !n.leading:
					n.takeOver()
				case action == 2 && len(delayed) > 0:
					s.write(delayed[random.IntN(len(delayed))])
				case action < 5 || !n.leading:
					n.step()
				case action == 5:
					events = append(events, s.commit(n.journal, daemon.KindEvent))
					unfinished := must.Get(n.copyJournal(t.Context(), n.leader, must.Get(n.journal.Tip())))
					s.write(unfinished[:random.IntN(len(unfinished)+1)]...)
					delayed = append(delayed, unfinished[0])
				default:
					record, asked := s.commit(n.journal, daemon.KindPlan), time.Now()
					testkit.Check(t, n.lead(t.Context(), asked))
					if n.leading && !n.current().confirmedAt.Before(asked) {
						confirmed = append(confirmed, record)
					}
				}
			}
			first.takeOver()
			for range 3 {
				second.step()
				nodes[2].step()
				first.beat()
			}
			expectAgreement(s, nodes, confirmed, events)
		})
	}
}

// expectAgreement takes the leader first.
func expectAgreement(s *site, nodes []*node, confirmed, events []store.Record) {
	leader, rebuilt := nodes[0].journal, s.rebuilt()
	for _, journal := range []*store.Store{nodes[1].journal, nodes[2].journal, rebuilt} {
		if headOf(journal) != headOf(leader) {
			s.Errorf("one journal ends at %v and the leader's at %v", headOf(journal), headOf(leader))
		}
	}
	for _, plan := range confirmed {
		if !must.Get(leader.Holds(plan.Position)) || !slices.Contains(outboxOf(leader), plan.ID) || !slices.Contains(outboxOf(rebuilt), plan.ID) {
			s.Errorf("%s was confirmed, and is not in the journal or not waiting to be published", plan.ID)
		}
	}
	for _, waiting := range outboxOf(leader) {
		if _, err := leader.Find(daemon.KindPlan, "", waiting); strings.HasPrefix(waiting, daemon.KindPlan) && err != nil {
			s.Errorf("%s would be published, but is not in the journal", waiting)
		}
	}
	for _, event := range events {
		if _, err := leader.Find(daemon.KindEvent, "", event.ID); err != nil && !s.forwarded[event.ID] && !slices.Contains(outboxOf(leader), event.ID) {
			s.Errorf("%s is lost", event.ID)
		}
	}
	if len(confirmed) == 0 {
		s.Error("nothing was confirmed")
	}
}
