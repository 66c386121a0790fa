package kafka

import (
	"bytes"
	"crypto/rand"
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/backhaul/backhaul/store"
)

func withJournalTopic(t *testing.T) *rig {
	r := newRig(t)
	r.settings.JournalTopic, r.settings.CreateTopics = r.settings.Group+".journal", true
	cluster.CreateTopic(t, r.input(), 2)
	return r
}

// queue commits a plan and its messages, and returns the outbox.
func (r *rig) queue(topic string, values ...string) []store.Message {
	batch := store.Batch{Entries: []store.Entry{{Kind: "plan", ID: rand.Text(), Data: []byte(strings.Join(values, ""))}}}
	for _, value := range values {
		batch.Outbox = append(batch.Outbox, store.Message{Topic: topic, Key: "plan", Data: []byte(value)})
	}
	_, err := r.store.Commit(batch)
	check(r.t, err)
	return tipOf(r.t, r.store).Outbox
}

func tipOf(t *testing.T, s *store.Store) store.Tip {
	tip, err := s.Tip()
	check(t, err)
	return tip
}

func noise(size int) string {
	data := make([]byte, size)
	_, _ = rand.Read(data)
	return string(data)
}

func TestPlanLargerThanTheMessageLimitIsPublishedAndRebuilt(t *testing.T) {
	t.Parallel()
	r := withJournalTopic(t)
	cluster.CreateTopic(t, r.settings.PlansTopic, 3, "max.message.bytes", "20000")
	cluster.CreateTopic(t, r.settings.JournalTopic, 1, "max.message.bytes", "50000")
	r.start()
	var values []string
	for range 300 {
		values = append(values, noise(1000))
	}
	values = append(values, noise(70_000))
	check(t, r.Publish(t.Context(), r.queue("plans", values...)))

	var got []byte
	want, read := strings.Join(values, ""), 0
	cluster.Consume(t, r.settings.PlansTopic, func(record *kgo.Record) bool {
		partition := kgo.StickyKeyPartitioner(nil).ForTopic("").Partition(record, 3)
		if read < 300 && string(record.Value) != values[read] || int(record.Partition) != partition {
			t.Fatalf("record %d is not whole, in order and on its key's partition", read)
		}
		got, read = append(got, record.Value...), read+1
		return len(got) < len(want)
	})
	if !bytes.Equal(got, []byte(want)) {
		t.Fatal("the parts do not add up to the event")
	}
	rebuilt := newStore(t)
	check(t, Rebuild(t.Context(), r.settings, rebuilt, logger(t)))
	if tipOf(t, rebuilt).Head != tipOf(t, r.store).Head {
		t.Fatal("the plan was published before the journal topic had it")
	}
}

func TestRebuildFromNothingAndFromABackup(t *testing.T) {
	t.Parallel()
	r := withJournalTopic(t)
	r.start()
	r.send(r.producer(), 0, "a")
	r.expect("a")
	first := r.queue("plans", "first")
	backupDir := t.TempDir()
	_, err := store.SaveCopy(backupDir, func(w io.Writer) error { _, err := r.store.WriteTo(w); return err })
	check(t, err)
	backup, err := store.Open(backupDir, store.Options{})
	check(t, err)
	t.Cleanup(func() { check(t, backup.Close()) })

	r.send(r.producer(), 1, "b")
	r.expect("a", "b")
	waiting := r.queue("plans", "route", "second")
	check(t, r.Publish(t.Context(), waiting[:2]))
	check(t, r.store.Published(first[0].Seq+1))
	r.stop()
	want := tipOf(t, r.store)

	for _, rebuilt := range []*store.Store{newStore(t), backup} {
		_, err := Connect(t.Context(), r.settings, rebuilt, logger(t))
		if !errors.Is(err, store.ErrDiverged) || !strings.Contains(err.Error(), "backhaul rebuild") {
			t.Fatalf("a store that is behind the topic got %v", err)
		}
		for range 2 {
			check(t, Rebuild(t.Context(), r.settings, rebuilt, logger(t)))
		}
		got := tipOf(t, rebuilt)
		if got.Head != want.Head || !reflect.DeepEqual(got.Offsets, want.Offsets) || len(got.Outbox) != 1 || string(got.Outbox[0].Data) != "second" {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	}

	other := newStore(t)
	_, err = other.Commit(store.Batch{Entries: []store.Entry{{Kind: "event"}}})
	check(t, err)
	if err := Rebuild(t.Context(), r.settings, other, logger(t)); !errors.Is(err, store.ErrDiverged) {
		t.Fatalf("rebuilding over another history gave %v", err)
	}

	r.store = backup
	r.start()
	r.send(r.producer(), 0, "c")
	r.expect("a", "b", "c")
}

func TestJournalTopicThatForgetsIsNamed(t *testing.T) {
	t.Parallel()
	r := withJournalTopic(t)
	cluster.CreateTopic(t, r.settings.JournalTopic, 1, "retention.ms", "60000")
	r.start()
	want := []string{"retention.ms is 60000, not -1"}
	if got := r.risks(t.Context(), r.settings.durableTopics()[2]); !reflect.DeepEqual(got, want) {
		t.Fatalf("got %q, want %q", got, want)
	}
	check(t, r.Publish(t.Context(), r.queue("plans", "first")))
	span, err := r.client.Span(t.Context(), r.settings.JournalTopic, 0)
	check(t, err)
	var cut kadm.Offsets
	cut.AddOffset(r.settings.JournalTopic, 0, span.End-1, -1)
	_, err = cluster.Admin(t).DeleteRecords(t.Context(), cut)
	check(t, err)
	if err := Rebuild(t.Context(), r.settings, newStore(t), logger(t)); err == nil || !strings.Contains(err.Error(), "start from a backup") {
		t.Fatalf("rebuilding without the first records gave %v", err)
	}
}
