package endtoend

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
)

func (s *installation) plan() {
	s.run(0, "", "plan", "--time", "1m", "--server", s.url)
}

func TestBackupRebuildAndArchive(t *testing.T) {
	site := install(t)
	zone, today := middayZone()
	site.set("PLANNING_ZONE", zone, "PLANNING_WORK", "20000")
	sendInstance(t, site.producer, smallNetwork(), today, time.Now())
	_, stop := site.serve()
	site.plan()
	site.run(1, "in use by another process", "serve", "--listen", "127.0.0.1:0")

	backup := filepath.Join(t.TempDir(), "backup")
	site.run(0, "through record", "backup", backup, "--server", site.url)
	site.run(1, "exists", "backup", backup, "--server", site.url)
	site.run(0, "", "audit", "latest", "--data", backup)

	overHTTP := filepath.Join(t.TempDir(), "event.json")
	event := events.New("console", "sent-over-http", time.Now(), events.Commodity{Code: "crate", Length: 100})
	check(t, os.WriteFile(overHTTP, must.Get(json.Marshal(event)), 0o600))
	site.run(0, "", "send", overHTTP, "--server", site.url)
	cluster.Consume(t, site.topics.Topics[0], func(record *kgo.Record) bool { return !strings.Contains(string(record.Value), event.ID) })
	site.plan()
	latest := awaitPlans(t, site.topics.PlansTopic, 2).plans[1]
	export := func() string {
		return site.run(0, latest.Checksum, "export", "latest", "--format", "json", "--server", site.url)
	}
	want := export()
	stop()

	file := filepath.Join(site.dir, "backhaul.db")
	check(t, os.Truncate(file, 0))
	site.run(1, "emptied", "serve")
	check(t, os.Remove(file))
	for _, dir := range []string{site.dir, backup} {
		site.set("STORE_DIR", dir)
		site.run(0, "plans: 2", "rebuild")
		_, stop = site.serve()
		if export() != want {
			t.Fatalf("the plan rebuilt in %s differs", dir)
		}
		site.run(0, "", "audit", "latest", "--resolve", "--server", site.url)
		stop()
	}

	if output := site.run(0, "moved", "archive", "--keep-days", "0"); strings.Contains(output, "moved 0 ") {
		t.Fatal(output)
	}
	site.run(0, "", "audit", "latest", "--data", backup)
	site.run(0, "through record", "backup", t.TempDir(), "--data", backup)
	check(t, os.RemoveAll(filepath.Join(backup, "archive")))
	site.run(1, "archived", "audit", "latest", "--data", backup)
	for range 2 { // Each stop saves a snapshot, and archiving ends at the older of the last two.
		_, stop = site.serve()
		site.plan()
		stop()
	}

	_, stop = site.serve()
	site.run(1, "--server", "archive")
	if output := site.run(0, "moved", "archive", "--keep-days", "0", "--server", site.url); strings.Contains(output, "moved 0 ") {
		t.Fatal(output)
	}
	site.plan()
	stop()
}

func TestFullStoreHoldsEventsBackUntilThereIsRoom(t *testing.T) {
	site := install(t)
	zone, today := middayZone()
	site.set("PLANNING_ZONE", zone, "PLANNING_WORK", "20000", "STORE_MAX_BYTES", "1048576")
	load := newForecaster(1, sendInstance(t, site.producer, smallNetwork(), today, time.Now()))
	for range 100 {
		check(t, site.producer.ProduceSync(t.Context(), load.burst(today)...).FirstErr())
	}
	log, end := site.start("serve")
	site.awaitText(log, "no room to grow")
	if metrics := must.Get(site.get("/metrics")); !regexp.MustCompile(`\nbackhaul_store_full_total [1-9]`).MatchString(metrics) {
		t.Errorf("the metrics do not show that the store is full:\n%s", metrics)
	}
	end(os.Interrupt)

	site.set("STORE_MAX_BYTES", "0")
	_, stop := site.serve()
	site.plan()
	stop()
	if got := inspect(t, site.dir, nil); got.Accepted != load.good || got.Rejected != load.bad {
		t.Fatalf("sent %d good and %d bad events, got %+v", load.good, load.bad, got)
	}
}
