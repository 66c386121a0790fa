package console_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/backhaul/backhaul/adapters/console"
	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/browsertest"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/planner"
)

func TestTheReportWorksAloneByKeyboardAndKeepsNamesAsText(t *testing.T) {
	const hostile = browsertest.HostileName
	in, err := files.Generate(files.Network{Customers: 12, Depots: 2, Commodities: 3, Days: 7, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	for c := range in.Customers {
		in.Customers[c].Code = fmt.Sprint(hostile, c)
		for m := range in.Commodities {
			in.Customers[c].Stocks[m].Initial = 0
		}
	}
	in.Depots[0].Code, in.Depots[1].Code, in.Commodities[0].Code = "=1+1", "=1+1 ", "<img src=y>"
	result, err := planner.Solve(t.Context(), in, planner.Options{Work: 5000, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	var page bytes.Buffer
	plan := console.Plan{Subject: explain.Subject{Instance: in, Plan: result.Plan}, Title: hostile, Warnings: []events.Warning{{Kind: "overdue", Detail: hostile}}}
	if err := console.WriteReport(&page, plan); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "report.html")
	if err := os.WriteFile(path, page.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}

	b := browsertest.Open(t, "file://"+path, nil)
	b.See(".notice", hostile)
	if !b.Holds(`document.querySelector(".figure strong").textContent.replaceAll(",", "") === "%d.00"`, result.Cost.Total()) {
		t.Errorf("the overview does not show the cost %d", result.Cost.Total())
	}

	b.Visit("map")
	b.Until(`document.querySelectorAll(".routes path").length === %d && document.querySelector(".land path")`, len(result.Plan.Routes))
	b.Reach("select[name=day]")
	b.Type(kb.ArrowDown)
	firstDay := 0
	for _, route := range result.Plan.Routes {
		if route.Day == 0 {
			firstDay++
		}
	}
	b.Until(`document.querySelectorAll(".routes path").length === %d`, firstDay)
	b.Reach(".atlas > svg")
	b.Until(`window.widthBefore = document.activeElement.viewBox.baseVal.width`)
	b.Type("+")
	b.Until(`document.activeElement.viewBox.baseVal.width < widthBefore`)

	b.Visit("trucks")
	b.Press("[data-route=r0]")
	b.See(".itinerary", hostile)
	b.See(".itinerary", "=1+1")
	b.Type(kb.Escape)
	b.Until(`document.querySelector(".panel").hidden && document.activeElement.dataset.route === "r0"`)

	b.Visit("shortages")
	b.See("td", "Cannot arrive in time")
	b.Press("td a")
	b.See("main[data-page=stock] option:checked", hostile)
	b.Until(`document.querySelector(".chart .line") && performance.getEntriesByType("resource").length === 0`)
}

func TestTheReportShowsTypesFleetsWaitsAndCapacities(t *testing.T) {
	in := must.Get(files.Generate(files.Network{Customers: 12, Depots: 2, Commodities: 3, Days: 14, Seed: 1, Vehicles: true}))
	in.Vehicles[0].Code, in.Customers[0].Refuses = browsertest.HostileName, []bool{false, true, true}
	in.Hours[0][in.Vertex(0)], in.Hours[in.Vertex(0)][0] = 1, 1
	route := planner.Route{Stops: []planner.Stop{{Wait: 1}}}
	var page bytes.Buffer
	testkit.Check(t, console.WriteReport(&page, console.Plan{Subject: explain.Subject{Instance: in, Plan: planner.Plan{Routes: []planner.Route{route}}}}))
	path := filepath.Join(t.TempDir(), "report.html")
	testkit.Check(t, os.WriteFile(path, page.Bytes(), 0o600))

	b := browsertest.Open(t, "file://"+path, nil)
	b.See("td", "Waiting")
	b.See("td a", browsertest.HostileName)
	b.Visit("trucks")
	b.Until(`document.querySelector(".journey .waits") && document.querySelector(".heat[title^='1 of']")`)
	b.Press("[data-route=r0]")
	b.See(".itinerary", "after waiting 1 night")
	b.See(".itinerary", "back on day 1")
	b.See(".panel td", "cannot take vehicle type SPOT")
	b.Press(".itinerary li:nth-child(2) a")
	b.See(".badge", "Takes only "+browsertest.HostileName)
	b.Until(`document.querySelector(".chart .capacity")`)

	// The truck's only stop has no load.
	b.Visit("trucks")
	b.Select("select[name=view]", "lists")
	b.See(".sheet tbody tr:first-child", "r0")
	b.See(".sheet tbody tr:first-child", "Nothing")
}
