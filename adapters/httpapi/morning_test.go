package httpapi

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/chromedp/kb"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/browsertest"
	"github.com/backhaul/backhaul/internal/must"
)

// afterAWeek returns a daemon whose proposal for the second Monday waits. One customer has used more than was
// forecast all week, and has just been counted empty. A truck is on the road.
func afterAWeek(t *testing.T) (f *fixture, customer string) {
	var days atomic.Int64
	f = start(t, Settings{WriteTokens: []string{"writer"}, NamedTokens: map[string]string{"secret": "day shift"}}, 20_000, func(o *daemon.Options) {
		now := o.Now
		o.Now, o.Settings.Approval = func() time.Time { return now().Add(time.Duration(days.Load()) * 24 * time.Hour) }, 4*time.Hour
	})
	f.send(string(eventLines(must.Get(files.Generate(files.Network{Customers: 30, Depots: 2, Commodities: 4, Days: 28, Seed: 1})))))
	var largest events.Demand
	for _, statement := range f.Daemon.InForce().Statements {
		if demand, ok := statement.(events.Demand); ok && (largest.Site == "" || slices.Min(demand.Quantities[7:10]) > slices.Min(largest.Quantities[7:10])) {
			largest = demand
		}
	}
	send := func(data events.Payload) {
		f.send(string(must.Get(json.Marshal(events.New("erp", fmt.Sprint(days.Load(), data.EventType()), f.Daemon.InForce().Time, data)))))
	}
	for day := range 7 {
		must.Get(f.client.Approve(t.Context(), f.plan().ID))
		days.Add(1)
		send(events.Demand{Site: largest.Site, Commodity: largest.Commodity, Start: monday + events.Date(day), Quantities: []int64{largest.Quantities[day] + 3}})
	}
	send(events.Dispatched{Route: "spot", Date: monday + 6, Depot: "10001", Stops: []events.Stop{
		{Site: largest.Site, Date: monday + 12, Load: []events.Item{{Commodity: largest.Commodity, Quantity: 1}}},
	}})
	send(events.Inventory{Site: largest.Site, Commodity: largest.Commodity, Date: monday + 7})
	f.plan()
	return f, largest.Site
}

func TestAPlannersMorning(t *testing.T) {
	f, customer := afterAWeek(t)
	current := func() daemon.Plan { return must.Get(f.client.Current(t.Context(), "")) }
	inForce, proposal := must.Get(f.Daemon.Plan(daemon.Latest)), current()
	b := browsertest.Open(t, f.url, func(message string) bool { return strings.Contains(message, "[DOM] Password forms") })
	b.Reach("dialog input")
	b.Type("secret" + kb.Enter)
	b.See(".banner", "This plan is a proposal")
	b.Screenshot("today")

	b.Press(".changes a")
	b.See(".card p", "that both plans cover")
	b.Screenshot("what-changed")

	b.Visit("shortages")
	b.Select("select[name=order]", "urgency")
	b.See("tbody tr:first-child", "Mon 11 Jan")
	b.See("h2", "Chance of running short")
	b.Screenshot("shortages")

	b.Reach("input[name=q]")
	b.Type(customer)
	b.Press(button("Add a truck"))
	b.Reach("dialog input[value]:not([value=''])")
	b.Type("99999")
	b.Press(button("See the price"))
	b.See("dialog .notice.bad", "breaks a rule")
	b.Reach("dialog input[value]:not([value=''])")
	b.Type("1")
	b.Press(button("See the price"))
	b.See("dialog td", "New truck")
	b.Screenshot("urgent-truck")
	b.Press(button("Pin it in the proposal"))
	b.See(".panel h2", "Pinned")

	moved := proposal.Trucks[slices.IndexFunc(proposal.Trucks, func(r events.Route) bool { return r.Date > proposal.Date })]
	b.Visit("today")
	b.Visit("trucks")
	b.See("h2", "on the road")
	b.Screenshot("trucks")
	b.Press(`[data-route="` + moved.ID + `"]`)
	b.Press(button("Edit"))
	b.Select("dialog select[name=date]", (moved.Date + 1).String())
	b.Select("dialog select[name=pin]", "path")
	b.Press(button("See the price"))
	b.See("dialog tr", "Total")
	b.Screenshot("moved-truck")
	b.Press(button("Pin it in the proposal"))
	b.See(".panel h2", "Path pinned")

	b.Visit("map")
	b.Until(`document.querySelector(".on-road path") && document.querySelector(".land path")`)
	b.Screenshot("map")

	position := must.Get(f.Daemon.Status()).Position
	b.Visit("what-if")
	b.Select("select[name=site]", moved.Depot)
	b.Select("select[name=from]", (moved.Date + 1).String())
	b.Press(button("Ask"))
	b.See("td", moved.ID)
	b.Screenshot("what-if")
	if status := must.Get(f.Daemon.Status()); status.Position != position || status.Latest.ID != inForce.ID {
		t.Errorf("before any approval, the what-if and the edits left %+v", status.Tally)
	}

	b.Press(button("Approve and publish"))
	b.Until(`!document.querySelector(".banner")`)
	published := current()
	if edited := slices.DeleteFunc(published.Trucks, func(r events.Route) bool { return !r.Pinned && !r.PathPinned }); published.Proposal || len(edited) != 2 {
		t.Errorf("plan %s has the edits %+v", published.ID, edited)
	}

	b.Visit("trucks")
	b.Select("select[name=day]", proposal.Date.String())
	b.Select("select[name=view]", "lists")
	b.See(".sheet", "Day total of")
	b.Until(`(window.print = () => (document.body.dataset.printed = "yes"), true)`)
	b.Press(button("Print"))
	b.Until(`document.body.dataset.printed`)
	b.Screenshot("loading-lists")

	b.Visit("look-back")
	b.See("td a", "Sun 10 Jan")
	b.See("tr:has(strong)", customer)
	b.Screenshot("look-back")

	b.Visit("history")
	b.Press(button("Audit"))
	b.See(".notice.good", "The journal proves this plan")
	b.Until(`[...document.querySelectorAll("td")].filter(cell => cell.textContent === "day shift").length === 3`)
	b.Screenshot("audit")
}

func TestADecisionIsRecordedUnderTheTokensNameAlone(t *testing.T) {
	f := start(t, Settings{WriteTokens: []string{"writer"}, NamedTokens: map[string]string{"secret": "day shift"}}, 1)
	for token, want := range map[string]string{"writer": "", "secret": "day shift"} {
		pin := strings.Replace(eventText(token, events.Pinned{Route: "R"}), "{", `{"AuthID":"somebody else",`, 1)
		f.call("POST", "/v1/events", pin, "Authorization", "Bearer "+token)
		f.call("POST", "/v1/retractions?source=test&id="+token, "", "Authorization", "Bearer "+token)
		entries := must.Get(f.Daemon.Journal(t.Context(), daemon.Query{Limit: 2})).Entries
		if len(entries) != 2 || entries[0].Type != events.TypeRetraction || entries[0].By != want || entries[1].By != want {
			t.Errorf("with the token %s: %+v", token, entries)
		}
	}
}
