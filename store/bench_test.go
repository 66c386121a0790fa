package store

import (
	"crypto/rand"
	"fmt"
	"path/filepath"
	"testing"

	bolt "go.etcd.io/bbolt"

	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

const benchBatch, benchEventBytes = 5000, 250

func reportRate(b *testing.B) {
	b.ReportMetric(float64(b.N*benchBatch)/b.Elapsed().Seconds(), "events/s")
}

func BenchmarkCommit(b *testing.B) {
	for name, id := range map[string]func(int) string{
		"rising-ids": func(i int) string { return fmt.Sprintf("%012d", i) },
		"random-ids": func(int) string { return rand.Text() },
	} {
		b.Run(name, func(b *testing.B) {
			s, data, count := open(b, b.TempDir()), make([]byte, benchEventBytes), 0
			for b.Loop() {
				entries := make([]Entry, benchBatch)
				for i := range entries {
					count++
					entries[i] = Entry{"event", "erp", id(count), data}
				}
				must.Get(s.Commit(Batch{Entries: entries}))
			}
			reportRate(b)
			b.ReportMetric(float64(must.Get(s.Size()))/float64(count), "B/event")
		})
	}
}

// BenchmarkPlainBolt appends the same batches with no hash, index or offsets.
func BenchmarkPlainBolt(b *testing.B) {
	db := must.Get(bolt.Open(filepath.Join(b.TempDir(), "plain.db"), 0o600, &bolt.Options{InitialMmapSize: mapAhead}))
	data := make([]byte, benchEventBytes)
	for b.Loop() {
		testkit.Check(b, db.Update(func(tx *bolt.Tx) error {
			bucket := must.Get(tx.CreateBucketIfNotExists(journalBucket))
			bucket.FillPercent = 1
			for range benchBatch {
				testkit.Check(b, bucket.Put(number(must.Get(bucket.NextSequence())), data))
			}
			return nil
		}))
	}
	reportRate(b)
	testkit.Check(b, db.Close())
}
