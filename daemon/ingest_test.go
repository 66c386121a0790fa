package daemon_test

import (
	"encoding/json"
	"log/slog"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/store"
)

func outcomes(receipts []daemon.Receipt) (words []string) {
	for _, receipt := range receipts {
		words = append(words, receipt.Outcome)
	}
	return words
}

func TestEachEventGetsItsOutcomeAndNoneBlocksAnother(t *testing.T) {
	r := newRig(t)
	site, calendar := r.event(events.Site{Code: "A", Kind: "Depot"}), r.event(events.Calendar{Site: "A"})
	batch := daemon.Batch{Forward: true, Offsets: []store.Offset{{Topic: "in", Next: 6}}, Inputs: slices.Concat(
		[]daemon.Input{{Data: []byte("\xff broken"), Origin: "in/0@0"}},
		inputs(calendar, site, site, r.event(events.Calendar{Site: "B"}), r.event(events.Plan{ID: "p"})),
	)}
	want := []string{daemon.Rejected, daemon.Accepted, daemon.Accepted, daemon.Duplicate, daemon.Waiting, daemon.Rejected}
	for _, mode := range []struct{ dryRun, atomic bool }{{true, false}, {false, true}, {false, false}} {
		if position := must.Get(r.Status()).Position; position != 0 {
			t.Fatalf("a rehearsal stored %d records", position)
		}
		batch.DryRun, batch.Atomic = mode.dryRun, mode.atomic
		if got := outcomes(must.Get(r.Ingest(t.Context(), batch))); !slices.Equal(got, want) {
			t.Errorf("%+v: got %v", mode, got)
		}
	}
	batch.Inputs = batch.Inputs[:5]
	must.Get(r.Ingest(t.Context(), batch))
	r.restart()
	if s := must.Get(r.Status()); s.Accepted != 3 || s.Rejected != 2 || s.Waiting != 1 || s.Outbox != 5 || must.Get(r.store.Offsets())[0].Next != 6 {
		t.Errorf("after a second reading and a restart: %+v", s)
	}

	for query, reason := range map[daemon.Query]string{
		{Kind: daemon.Waiting}:                      "waits for site B",
		{Kind: daemon.KindRejected, Text: "BROKEN"}: "the event is not UTF-8 text",
		{Type: "calendar", Before: 3}:               "",
	} {
		if page := must.Get(r.Journal(t.Context(), query)); len(page.Entries) != 1 || page.Entries[0].Reason != reason {
			t.Errorf("%+v finds %+v", query, page)
		}
	}
	if page := must.Get(r.Journal(t.Context(), daemon.Query{Limit: 2})); page.Next != 4 || page.Entries[1].Position != 4 {
		t.Errorf("the first page is %+v", page)
	}
}

// revisions are overlapping statements on every kind of fact, many of them at the same time.
func revisions(random *rand.Rand, r *rig, routes []events.Route) (stated []events.Event) {
	in := smallNetwork()
	for range 400 {
		customer, depot := in.Customers[random.IntN(3)].Code, in.Depots[0].Code
		commodity, date, some := in.Commodities[random.IntN(2)].Code, monday+events.Date(random.IntN(9)-3), random.Int64N(9)
		forecast := events.Forecast{Site: customer, Commodity: commodity, Start: date, ErrorPercent: int(some)}
		for range 1 + random.IntN(6) {
			forecast.Quantities = append(forecast.Quantities, random.Int64N(9))
		}
		release, route := forecast, routes[random.IntN(min(4, len(routes)))]
		release.Site = depot
		choices := []events.Payload{
			events.Demand(forecast), events.Demand(forecast), events.Limit(forecast), events.Release(release),
			events.Inventory{Site: customer, Commodity: commodity, Date: date, Quantity: some},
			events.Usage{Site: customer, Commodity: commodity, ShortageCost: some, Discontinued: some == 0},
			events.Lanes{From: depot, To: []string{customer, depot}, Km: []int32{int32(some), 0}},
			events.Calendar{Site: customer, ClosedDates: []events.Date{date}},
			events.Site{Code: "new", Kind: events.Customer, Opens: date}, events.Commodity{Code: "new", Length: some + 1},
			events.Dispatched{Route: route.ID, Date: date}, events.Cancelled{Route: route.ID},
			events.Pinned{Route: route.ID, Unpin: some < 4}, events.Delivered{Route: routes[0].ID, Site: customer, Date: date},
		}
		event := r.event(choices[random.IntN(len(choices))])
		event.Time = event.Time.Add(time.Duration(random.IntN(20)) * time.Second)
		stated = append(stated, event)
	}
	return stated
}

func TestShuffledAndDuplicatedEventsGiveTheSameInstance(t *testing.T) {
	for seed := range uint64(8) {
		random := rand.New(rand.NewPCG(seed, 0))
		stated := must.Get(daemon.InstanceEvents(smallNetwork(), monday, monday.Time().Add(-time.Hour)))
		var results [][2]string
		var later []events.Event
		for round := range 3 {
			r := newRig(t)
			// Route ids follow from the journal, so only the events after the first plan can speak of them.
			if seed%2 == 0 {
				r.send(stated...)
				if routes := r.plan(monday).Trucks; round == 0 {
					later = revisions(random, r, routes)
				}
			} else if round == 0 {
				later = append(revisions(random, r, []events.Route{{ID: "unknown"}}), stated...)
			}
			mixed := slices.Clone(later)
			for range 100 * round {
				mixed = append(mixed, later[random.IntN(len(later))])
			}
			random.Shuffle(len(mixed), reflect.Swapper(mixed))
			r.send(mixed[:200]...)
			r.restart()
			r.send(mixed[200:]...)
			results = append(results, [2]string{r.plan(monday + 1).InstanceHash, must.Get(r.State(t.Context(), daemon.Moment{})).Hash})
			r.mustPassAudit(daemon.Latest, false)
		}
		if len(slices.Compact(results)) != 1 {
			t.Errorf("seed %d gives %v", seed, results)
		}
	}
}

func TestStateIsShownAsOfAPositionOrATime(t *testing.T) {
	r := newRig(t).load()
	before := must.Get(r.State(t.Context(), daemon.Moment{}))
	r.setClock(monday.Time().Add(time.Hour))
	stock := before.Stocks[0]
	r.send(r.event(events.Inventory{Site: stock.Site, Commodity: stock.Commodity, Date: monday, Quantity: 999}))
	r.restart()
	if now := must.Get(r.State(t.Context(), daemon.Moment{})); now.Hash == before.Hash || now.Stocks[0].Opening != 999 {
		t.Errorf("the count had no effect: %+v", now.Stocks[0])
	}
	for _, moment := range []daemon.Moment{{Position: before.Position}, {Time: monday.Time().Add(time.Minute)}} {
		if then := must.Get(r.State(t.Context(), moment)); !reflect.DeepEqual(then, before) {
			t.Errorf("%+v gives position %d", moment, then.Position)
		}
	}
}

func TestOneAbsurdForecastDoesNotStopTheRun(t *testing.T) {
	r, in := newRig(t).load(), smallNetwork()
	r.send(r.event(events.Demand{
		Site: in.Customers[0].Code, Commodity: in.Commodities[0].Code, Start: monday, Quantities: slices.Repeat([]int64{events.MaxQuantity}, 21),
	}))
	if plan := r.plan(monday); plan.Routes == 0 || plan.WarningCounts["capped"] != 1 {
		t.Errorf("%d routes, warnings %v", plan.Routes, plan.WarningCounts)
	}
}

func TestASnapshotOfAnotherFormatIsPassedOver(t *testing.T) {
	r := newRig(t).load()
	r.plan(monday)
	before := must.Get(r.State(t.Context(), daemon.Moment{}))
	r.restart()
	if err := r.store.SaveSnapshot(before.Position, []byte("backhaul state 0\n")); err != nil {
		t.Fatal(err)
	}
	r.restart()
	if after := must.Get(r.State(t.Context(), daemon.Moment{})); after.Hash != before.Hash || after.Latest.ID != before.Latest.ID {
		t.Errorf("the journal folds to %+v", after.Tally)
	}
}

func TestAnEventFromTheFutureIsLoggedAndOnlyALaterOneCorrectsIt(t *testing.T) {
	var log strings.Builder
	r := newRig(t, func(o *daemon.Options) { o.Logger = slog.New(slog.NewTextHandler(&log, nil)) }).load()
	network := smallNetwork()
	site, commodity := network.Customers[0].Code, network.Commodities[0].Code
	demandAfter := func(quantity int64, ahead time.Duration) int64 {
		event := r.event(events.Demand{Site: site, Commodity: commodity, Start: monday, Quantities: slices.Repeat([]int64{quantity}, network.Days)})
		event.Time = event.Time.Add(ahead)
		r.send(event)
		stocks := must.Get(r.State(t.Context(), daemon.Moment{})).Stocks
		i := slices.IndexFunc(stocks, func(s daemon.StockState) bool { return s.Site == site && s.Commodity == commodity })
		return stocks[i].Demand / int64(network.Days)
	}
	const year = 365 * 24 * time.Hour
	if got := demandAfter(1, time.Minute); got != 1 || log.Len() > 0 {
		t.Errorf("a minute ahead: demand %d, log %q", got, &log)
	}
	if got := demandAfter(2, year); got != 2 || !strings.Contains(log.String(), "source=erp id=000000002 event_time=2028-01-04") {
		t.Errorf("a year ahead: demand %d, log %q", got, &log)
	}
	if now, later := demandAfter(3, 0), demandAfter(4, year+time.Second); now != 2 || later != 4 {
		t.Errorf("demand is %d after a correction dated now and %d after a later one, want 2 and 4", now, later)
	}
}

func TestAReusedIDIsJournalledAndAnnouncedOnce(t *testing.T) {
	r := newRig(t)
	first := r.event(events.Commodity{Code: "box", Length: 1})
	retimed, changed := first, first
	retimed.Time, changed.Data = first.Time.Add(time.Second), events.Commodity{Code: "box", Length: 2}
	for range 2 {
		receipts := must.Get(r.Ingest(t.Context(), daemon.Batch{Inputs: inputs(first, retimed, changed)}))
		if receipts[1].Warning != "" || receipts[2].Outcome != daemon.Duplicate || receipts[2].Warning != "reused-id" {
			t.Errorf("got %+v", receipts)
		}
	}
	if s := must.Get(r.Status()); s.Position != 2 || s.Outbox != 1 || s.Rejected != 0 || s.Input.Counts["reused-id"] != 1 {
		t.Errorf("got %+v", s)
	}
}

func TestAFloodOfBadInputIsCountedInFewWarnings(t *testing.T) {
	r := newRig(t).load()
	ahead := r.event(demandAt(smallNetwork().Customers[0].Code, 1))
	ahead.Time = ahead.Time.AddDate(1, 0, 0)
	stated := []events.Event{ahead}
	for range 2000 {
		stated = append(stated, r.event(ahead.Data), r.event(demandAt("any", -1)))
	}
	r.send(stated...)
	r.restart()
	plan := r.plan(monday)
	text := string(must.Get(json.Marshal(plan.Warnings)))
	if counts := plan.WarningCounts; counts["rejected-events"] != 1 || counts["outranked"] != 100 ||
		!strings.Contains(text, "2000 events since the last plan") || !strings.Contains(text, "1901 events since the last plan") {
		t.Errorf("warnings %v: %.2000s", counts, text)
	}
}
