package httpapi

import (
	"os"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/internal/browsertest"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/planner"
)

// BenchmarkConsole times each page from a fresh load to its first painted frame, on the instance that
// BACKHAUL_TEST_INSTANCE names, else on a generated continent.
func BenchmarkConsole(b *testing.B) {
	var in *planner.Instance
	if path := os.Getenv("BACKHAUL_TEST_INSTANCE"); path != "" {
		in = must.Get(files.ReadInstance(path))
	} else {
		in = must.Get(files.Generate(files.Network{Seed: 1}))
	}
	f := start(b, Settings{MaxBody: 64 << 20}, 2_000_000)
	f.send(string(eventLines(in)))
	b.Logf("%d trucks", f.plan().Routes)
	browser := browsertest.Open(b, "about:blank", nil)
	for _, page := range []string{"today", "map", "trucks", "stock", "shortages", "history", "events", "upload"} {
		b.Run(page, func(b *testing.B) {
			var slowest time.Duration
			for b.Loop() {
				began := time.Now()
				browser.Load(f.url, page)
				slowest = max(slowest, time.Since(began))
			}
			b.ReportMetric(float64(slowest.Milliseconds()), "slowest-ms")
		})
	}
}
