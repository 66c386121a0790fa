package kafka

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kadm"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/internal/kafkatest"
)

func (r *rig) expectGaps(mentions ...string) {
	r.t.Helper()
	if gaps := r.stored("gap"); !slices.EqualFunc(gaps, mentions, strings.Contains) {
		r.t.Fatalf("got gaps %q, want %q", gaps, mentions)
	}
}

func TestLateTopicAddedPartitionsAndRestart(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.start()
	brief, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	if err := r.CatchUp(brief); err == nil || r.Reachable() {
		t.Fatal("caught up with a topic that does not exist")
	}
	cluster.CreateTopic(t, r.input(), 2)
	r.send(r.producer(), 0, "a")
	r.send(r.producer(), 1, "b")
	r.expect("a", "b")

	_, err := cluster.Admin(t).CreatePartitions(t.Context(), 1, r.input())
	check(t, err)
	eventually(t, func() error {
		return r.producer().ProduceSync(t.Context(), &kgo.Record{Partition: 2, Value: []byte("c")}).FirstErr()
	})
	r.expect("a", "b", "c")

	r.stop()
	r.send(r.producer(), 1, "d")
	r.start()
	check(t, r.CatchUp(t.Context()))
	if got := r.stored("event"); len(got) != 4 {
		t.Fatalf("after catching up: %q", got)
	}
	r.expectGaps()
}

func TestEveryCodecAndALargeRecord(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	cluster.CreateTopic(t, r.input(), 1, "max.message.bytes", "8000000")
	var want []string
	for i, codec := range []kgo.CompressionCodec{
		kgo.GzipCompression(), kgo.SnappyCompression(), kgo.Lz4Compression(), kgo.ZstdCompression(), kgo.NoCompression(),
	} {
		values := []string{strings.Repeat(fmt.Sprint(i), 3<<20), strings.Repeat(fmt.Sprint("x", i), 500)}
		r.send(r.producer(kgo.ProducerBatchCompression(codec), kgo.ProducerBatchMaxBytes(6<<20)), 0, values...)
		want = append(want, values...)
	}
	r.start()
	r.expect(want...)
}

func TestAbortedRecordsAndMarkersAreNeverEvents(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	cluster.CreateTopic(t, r.input(), 1)
	transactional := func() *kgo.Client {
		return r.producer(kgo.TransactionalID(kafkatest.Name("tx")), kgo.ProducerBatchCompression(kgo.NoCompression()))
	}
	one, two := transactional(), transactional()
	check(t, one.BeginTransaction())
	check(t, two.BeginTransaction())
	for range 4 { // The aborted transaction spans several fetches.
		r.send(one, 0, strings.Repeat("aborted", 100_000))
	}
	r.send(two, 0, "committed")
	r.send(r.producer(), 0, "plain")
	r.start()
	eventually(t, func() error {
		brief, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
		defer cancel()
		err := r.CatchUp(brief)
		if err == nil || !strings.Contains(err.Error(), "open transaction holds back 6") || r.Lag() != 6 || r.HeldBack() != 6 {
			return errors.Join(fmt.Errorf("the lag is %d, of which %d are held back", r.Lag(), r.HeldBack()), err)
		}
		return nil
	})
	if early := r.stored("event"); len(early) > 0 {
		t.Fatalf("%d events were read from behind an open transaction", len(early))
	}

	check(t, one.EndTransaction(t.Context(), kgo.TryAbort))
	check(t, two.EndTransaction(t.Context(), kgo.TryCommit))
	for _, outcome := range []kgo.TransactionEndTry{kgo.TryCommit, kgo.TryAbort} {
		check(t, one.BeginTransaction())
		r.send(one, 0, fmt.Sprint("kept: ", outcome))
		check(t, one.EndTransaction(t.Context(), outcome))
	}
	r.expect("committed", "plain", "kept: true")
}

// havingRead is a running rig that has stored some values from a topic of one partition.
func havingRead(t *testing.T, values ...string) *rig {
	r := newRig(t)
	cluster.CreateTopic(t, r.input(), 1)
	r.send(r.producer(), 0, values...)
	r.start()
	r.expect(values...)
	return r
}

func TestRetentionOvertakingIsAGap(t *testing.T) {
	t.Parallel()
	r := havingRead(t, "a")
	r.stop()

	r.send(r.producer(), 0, "b", "c", "d")
	var cut kadm.Offsets
	cut.AddOffset(r.input(), 0, 3, -1)
	_, err := cluster.Admin(t).DeleteRecords(t.Context(), cut)
	check(t, err)
	r.start()
	r.expect("a", "d")
	r.expectGaps("offsets 1 to 2")
}

func TestRecreatedTopicIsAGap(t *testing.T) {
	t.Parallel()
	for name, later := range map[string][]string{"shorter": {"x"}, "longer": {"x", "y", "z"}} {
		for _, running := range []bool{false, true} {
			t.Run(fmt.Sprint(name, running), func(t *testing.T) {
				t.Parallel()
				r := havingRead(t, "a", "b")
				if !running {
					r.stop()
				}
				_, err := cluster.Admin(t).DeleteTopic(t.Context(), r.input())
				check(t, err)
				cluster.CreateTopic(t, r.input(), 1)
				r.send(r.producer(), 0, later...)
				if !running {
					r.start()
				}
				r.expect(append(later, "a", "b")...)
				r.expectGaps("recreated")
			})
		}
	}
}

func TestCompactedTopicIsRead(t *testing.T) {
	t.Parallel()
	cluster.Apache(t)
	r := newRig(t)
	cluster.CreateTopic(t, r.input(), 1, "cleanup.policy", "compact", "segment.ms", "50", "min.cleanable.dirty.ratio", "0")
	// Each idempotent producer's last batch survives compaction, even when emptied.
	for _, value := range []string{"k1", "k2", "k3", "k4"} {
		r.send(r.producer(), 0, value)
	}
	client, err := wire.New(r.settings.Access, logger(t))
	check(t, err)
	defer client.Close()
	producer := r.producer()
	eventually(t, func() error {
		r.send(producer, 0, "roll")
		records, _, err := client.Fetch(t.Context(), r.input(), 0, 0, 0)
		if err == nil && len(records) > 0 && records[0].Offset < 3 {
			return fmt.Errorf("offset %d is still there", records[0].Offset)
		}
		return err
	})
	r.send(producer, 0, "last")
	r.start()
	eventually(t, func() error { return r.CatchUp(t.Context()) })
	if got := r.stored("event"); got[0] != "k4" || got[len(got)-1] != "last" {
		t.Fatalf("got %q", got)
	}
	r.expectGaps()
}

func TestFailingSinkLosesNothingAndShowsAsLag(t *testing.T) {
	t.Parallel()
	r := havingRead(t, "a")
	r.failures.Store(1000)
	r.send(r.producer(), 0, "b", "c")
	admin := cluster.Admin(t)
	awaitLag := func(want int64) {
		eventually(t, func() error {
			lags, err := admin.Lag(t.Context(), r.settings.Group)
			shown, known := lags[r.settings.Group].Lag.Lookup(r.input(), 0)
			if err == nil && (!known || shown.Lag != want || r.Lag() != want) {
				return fmt.Errorf("lag is %d here and %+v at the broker, want %d", r.Lag(), shown, want)
			}
			return err
		})
	}
	awaitLag(2)
	r.failures.Store(1)
	r.expect("a", "b", "c")
	awaitLag(0)
}

// It is not parallel, since the broker is shared.
func TestBrokerOutageLosesNothing(t *testing.T) {
	broker := cluster.Apache(t)
	r := withJournalTopic(t)
	r.start()
	r.send(r.producer(), 0, "before")
	r.expect("before")

	broker.Kill()
	waiting := r.queue("plans", "made during the outage")
	brief, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	if r.Publish(brief, waiting) == nil {
		t.Error("published to a dead broker")
	}
	r.stop()
	r.start()

	check(t, broker.Start(context.Background()))
	r.send(r.producer(), 0, "after")
	r.expect("before", "after")
	r.expectGaps()
	eventually(t, func() error { return r.Publish(t.Context(), waiting) })
	cluster.Consume(t, r.settings.PlansTopic, func(record *kgo.Record) bool { return string(record.Value) != "made during the outage" })
}

func TestBinaryModeBecomesStructured(t *testing.T) {
	header := func(key, value string) wire.Header { return wire.Header{Key: key, Value: []byte(value)} }
	record := wire.Record{Value: []byte(`{"code":"A"}`), Headers: []wire.Header{
		header("ce_id", "7"), header("CE_Source", "erp"), header("traceparent", "x"), header("content-type", "application/json"),
	}}
	var got struct {
		ID, Source, DataContentType string
		Data                        struct{ Code string }
	}
	check(t, json.Unmarshal(structured(record), &got))
	if got.ID != "7" || got.Source != "erp" || got.DataContentType != "application/json" || got.Data.Code != "A" {
		t.Fatalf("got %+v", got)
	}
	record.Headers[3] = header("content-type", "application/cloudevents+json; charset=UTF-8")
	if got := structured(record); string(got) != string(record.Value) {
		t.Fatalf("a structured event became %s", got)
	}
}
