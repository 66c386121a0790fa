package store_test

import (
	"compress/gzip"
	"io"
	"math"
	"os"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/store"
)

// The fixture is a daemon's folder after two days on a generated network: a failed run, a rejected
// event, a gap, a pin and two plans, the first archived and the second not yet published. Never
// regenerate it; a new format gets a new fixture.
func TestFormat1OpensWholeAndPlansOn(t *testing.T) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	dir := t.TempDir()
	check(os.CopyFS(dir, os.DirFS("testdata/format-1")))
	_, err := store.SaveCopy(dir, unpackFixture)
	check(err)
	journal, err := store.Open(dir, store.Options{})
	check(err)
	defer journal.Close()

	head, err := journal.Verify(math.MaxUint64)
	check(err)
	tip, err := journal.Tip()
	check(err)
	if head.Hash.String() != "87888c75d8a22c3f78cad1ccc8698e39b547dbf0335ddeb19a5105438b24d86c" || tip.Head != head ||
		len(tip.Outbox) != 3 || len(tip.Offsets) != 1 || tip.Offsets[0].Next != 303 {
		t.Fatalf("got %v, offsets %v and %d waiting messages", head, tip.Offsets, len(tip.Outbox))
	}

	settings := daemon.DefaultSettings()
	settings.Work = 1000
	d, err := daemon.Open(journal, daemon.Options{Settings: settings, Now: func() time.Time { return time.Date(2027, 1, 6, 2, 0, 0, 0, time.UTC) }})
	check(err)
	defer d.Close()
	status, err := d.Status()
	check(err)
	first, err := d.Plan("2027-01-04-423154d3ea")
	check(err)
	if status.Accepted != 266 || status.Rejected != 1 || status.Failures != 1 || status.Latest.Cost != 7187 || first.Cost != 8846 || len(first.Trucks) != 4 {
		t.Fatalf("got %+v, and the first plan %+v", status, first.Summary)
	}
	next, err := d.PlanNow(t.Context(), daemon.Request{})
	check(err)
	if next.Predecessor != "2027-01-05-1115fca28d" {
		t.Fatalf("the next plan follows %q", next.Predecessor)
	}
}

func unpackFixture(w io.Writer) error {
	file, err := os.Open("testdata/format-1/backhaul.db.gz")
	if err != nil {
		return err
	}
	defer file.Close()
	unpacker, err := gzip.NewReader(file)
	if err == nil {
		_, err = io.Copy(w, unpacker)
	}
	return err
}
