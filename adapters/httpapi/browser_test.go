package httpapi

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/browsertest"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/units"
)

const hostile = browsertest.HostileName

func button(label string) string { return `button[data-action="` + label + `"]` }

func choose(t *testing.T, b *browsertest.Browser, name string, content []byte) {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	b.Choose(path)
}

func planAndPublish(b *browsertest.Browser) {
	b.Visit("today")
	b.Press(button("Plan now"))
	b.Until(`document.querySelector(".run .chart .line")`)
	b.Press(button("Stop and publish"))
	b.Until(`document.querySelector(".run .toolbar.end:not([hidden])") && document.querySelector(".meter")`)
}

// The walk uses the keyboard alone, and fails on any message in the browser's console.
func TestFromAnUploadToAPlanItsMapAShortageAndAnAudit(t *testing.T) {
	f := start(t, Settings{}, 0)
	b := browsertest.Open(t, f.url, nil)
	b.See(".empty", "There is no plan yet")

	b.Visit("upload")
	var workbook bytes.Buffer
	if err := files.WriteTemplate(&workbook, "all", "xlsx", monday); err != nil {
		t.Fatal(err)
	}
	choose(t, b, "network.xlsx", workbook.Bytes())
	b.Press(button("Check only"))
	b.See(".notice.good", "Nothing has been stored")
	if position := must.Get(f.Daemon.Status()).Position; position != 0 {
		t.Fatalf("the dry run stored %d records", position)
	}
	b.Press(button("Send"))
	b.See(".notice.good", "Stored.")
	for name, table := range map[string]string{
		"sites.csv":     "code,kind,name,latitude,longitude\nS01,customer," + hostile + ",47.9,1.9\nP01,depot,=1+1,48.86,2.35\n",
		"inventory.csv": "site;commodity;date;quantity\nS01;BOX;2027-01-04;0\n",
	} {
		choose(t, b, name, []byte(table))
		b.Press(button("Send"))
		b.See("section:has(.notice.good) h2", name)
	}
	planAndPublish(b)
	plan := must.Get(f.Daemon.Plan(daemon.Latest))
	b.Until(`document.querySelector(".figures:not(.small) strong").textContent.replaceAll(",", "").startsWith("%s")`, units.WithCents(plan.ExactCost.Or(plan.Cost)))

	b.Visit("map")
	b.Until(`document.querySelectorAll(".routes path").length === %d && document.querySelector(".land path")`, plan.Routes)
	b.See(".site title", hostile)
	b.See(".site title", "=1+1")

	b.Visit("shortages")
	b.See("tr:has(.badge.warn) a", hostile)
	b.See("td.detail", "none can arrive from any depot before the morning of 2027-01-04")
	b.Press("td a")
	b.Until(`document.querySelector("main[data-page=stock] .chart .line")`)

	pinOneAndCancelAnother(b, plan.Trucks[0].ID, plan.Trucks[1].ID)
	planAndPublish(b)
	if next := must.Get(f.Daemon.Plan(daemon.Latest)); next.ID == plan.ID || !hasPinned(next, plan.Trucks[0].ID) {
		t.Errorf("the pin did not reach the next plan: %+v", next.Trucks)
	}

	b.Visit("history")
	b.Press(button("Compare"))
	b.See(".badge", "1 × Route cancelled")
	b.Press(button("Audit"))
	b.See(".notice.good", "The journal proves this plan")

	f.send(hostile + "\n" + eventText("w", events.Inventory{Site: hostile, Commodity: "BOX", Date: monday}))
	b.Visit("events")
	b.See("tr:has(.badge.warn) summary", "waits for site "+hostile)
	b.Press("tr:has(.badge.bad) summary")
	b.See("pre", hostile)
	b.Visit("today")
	b.Visit("events")
	b.Reach("input[name=q]")
	b.Type("=1+1")
	b.Until(`document.querySelectorAll(".card tbody tr").length === 1`)
}

func TestAnUploadDatedAheadIsShownAndRetracted(t *testing.T) {
	f := start(t, Settings{}, 3000)
	f.send(string(network()))
	before := must.Get(f.Daemon.State(t.Context(), daemon.Moment{})).Hash
	var lines string
	for _, code := range []string{hostile, "NEW"} {
		event := events.New("erp", code, (monday + 365).Time(), events.Commodity{Code: code, Length: 400})
		lines += string(must.Get(json.Marshal(event))) + "\n"
	}
	if intake := f.send(lines); intake.Warned != 2 || len(intake.Problems) != 2 || intake.Problems[0].Warning != "event-ahead" {
		t.Errorf("the sender is told %+v", intake)
	}
	const metric = `backhaul_input_warnings{kind="event-ahead"} 1`
	if !strings.Contains(f.call("GET", "/metrics", "").body, metric) {
		t.Errorf("the metrics lack %s", metric)
	}

	b := browsertest.Open(t, f.url, nil)
	b.See(".run .badge", "1 input warning")
	b.Visit("events")
	b.See(".notice.warn", "2 events are dated ahead")
	b.See("tr .badge.warn", "Event ahead")
	b.Press(button("Retract"))
	b.Reach("dialog input")
	b.Type("wrong year")
	b.Press(button("Retract the 2 events that came together"))
	b.See(".notice.good", "Retracted 2 events")
	b.See("tr .badge", "Retracted")
	if after := must.Get(f.Daemon.State(t.Context(), daemon.Moment{})).Hash; after != before || strings.Contains(f.call("GET", "/metrics", "").body, "event-ahead") {
		t.Error("the upload still has an effect")
	}
}

func pinOneAndCancelAnother(b *browsertest.Browser, pinned, cancelled string) {
	b.Visit("trucks")
	b.Press(`[data-route="` + cancelled + `"]`)
	b.Press(button("Cancel truck"))
	b.Press(button("Yes, cancel it"))
	b.See(".panel .notice", "has been cancelled")
	b.Type(kb.Escape)
	b.Visit("map")
	b.Press(`[data-route="` + pinned + `"]`)
	b.Press(button("Pin"))
	b.See(".panel .notice", "Pinned")
	b.Press(".tools summary")
	b.See(".tools .entry", "Demand")
}

func hasPinned(plan *daemon.Plan, id string) bool {
	for _, truck := range plan.Trucks {
		if truck.ID == id {
			return truck.Pinned
		}
	}
	return false
}

func TestTheConsoleAsksForATokenAndShowsRefusals(t *testing.T) {
	f := start(t, Settings{ReadTokens: []string{"reader"}, WriteTokens: []string{"writer"}}, 3000)
	f.send(string(network()))
	f.plan()
	b := browsertest.Open(t, f.url, func(message string) bool {
		return strings.Contains(message, "status of 401") || strings.Contains(message, "status of 403") || strings.Contains(message, "[DOM] Password forms")
	})
	b.Reach("dialog input")
	b.Type("wrong" + kb.Enter)
	b.See("dialog", "That token is not valid")
	b.Reach("dialog input")
	b.Type("reader" + kb.Enter)
	b.See("h2", "Cost by component")
	b.Press(button("Plan now"))
	b.See(".notice.bad", "this token may only read")
	b.See(".badge", "Leader with 1 standby")
	f.replica.standby.Store(true)
	b.See(".badge", "Standby: read only")
}
