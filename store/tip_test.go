package store

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"sync"
	"testing"
	"time"

	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

func TestAStoreThatTookRecordsBackIsLikeOneThatNeverHadThem(t *testing.T) {
	random, kinds := rand.New(rand.NewPCG(3, 4)), []string{"event", "plan", "gap"}
	entries := func(count int) (some []Entry) {
		for range count {
			some = append(some, Entry{kinds[random.IntN(7)/3], "erp", fmt.Sprint(random.IntN(600)), []byte("{}")})
		}
		return some
	}
	byKind := func(s *Store, kind string) (seqs []uint64) {
		testkit.Check(t, s.ScanBack(kind, math.MaxUint64, func(record Record) bool { seqs = append(seqs, record.Seq); return true }))
		return seqs
	}
	got, want := open(t, t.TempDir()), open(t, t.TempDir())
	for round := range 20 {
		kept := Batch{Time: noon, Entries: entries(random.IntN(30)), Offsets: []Offset{{Topic: "in", Next: int64(round)}}}
		must.Get(want.Commit(kept))
		kept.Entries = append(kept.Entries, entries(random.IntN(300))...)
		kept.Offsets, kept.Outbox = []Offset{{Topic: "other", Next: 9}}, []Message{{Key: "void"}}
		must.Get(got.Commit(kept))
		testkit.Check(t, got.SaveSnapshot(must.Get(got.Head()).Seq, nil))

		tip := must.Get(want.Tip())
		testkit.Check(t, got.SetTip(tip))
		if covered, _, _ := got.Snapshot(math.MaxUint64); covered > tip.Head.Seq || !reflect.DeepEqual(must.Get(got.Tip()), tip) {
			t.Fatalf("round %d: got %+v with a snapshot of %d, want %+v", round, must.Get(got.Tip()), covered, tip)
		}
		for _, kind := range kinds {
			if !reflect.DeepEqual(byKind(got, kind), byKind(want, kind)) {
				t.Fatalf("round %d: the records of kind %s differ", round, kind)
			}
		}
	}
}

func TestRecordsThatAreTakenBackAreKeptInAFile(t *testing.T) {
	s := filled(t, 5)
	testkit.Check(t, s.SetTip(Tip{Head: must.Get(s.Get(3)).Position, Outbox: []Message{{Key: "waiting"}}}))
	files := must.Get(filepath.Glob(filepath.Join(s.Dir(), "discarded", "journal-*4-*5-*.jsonl")))
	if len(files) != 1 || bytes.Count(must.Get(os.ReadFile(files[0])), []byte("\n")) != 2 || must.Get(s.OutboxLen()) != 1 {
		t.Errorf("the discarded records are in %q", files)
	}
	wantError(t, s.SetTip(Tip{Head: Position{Seq: 2}}), ErrDiverged, "record 2")
}

func TestArchivingWhileOthersReadAndWrite(t *testing.T) {
	s := filled(t, 100)
	var users sync.WaitGroup
	for range 2 {
		users.Go(func() {
			for range 20 {
				must.Get(s.Archive(noon.Add(time.Hour)))
				must.Get(s.Verify(math.MaxUint64))
			}
		})
	}
	for batch := 1; batch <= 20; batch++ {
		must.Get(s.Commit(Batch{Time: noon, Entries: numbered(100*batch+1, 100)}))
		testkit.Check(t, s.SaveSnapshot(uint64(100*batch+100), nil))
	}
	users.Wait()
	must.Get(s.Archive(noon.Add(time.Hour)))
	if good, archived := must.Get(s.Verify(math.MaxUint64)), must.Get(s.Archived()); good.Seq != 2100 || archived != 2000 {
		t.Errorf("the chain holds through %d, and %d records are archived", good.Seq, archived)
	}
}
