package httpapi

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/browsertest"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

func (f *fixture) sendSheet(text string, dryRun bool, choices files.SheetChoices) (Intake, error) {
	return f.client.Send(f.t.Context(), Upload{Name: "orders.csv", Content: []byte(text), DryRun: dryRun, Choices: choices})
}

func (f *fixture) sendTemplate() {
	var workbook bytes.Buffer
	testkit.Check(f.t, files.WriteTemplate(&workbook, "all", "xlsx", monday))
	must.Get(f.client.Send(f.t.Context(), Upload{Name: "network.xlsx", Content: workbook.Bytes()}))
}

func TestASpreadsheetIsComparedWithWhatIsInForce(t *testing.T) {
	f := start(t, Settings{}, 1)
	f.sendTemplate()
	const orders = "Ship-to;commodity;date;demand\nS01;BOX;07.01.2027;5\nS01;BOX;07.01.2027;2,5"
	choices := files.SheetChoices{Columns: []string{"Ship-to=site"}, Sum: true, Replace: "sites", Strict: true}
	demand := func() int64 {
		stocks := must.Get(f.Daemon.State(t.Context(), daemon.Moment{})).Stocks
		return stocks[slices.IndexFunc(stocks, func(s daemon.StockState) bool { return s.Site == "S01" })].Demand
	}
	checked := must.Get(f.sendSheet(orders, true, choices))
	if changes := checked.Changes; len(changes) != 1 || changes[0].Changed != 1 || changes[0].Removed != 14 || checked.Stored || demand() != 90 {
		t.Errorf("the dry run gives %+v, and leaves a demand of %d", checked, demand())
	}
	if sent := must.Get(f.sendSheet(orders, false, choices)); sent.Changes != nil || !sent.Stored || demand() != 8 {
		t.Errorf("sending gives %+v, and a demand of %d", sent, demand())
	}
	if again := must.Get(f.sendSheet(orders, true, choices)).Changes[0]; again.Unchanged != 1 || len(again.Values) != 1 || again.Values[0].Before != "7.5" {
		t.Errorf("a second dry run gives %+v", again)
	}
}

func TestUpdatesOfDifferentColumnsAtOnceAllCount(t *testing.T) {
	f := start(t, Settings{}, 1)
	f.sendTemplate()
	var senders sync.WaitGroup
	for _, column := range []string{"truck_length", "truck_cost", "stop_cost", "km_cost"} {
		senders.Go(func() { must.Get(f.sendSheet(column+"\n7", false, files.SheetChoices{})) })
	}
	senders.Wait()
	want := events.Tariff{TruckLength: 7, TruckCost: 7, StopCost: 7, KmCost: 7, MaxStops: 3, HoursPerDay: 9, Currency: "EUR"}
	if got := f.Daemon.InForce().Statements[0]; got != want {
		t.Errorf("got %+v", got)
	}
}

func TestAnUnknownCodeWaitsOrUnderStrictKeepsTheFileOut(t *testing.T) {
	f := start(t, Settings{}, 1)
	f.sendTemplate()
	const sheet = "site;commodity;date;demand\nS01;BOX;07.01.2027;77\nS01;BOXX;08.01.2027;88"
	lines := site("Z") + "\n" + eventText("w", events.Inventory{Site: "S01", Commodity: "BOXX", Date: monday})
	before, strict := must.Get(f.Daemon.Status()).Position, files.SheetChoices{Strict: true}
	_, sheetErr := f.sendSheet(sheet, false, strict)
	_, linesErr := f.client.Send(t.Context(), Upload{Name: "a.jsonl", Content: []byte(lines), Choices: strict})
	if !strings.Contains(fmt.Sprint(sheetErr), `row 3, column B "commodity": the commodity "BOXX" is unknown; did you mean "BOX"?`) ||
		!strings.Contains(fmt.Sprint(linesErr), "a.jsonl, line 2") || must.Get(f.Daemon.Status()).Position != before {
		t.Errorf("got %v and %v", sheetErr, linesErr)
	}
	intake := must.Get(f.sendSheet(sheet, false, files.SheetChoices{}))
	waiting := slices.IndexFunc(intake.Problems, func(p Problem) bool { return p.Outcome == daemon.Waiting })
	if intake.Accepted != 1 || waiting < 0 || intake.Problems[waiting].Place != "orders.csv, row 3" || intake.UnknownCodes[0].Nearest != "BOX" {
		t.Errorf("got %+v", intake)
	}
}

func TestTheConsoleShowsChangesAndAsksBeforeItStoresAnUnknownCode(t *testing.T) {
	f := start(t, Settings{}, 1)
	f.sendTemplate()
	before := must.Get(f.Daemon.Status()).Position
	b := browsertest.Open(t, f.url, func(message string) bool { return strings.Contains(message, "status of 400") })
	b.Visit("upload")
	choose(t, b, "orders.csv", []byte("Ship-to,commodity,date,demand\nS01,BOX,2027-01-07,40\nS01,BOX,2027-01-07,2.5\n"+hostile+",BOX,2027-01-07,1\n"))
	b.Reach("input[name=column]")
	b.Type("Ship-to=site")
	b.Press(button("Check only"))
	b.See(".notice.bad", "pass --sum")
	b.Reach("select[name=sum]")
	b.Type("A")
	b.Press(button("Send"))
	b.See(".notice.warn", "The file has 1 unknown code.")
	b.See(".preview tbody tr:first-child", "42.5")
	b.See(".preview td", hostile)
	if position := must.Get(f.Daemon.Status()).Position; position != before {
		t.Fatalf("%d records were stored before the answer", position-before)
	}
	b.Press(button("Send anyway"))
	b.See(".notice", "Stored")
	if waiting := must.Get(f.Daemon.Status()).Waiting; waiting != 1 {
		t.Errorf("%d events wait", waiting)
	}
}
