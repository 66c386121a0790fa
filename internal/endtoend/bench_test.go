package endtoend

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/adapters/kafka"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/store"
)

var (
	ingestEvents  = flag.Int("ingest-events", 500_000, "events for BenchmarkIngest")
	journalEvents = flag.Int("journal-events", 10_000_000, "events for BenchmarkRestart")
)

// continent is the default generated network, from today on.
func continent() (network []events.Event, today events.Date) {
	today = events.DateOf(time.Now().UTC())
	return must.Get(daemon.InstanceEvents(must.Get(files.Generate(files.Network{Seed: 1})), today, time.Now())), today
}

// smallEvents revises one day of one demand at a time, about 270 bytes each.
func smallEvents(network []events.Event, today events.Date, id func(int) string) func(int) events.Event {
	var demands []events.Demand
	for _, event := range network {
		if demand, ok := event.Data.(events.Demand); ok {
			demands = append(demands, demand)
		}
	}
	return func(i int) events.Event {
		demand := demands[i%len(demands)]
		day := i / len(demands) % len(demand.Quantities)
		demand.Start, demand.Quantities = today+events.Date(day), []int64{demand.Quantities[day] + int64(i%2)}
		return events.New("erp", id(i), time.Now(), demand)
	}
}

func risingID(i int) string { return fmt.Sprintf("%012d", i) }

func asBatch(all []events.Event) (batch daemon.Batch) {
	for _, event := range all {
		batch.Inputs = append(batch.Inputs, daemon.Input{Data: must.Get(json.Marshal(event))})
	}
	return batch
}

func openDaemon(b *testing.B, dir string, network []events.Event) (*store.Store, *daemon.Daemon) {
	journal := must.Get(store.Open(dir, store.Options{}))
	d := must.Get(daemon.Open(journal, daemon.Options{Settings: daemon.DefaultSettings()}))
	must.Get(d.Ingest(b.Context(), asBatch(network)))
	return journal, d
}

// BenchmarkIngest drains a backlog: fetch, validate, commit, fold, and copy to the journal topic.
func BenchmarkIngest(b *testing.B) {
	network, today := continent()
	for _, variant := range []struct {
		name    string
		id      func(int) string
		solving bool
	}{{"rising-ids", risingID, false}, {"random-ids", func(int) string { return rand.Text() }, false}, {"while-solving", risingID, true}} {
		b.Run(variant.name, func(b *testing.B) {
			topics, next := newTopics(b), smallEvents(network, today, variant.id)
			producer := cluster.Client(b)
			for i := range *ingestEvents {
				record := structured(next(i))
				record.Topic = topics.Topics[0]
				producer.Produce(b.Context(), record, nil)
			}
			check(b, producer.Flush(b.Context()))
			journal, d := openDaemon(b, b.TempDir(), network)
			defer journal.Close()
			defer d.Close()
			if variant.solving {
				go func() { _, _ = d.PlanNow(b.Context(), daemon.Request{Time: time.Hour}) }()
				time.Sleep(5 * time.Second)
			}
			b.ResetTimer()
			drain(b, topics, journal, d)
			status := must.Get(d.Status())
			if int(status.Accepted) != len(network)+*ingestEvents || (status.Running != nil) != variant.solving {
				b.Fatalf("%+v", status)
			}
			b.ReportMetric(float64(*ingestEvents)/b.Elapsed().Seconds(), "events/s")
			b.ReportMetric(float64(must.Get(journal.Size()))/float64(status.Accepted), "B/event")
		})
	}
}

func drain(b *testing.B, topics kafka.Settings, journal *store.Store, d *daemon.Daemon) {
	ctx, stop := context.WithCancel(b.Context())
	link := must.Get(kafka.Connect(ctx, topics, journal, slog.Default()))
	var running sync.WaitGroup
	running.Go(func() { must.Get(0, link.Run(ctx, d.Ingest)) })
	check(b, link.CatchUp(ctx))
	stop()
	running.Wait()
	link.Close()
	b.StopTimer()
}

// BenchmarkRestart times `serve` from its start to /readyz, on a store left as by a crash: with
// records after its last snapshot. It does so at a tenth of the journal's length too.
func BenchmarkRestart(b *testing.B) {
	const batchSize = 10_000
	network, today := continent()
	next, site, stored := smallEvents(network, today, risingID), installAlone(b), 0
	for _, size := range []int{*journalEvents / 10, *journalEvents} {
		journal, d := openDaemon(b, site.dir, network)
		for ; stored < size; stored += batchSize {
			batch := make([]events.Event, batchSize)
			for i := range batch {
				batch[i] = next(stored + i)
			}
			must.Get(d.Ingest(b.Context(), asBatch(batch)))
		}
		snapshot, _, err := journal.Snapshot(^uint64(0))
		check(b, err)
		unfolded, bytes := must.Get(journal.Head()).Seq-snapshot, must.Get(journal.Size())
		check(b, journal.Close())

		started := time.Now()
		_, end := site.start("serve")
		eventually(b, func() error { _, err := site.get("/readyz"); return err })
		took, metrics := time.Since(started), must.Get(site.get("/metrics"))
		end(os.Kill)
		metric := func(name string) float64 {
			return must.Get(strconv.ParseFloat(regexp.MustCompile(`(?m)^` + name + ` (.*)`).FindStringSubmatch(metrics)[1], 64))
		}
		b.Logf("%d events, %d after the snapshot, %d MB on disk: ready in %.2f s, with %.2f s of CPU time and %.0f MB resident",
			size, unfolded, bytes/1e6, took.Seconds(), metric("process_cpu_seconds_total"), metric("process_resident_memory_bytes")/1e6)
	}
}

// BenchmarkGrowth states the whole network anew and plans it, day after day.
func BenchmarkGrowth(b *testing.B) {
	const settling, measured = 3, 5
	in, now, dir := must.Get(files.Generate(files.Network{Seed: 1})), firstDay.Time(), b.TempDir()
	journal, settings := must.Get(store.Open(dir, store.Options{})), daemon.DefaultSettings()
	defer journal.Close()
	settings.Work = 1_000_000
	d := must.Get(daemon.Open(journal, daemon.Options{Settings: settings, Now: func() time.Time { return now }}))
	var before int64
	var sent []events.Event
	for day := range settling + measured {
		if now = firstDay.Time().AddDate(0, 0, day); day == settling {
			before = must.Get(journal.Size())
		}
		sent = must.Get(daemon.InstanceEvents(in, events.DateOf(now), now))
		must.Get(d.Ingest(b.Context(), asBatch(sent)))
		must.Get(d.PlanNow(b.Context(), daemon.Request{Time: time.Hour}))
	}
	check(b, d.Close())
	b.ReportMetric(float64(len(sent)), "events/day")
	b.ReportMetric(float64(must.Get(journal.Size())-before)/measured/1e6, "MB/day")
	b.ReportMetric(float64(len(must.Get(journal.Get(must.Get(journal.Head()).Seq)).Data))/1e6, "MB/plan")
	moved, packed := must.Get(journal.Archive(now)), int64(0)
	for _, file := range must.Get(os.ReadDir(filepath.Join(dir, "archive"))) {
		packed += must.Get(file.Info()).Size()
	}
	b.ReportMetric(float64(packed)/float64(moved)*float64(len(sent))/1e6, "archived-MB/day")
}
