package httpapi

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
)

func site(code string) string { return eventText(code, events.Site{Code: code, Kind: events.Customer}) }

func TestABadEventIsNamedAndBlocksNothing(t *testing.T) {
	f := start(t, Settings{}, 1)
	negative := strings.Replace(eventText("n", events.Inventory{Site: "A", Commodity: "x", Date: monday, Quantity: 77}), "77", "-1", 1)
	deep := strings.Replace(site("D"), `"data":{`, `"data":{"deep":`+strings.Repeat("[", 99)+strings.Repeat("]", 99)+",", 1)
	intake := f.send(strings.Join([]string{site("A"), `{"cut off`, negative, "", deep, site("B"), site("A")}, "\n"))
	if intake.Accepted != 2 || intake.Duplicate != 1 || intake.Rejected != 3 || !intake.Stored {
		t.Fatalf("got %+v", intake)
	}
	for i, want := range []string{"2: malformed JSON", "3: data.quantity", "5: "} {
		if got := fmt.Sprintf("%d: %s", intake.Problems[i].Line, intake.Problems[i].Reason); !strings.HasPrefix(got, want) {
			t.Errorf("problem %q, want %q", got, want)
		}
	}
	if status := must.Get(f.Daemon.Status()); status.Sites != 2 || status.Rejected != 3 {
		t.Errorf("the journal holds %+v", status.Tally)
	}
}

func TestTheseRequestsStoreNothing(t *testing.T) {
	f := start(t, Settings{MaxBody: 300_000}, 1)
	for _, c := range []struct {
		path, body string
		status     int
		says       string
	}{
		{"/v1/events?dry_run", site("A"), 200, `"stored":false,"accepted":1`},
		{"/v1/events?dryrun=true", site("A"), 400, "unknown parameter"},
		{"/v1/events?dry_run=perhaps", site("A"), 400, "true or false"},
		{"/v1/events?dry_run=true;atomic", site("A"), 400, "semicolon"},
		{"/v1/events?atomic=true", site("A") + "\nnonsense", 422, `"stored":false`},
		{"/v1/events", "[" + site("A") + ",\n", 400, "not valid JSON"},
		{"/v1/events", "\n", 400, "no events"},
		{"/v1/events", strings.Repeat("1\n", maxEventsPerRequest+1), 413, "100000 events"},
		{"/v1/events", site("A") + strings.Repeat(" ", 300_000), 413, "http.max_body"},
		{"/v1/files?name=sites.csv&dry_run=1", "code,kind\nA,depot\n", 200, `"stored":false,"accepted":1`},
		{"/v1/files?name=sites.csv", "code,kind\nA,depot\nB,harbour\n", 400, "row 3"},
		{"/v1/files?name=sites.csv&dates=ymd", "code,kind\nA,depot\n", 400, "dmy"},
		{"/v1/files?name=sites.csv&replace=some", "code,kind\nA,depot\n", 400, "choose from sites, all"},
		{"/v1/files?name=a.jsonl&replace", site("A"), 400, "are for spreadsheets"},
		{"/v1/plans", `{"date":"2027-01-04"}`, 400, "in the query"},
		{"/v1/plans?date=03/04/2027", "", 400, "a date such as"},
	} {
		if got := f.call("POST", c.path, c.body, "Expect", "100-continue"); got.status != c.status || !strings.Contains(got.body, c.says) {
			t.Errorf("%s: %d %s, want %d with %q", c.path, got.status, got.body, c.status, c.says)
		}
	}
	if position := must.Get(f.Daemon.Status()).Position; position != 0 {
		t.Errorf("the journal has %d records", position)
	}
}

func TestALargeFileGoesInPartsAndKeepsItsLineNumbers(t *testing.T) {
	f, lines := start(t, Settings{MaxBody: 4000}, 1), network()
	count := bytes.Count(lines, []byte("\n"))
	intake := f.send(string(lines) + "\n{\n  \"broken\n}\nnonsense at the end\n" + site("Z"))
	if intake.Accepted != count+1 || intake.Rejected != 1 || intake.Problems[0].Line != count+2 {
		t.Errorf("of %d events: %+v", count, intake)
	}
	if _, err := f.client.Send(t.Context(), Upload{Name: "a.jsonl", Content: []byte(site("Y") + "\n" + site(strings.Repeat("x", 4000)))}); err == nil || !strings.Contains(err.Error(), "from line 2 on") {
		t.Errorf("an event that fits no request: %v", err)
	}
}
