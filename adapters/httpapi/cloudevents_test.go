package httpapi

import (
	"strings"
	"testing"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
)

func attributeHeaders(contentType, id string) []string {
	return []string{
		"Content-Type", contentType, "ce-specversion", "1.0", "ce-id", id, "ce-source", "t%65st",
		"ce-type", events.TypeSite, "ce-time", "2027-01-04T00:00:00Z",
	}
}

const depotData = `{"code":"A","kind":"depot"}`

func TestHeaderValuesAreUnquotedAndThenDecoded(t *testing.T) {
	f := start(t, Settings{}, 1)
	for header, want := range map[string]string{
		`plain`: `plain`, `"in quotes"`: `in quotes`, `"a \"b\" \\ c"`: `a "b" \ c`, `"Euro%20%E2%82%AC"`: `Euro €`,
		`%22kept%22`: `"kept"`, `%2541`: `%41`, `100%`: `100%`, `"open`: `"open`, `"a" and "b"`: `"a" and "b"`,
	} {
		got := f.call("POST", "/v1/events", depotData, attributeHeaders("application/json", header)...)
		stored := must.Get(f.Daemon.Journal(t.Context(), daemon.Query{Limit: 1})).Entries[0]
		if got.status != 200 || stored.ID != want || stored.Source != "test" {
			t.Errorf("ce-id: %s gave %d and the id %q from %q, want %q", header, got.status, stored.ID, stored.Source, want)
		}
	}
}

func TestAnIDThatIsNotUTF8IsRejected(t *testing.T) {
	f := start(t, Settings{}, 1)
	for _, id := range []string{"a%FF", "a%FE", "%C0%A0", "raw\xe9", "%22%0A%FF"} {
		got := f.call("POST", "/v1/events", depotData, attributeHeaders("application/json", id)...)
		if got.status != 422 || !strings.Contains(got.body, "id: the event is not UTF-8") {
			t.Errorf("ce-id: %q gave %d %s", id, got.status, got.body)
		}
	}
	f.send(strings.Replace(site("A"), `"id":"A"`, `"id":"\ud800"`, 1))
	if status := must.Get(f.Daemon.Status()); status.Accepted != 0 || status.Rejected != 6 {
		t.Errorf("the journal holds %+v", status.Tally)
	}
}

func TestTheMediaTypeDecidesTheContentMode(t *testing.T) {
	f := start(t, Settings{}, 1)
	for contentType, body := range map[string]string{
		"application/cloudevents+json; charset=utf-8": site("B"),
		"Application/CloudEvents-Batch+JSON":          "[" + site("C") + "]",
		"application/x-www-form-urlencoded":           depotData,
	} {
		if got := f.call("POST", "/v1/events", body, attributeHeaders(contentType, "A")...); got.status != 200 {
			t.Errorf("%s: %d %s", contentType, got.status, got.body)
		}
	}
	if status := must.Get(f.Daemon.Status()); status.Sites != 3 {
		t.Errorf("the journal holds %+v", status.Tally)
	}
}

func TestAnEmptyBatchIsAccepted(t *testing.T) {
	f := start(t, Settings{}, 1)
	got := f.call("POST", "/v1/events", "[ ]\n", "Content-Type", "application/cloudevents-batch+json")
	if got.status != 200 || !strings.Contains(got.body, `"accepted":0`) {
		t.Errorf("got %d %s", got.status, got.body)
	}
}
