package store

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"testing"
	"time"

	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

func TestImportRebuildsTheSameJournalFromOverlappingSegments(t *testing.T) {
	from, to := filled(t, 300), filled(t, 0)
	export := func(after, through uint64) []byte {
		var start Position
		if after > 0 {
			start = must.Get(from.Get(after)).Position
		}
		segment, _, err := from.Export(start, through, math.MaxInt)
		testkit.Check(t, err)
		return segment
	}
	testkit.Check(t, to.Import(export(0, 100)))
	wantError(t, to.Import(export(150, 200)), ErrNotFound, "101 to 150")
	for _, span := range [][2]uint64{{50, 200}, {0, 20}, {200, 300}} {
		testkit.Check(t, to.Import(export(span[0], span[1])))
	}
	if must.Get(to.Head()) != must.Get(from.Head()) || must.Get(to.Find("event", "erp", "77")).Seq != 77 {
		t.Fatal("the journals differ")
	}

	other := filled(t, 10)
	must.Get(other.Commit(Batch{Entries: numbered(900, 1)}))
	wantError(t, other.Import(export(0, 100)), ErrDiverged, "record 11")

	segment := export(0, 2)
	for i := range segment {
		segment[i] ^= 1
		if _, _, err := decodeSegment(segment); err == nil {
			t.Fatalf("a change of byte %d went unnoticed", i)
		}
		segment[i] ^= 1
	}
}

func TestArchivedRecordsStayReadableAndDeduplicated(t *testing.T) {
	s := filled(t, 0)
	for day := range 4 {
		must.Get(s.Commit(Batch{Time: noon.AddDate(0, 0, day), Entries: numbered(1+100*day, 100)}))
	}
	want := must.Get(s.collect(0, math.MaxUint64))
	if moved := must.Get(s.Archive(noon.AddDate(1, 0, 0))); moved != 0 {
		t.Fatalf("moved %d records that no snapshot covers", moved)
	}
	testkit.Check(t, s.SaveSnapshot(250, []byte("state")))
	if first, second := must.Get(s.Archive(noon.Add(time.Hour))), must.Get(s.Archive(noon.AddDate(1, 0, 0))); first != 100 || second != 150 {
		t.Fatalf("moved %d, then %d", first, second)
	}
	testkit.Check(t, s.Close())
	s = open(t, s.dir)
	if !reflect.DeepEqual(must.Get(s.collect(0, math.MaxUint64)), want) || must.Get(s.Find("event", "erp", "120")).Seq != 120 {
		t.Fatal("archiving changed what is read")
	}

	testkit.Check(t, os.Rename(filepath.Join(s.dir, archiveFolder), filepath.Join(s.dir, "elsewhere")))
	_, err := s.Verify(math.MaxUint64)
	wantError(t, err, ErrArchived, "record 1 back")
	if !reflect.DeepEqual(must.Get(s.collect(250, math.MaxUint64)), want[250:]) {
		t.Fatal("the records after the snapshot need the archive")
	}
	if must.Get(s.Commit(Batch{Entries: numbered(5, 1)}))[0].Seq != 0 {
		t.Fatal("an archived event was taken again")
	}
}
