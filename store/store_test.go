package store

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	bolt "go.etcd.io/bbolt"

	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

var noon = time.Date(2027, 1, 4, 12, 0, 0, 0, time.UTC)

func wantError(t *testing.T, err, kind error, mention string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), mention) {
		t.Fatalf("got %v, want %q mentioning %q", err, kind, mention)
	}
}

func open(t testing.TB, dir string) *Store {
	t.Helper()
	s, err := Open(dir, Options{})
	testkit.Check(t, err)
	t.Cleanup(func() { _ = s.Close() })
	return s
}

func numbered(from, count int) (entries []Entry) {
	for i := from; i < from+count; i++ {
		entries = append(entries, Entry{"event", "erp", fmt.Sprint(i), fmt.Appendf(nil, "payload-%06d%200s", i, "")})
	}
	return entries
}

func filled(t *testing.T, count int) *Store {
	s := open(t, t.TempDir())
	must.Get(s.Commit(Batch{Time: noon, Entries: numbered(1, count)}))
	return s
}

func TestJournalAgreesWithASlice(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	s := open(t, dir)
	var want []Record
	seen := map[[3]string]bool{}
	for round := range 40 {
		var batch Batch
		for range random.IntN(60) {
			id := strings.Repeat("x", 70*random.IntN(2)) + strings.Repeat("1", random.IntN(150))
			kind := []string{"event", "event", "event", "plan", "e"}[random.IntN(5)]
			batch.Entries = append(batch.Entries, Entry{kind, fmt.Sprint(random.IntN(2)), id, make([]byte, 1+random.IntN(4000))})
		}
		for _, record := range must.Get(s.Commit(batch)) {
			name := [3]string{record.Kind, record.Source, record.ID}
			if repeated := record.ID != "" && seen[name]; repeated != (record.Seq == 0) {
				t.Fatalf("%v: repeated is %v, but Seq is %d", name, repeated, record.Seq)
			} else if !repeated {
				want, seen[name] = append(want, record), true
			}
		}
		if round%10 == 0 {
			testkit.Check(t, s.Close())
			s = open(t, dir)
		}
	}
	if !reflect.DeepEqual(must.Get(s.collect(0, math.MaxUint64)), want) {
		t.Fatal("Scan differs from what was committed")
	}
	for _, record := range want {
		if record.ID != "" && must.Get(s.Find(record.Kind, record.Source, record.ID)).Seq != record.Seq {
			t.Fatalf("Find misses record %d", record.Seq)
		}
	}
	for _, kind := range []string{"", "event", "plan", "e", "none"} {
		for _, before := range []uint64{0, 1, 2, 500, math.MaxUint64} {
			var got, expected []uint64
			testkit.Check(t, s.ScanBack(kind, before, func(r Record) bool { got = append(got, r.Seq); return true }))
			for _, record := range slices.Backward(want) {
				if record.Seq < before && (kind == "" || kind == record.Kind) {
					expected = append(expected, record.Seq)
				}
			}
			if !slices.Equal(got, expected) {
				t.Fatalf("ScanBack(%q, %d) = %v, want %v", kind, before, got, expected)
			}
		}
	}
	for _, seq := range []uint64{0, uint64(len(want)) + 1} {
		_, err := s.Get(seq)
		wantError(t, err, ErrNotFound, "record")
	}
}

func TestOutboxKeepsOrderUntilPublished(t *testing.T) {
	s := filled(t, 0)
	must.Get(s.Commit(Batch{Outbox: []Message{{Topic: "plans", Key: "a", Data: []byte("1")}, {Data: []byte("2")}, {Data: []byte("3")}}}))
	first := must.Get(s.Outbox(2))
	if len(first) != 2 || !reflect.DeepEqual(first[0], Message{1, "plans", "a", []byte("1")}) {
		t.Fatalf("got %v", first)
	}
	testkit.Check(t, s.Published(first[1].Seq))
	if rest := must.Get(s.Outbox(9)); len(rest) != 1 || string(rest[0].Data) != "3" || must.Get(s.OutboxLen()) != 1 {
		t.Fatalf("got %v", rest)
	}
}

func TestSpoiltSnapshotFallsBackToTheOneBefore(t *testing.T) {
	s := filled(t, 3)
	for seq := range uint64(3) {
		testkit.Check(t, s.SaveSnapshot(seq+1, fmt.Append(nil, "state", seq+1)))
	}
	testkit.Check(t, s.update(func(tx *bolt.Tx) error { return tx.Bucket(snapshotBucket).Put(number(3), []byte("spoilt")) }))
	if seq, state, err := s.Snapshot(9); err != nil || seq != 2 || string(state) != "state2" {
		t.Fatalf("got %d, %q, %v", seq, state, err)
	}
	if seq, state, err := s.Snapshot(1); err != nil || seq != 0 || state != nil {
		t.Fatalf("the oldest snapshot was kept: %d, %q, %v", seq, state, err)
	}
}

func TestCheckpointIsSavedAndDeleted(t *testing.T) {
	s := filled(t, 0)
	must.Get(s.Commit(Batch{Checkpoints: map[string][]byte{"run": []byte("best")}}))
	if got := must.Get(s.Checkpoint("run")); string(got) != "best" {
		t.Fatalf("got %q", got)
	}
	must.Get(s.Commit(Batch{Checkpoints: map[string][]byte{"run": nil}}))
	_, err := s.Checkpoint("run")
	wantError(t, err, ErrNotFound, "run")
}

func TestOneChangedByteIsNamed(t *testing.T) {
	s := filled(t, 500)
	testkit.Check(t, s.Close())
	data := must.Get(os.ReadFile(s.path))
	testkit.Check(t, os.WriteFile(s.path, bytes.ReplaceAll(data, []byte("payload-000321"), []byte("pbyload-000321")), 0o600))
	good, err := open(t, s.dir).Verify(math.MaxUint64)
	wantError(t, err, ErrDamaged, "record 321 ")
	if good.Seq != 320 {
		t.Fatalf("last good record is %d", good.Seq)
	}
}

func TestBrokenFilesAreRefusedAndLeftAlone(t *testing.T) {
	s := filled(t, 500)
	size := must.Get(s.Size())
	testkit.Check(t, s.Close())
	whole := must.Get(os.ReadFile(s.path))[:size]
	for name, data := range map[string][]byte{
		"emptied": {}, "a few bytes": whole[:100], "header only": whole[:8192], "half": whole[:size/2],
		"text":   bytes.Repeat([]byte("not a store "), 9000),
		"zeroed": append(slices.Clone(whole[:8192]), make([]byte, size-8192)...),
	} {
		for _, readOnly := range []bool{false, true} {
			t.Run(fmt.Sprint(name, readOnly), func(t *testing.T) {
				path := filepath.Join(t.TempDir(), fileName)
				testkit.Check(t, os.WriteFile(path, data, 0o600))
				_, err := Open(filepath.Dir(path), Options{ReadOnly: readOnly})
				wantError(t, err, ErrDamaged, path)
				if !bytes.Equal(must.Get(os.ReadFile(path)), data) {
					t.Fatal("the file was changed")
				}
			})
		}
	}
}

func TestLockedMissingAndNewerStoresAreRefused(t *testing.T) {
	s := filled(t, 1)
	_, err := Open(s.dir, Options{})
	wantError(t, err, ErrLocked, "other daemon")
	_, err = Open(t.TempDir(), Options{ReadOnly: true})
	wantError(t, err, fs.ErrNotExist, "no store")
	testkit.Check(t, s.update(func(tx *bolt.Tx) error { return tx.Bucket(metaBucket).Put(formatKey, number(formatVersion+1)) }))
	testkit.Check(t, s.Close())
	_, err = Open(s.dir, Options{})
	wantError(t, err, ErrNewer, "format 2")
}

func TestFullStoreAppliesNothingOfTheBatch(t *testing.T) {
	s := must.Get(Open(t.TempDir(), Options{MaxBytes: 1 << 20}))
	batch := func(i int) Batch {
		return Batch{Entries: numbered(100*i, 100), Offsets: []Offset{{Topic: "in", Next: int64(100*i + 100)}}, Outbox: []Message{{}}}
	}
	stored := 0
	for ; stored < 1000; stored++ {
		if _, err := s.Commit(batch(stored)); err != nil {
			wantError(t, err, ErrFull, "not applied")
			break
		}
	}
	tip := must.Get(s.Tip())
	if stored == 1000 || tip.Head.Seq != uint64(100*stored) || tip.Offsets[0].Next != int64(100*stored) || len(tip.Outbox) != stored {
		t.Fatalf("after %d batches: %v, %v, %d waiting", stored, tip.Head, tip.Offsets, len(tip.Outbox))
	}
	testkit.Check(t, s.Close())
	if records := must.Get(open(t, s.dir).Commit(batch(stored))); records[0].Seq != tip.Head.Seq+1 {
		t.Fatalf("the refused batch came back as record %d", records[0].Seq)
	}
}

func TestCopyIsConsistentWhileWritesGoOn(t *testing.T) {
	s, dir := filled(t, 2000), t.TempDir()
	done := make(chan struct{})
	go func() {
		defer close(done)
		for i := range 20 {
			must.Get(s.Commit(Batch{Entries: numbered(3000+100*i, 100)}))
		}
	}()
	write := func(w io.Writer) error { _, err := s.WriteTo(w); return err }
	head := must.Get(SaveCopy(dir, write))
	<-done
	if head.Seq < 2000 || !must.Get(s.Holds(head)) || must.Get(open(t, dir).Verify(math.MaxUint64)) != head {
		t.Fatalf("the copy ends at %v", head)
	}
	_, err := SaveCopy(dir, write)
	wantError(t, err, fs.ErrExist, dir)
}

func TestTruncatedCopyLeavesNoFile(t *testing.T) {
	var whole bytes.Buffer
	must.Get(filled(t, 2000).WriteTo(&whole))
	dir := t.TempDir()
	_, err := SaveCopy(dir, func(w io.Writer) error { _, err := w.Write(whole.Bytes()[:whole.Len()/2]); return err })
	wantError(t, err, ErrDamaged, dir)
	if left := must.Get(os.ReadDir(dir)); len(left) > 0 {
		t.Fatalf("left %v", left)
	}
}

func TestFewSnapshotsAreKeptAndOneIsNearEveryRecord(t *testing.T) {
	var kept []uint64
	for newest := uint64(1); newest <= 2000; newest++ {
		kept = append(kept, newest)
		needless := needlessSnapshots(kept, 0)
		kept = slices.DeleteFunc(kept, func(seq uint64) bool { return slices.Contains(needless, seq) })
		for i, seq := range kept[1:] {
			if gap := seq - kept[i]; len(kept) > 12 || gap > max(1, 3*(newest-seq)) {
				t.Fatalf("after %d snapshots, these are kept: %v", newest, kept)
			}
		}
	}
}
