package events_test

import (
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	"github.com/backhaul/backhaul/events"
)

var (
	noon   = time.Date(2027, 1, 4, 12, 0, 0, 0, time.UTC)
	monday = events.DateOf(noon)
	load   = []events.Item{{Commodity: "BOX", Quantity: 3}}
	series = events.Forecast{Site: "007", Commodity: "BOX", Start: monday, Quantities: []int64{12, 0}}
	route  = events.Route{ID: "r", Plan: "p", Date: monday, Depot: "D", Stops: []events.Stop{{Site: "C", Date: monday + 1, Load: load}}}

	samples = []events.Payload{
		events.Site{Code: "D", Kind: events.Depot, Latitude: 48.5, Opens: monday},
		events.Commodity{Code: "BOX", Length: 3},
		events.Usage{Site: "C", Commodity: "BOX", ShortageCost: 9},
		events.Lanes{From: "D", To: []string{"C"}, Km: []int32{10}, Hours: []float64{0.25}},
		events.Tariff{TruckLength: 10, MaxStops: 3},
		events.Calendar{ClosedWeekdays: []string{"Sun"}, ClosedDates: []events.Date{monday}},
		events.Demand(series), events.Release(series), events.Limit(series),
		events.Inventory{Site: "C", Commodity: "BOX", Date: monday},
		events.Dispatched{Route: "r", Stops: route.Stops},
		events.Delivered{Route: "r", Site: "C", Date: monday, Load: []events.Item{}},
		events.Cancelled{Route: "r"}, events.Pinned{Route: "r", Unpin: true},
		route, events.Plan{ID: "p", Date: monday},
		events.RunFailed{Date: monday, Reason: "x"}, events.Rejected{Reason: "x"},
	}
)

func encode(t testing.TB, event events.Event) []byte {
	t.Helper()
	raw, err := json.Marshal(event)
	if err != nil {
		t.Fatal(err)
	}
	return raw
}

func wrap(kind, data string) string {
	return `{"specversion":"1.0","id":"1","source":"erp","time":"2027-01-04T12:00:00Z","type":"backhaul.` + kind + `.v1","data":` + data + `}`
}

func TestEveryTypeSurvivesARoundTrip(t *testing.T) {
	for _, data := range samples {
		want := events.New("erp", "1", noon, data)
		if got, err := events.Decode(encode(t, want)); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, %v; want %+v", got, err, want)
		}
	}
}

func TestUsualSpellingsGiveTheSameEvent(t *testing.T) {
	const data = `{"site":"007","commodity":"BOX","start":"2027-01-04","quantities":[12,0]}`
	clean := wrap("demand", data)
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	attributes := map[string]string{"specversion": "1.0", "ID": "1", "source": "erp", "time": "2027-01-04T12:00:00Z", "type": events.TypeDemand}
	for name, raw := range map[string]string{
		"byte-order mark":    "\ufeff" + clean + "\r\n",
		"UTF-16":             wide,
		"numeric id":         strings.Replace(clean, `"id":"1"`, `"id":1`, 1),
		"other zone":         strings.Replace(clean, "T12:00:00Z", " 13:00:00+01:00", 1),
		"zone with no colon": strings.Replace(clean, "12:00:00Z", "13:00:00.000+0100", 1),
		"loose values":       wrap("demand", `{"Site":" 007 ","COMMODITY":"BOX","start":20270104,"quantities":[12.0,"0"],"errorPercent":null,"x-plant":4}`),
		"midnight":           strings.Replace(clean, `"2027-01-04"`, `"2027/1/4 00:00:00"`, 1),
		"binary mode":        string(events.Structured(attributes, []byte(data))),
		"binary with a mark": string(events.Structured(attributes, []byte("\ufeff"+data))),
	} {
		got, err := events.Decode([]byte(raw))
		if err != nil || got.ID != "1" || !got.Time.Equal(noon) || !reflect.DeepEqual(got.Data, events.Demand(series)) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestErrorsNameTheField(t *testing.T) {
	demand := func(rest string) string { return wrap("demand", `{"site":"C","commodity":"B",`+rest+`}`) }
	pin := wrap("route.pinned", `{"route":"r"}`)
	for _, test := range [][2]string{
		{"", "the event is empty"},
		{"[1]", "not a JSON object"},
		{"{\"id\":\"\xe9\"}", "not UTF-8"},
		{pin[:40], "malformed JSON at byte 40"},
		{`{"a":` + strings.Repeat("[", 50), "nested more than 16"},
		{strings.Repeat(" ", events.MaxBytes+1), "the limit is 1048576"},
		{strings.Replace(pin, "1.0", "0.3", 1), "specversion: "},
		{`{"id":{"n":1},"type":7,"site":"A","quantity":3}`, "without the CloudEvents envelope"},
		{strings.Replace(pin, `"erp"`, `""`, 1), "source: is missing"},
		{strings.Replace(pin, "00Z", "00", 1), "time: "},
		{wrap("order", "{}"), `type: "backhaul.order.v1" is unknown`},
		{wrap("site", "null"), "data: must be a JSON object"},
		{demand(`"start":"03/04/2027","quantities":[1]`), "data.start: "},
		{demand(`"start":"2027-01-04","quantities":[1,-2]`), "data.quantities[1]: is -2"},
		{demand(`"start":"2027-01-04","quantities":[1],"error_percent":1.5`), "data.error_percent: is 1.5, not a whole number"},
		{demand(`"start":"2027-01-04","quantities":[1,null]`), "data.quantities[1]: "},
		{demand(`"start":"2027-01-04","qty":[1]`), `unknown field "qty"`},
		{wrap("inventory", `{"site":"C","commodity":"B","date":"2027-01-04"}`), "data.quantity: is missing"},
		{wrap("lanes", `{"from":"D","to":["A","B"],"km":[1]}`), "data.km: has 1 entries for 2"},
		{wrap("route.dispatched", `{"route":"r","stops":[{"site":"C","load":[{"commodity":"B","quantity":-1}]}]}`), "data.stops[0].load[0].quantity: "},
	} {
		_, err := events.Decode([]byte(test[0]))
		var fault *events.FieldError
		if !errors.As(err, &fault) || !strings.Contains(err.Error(), test[1]) {
			t.Errorf("%.100s: got %v, want %q", test[0], err, test[1])
		}
	}
}

func TestChecksumIsAsDocumented(t *testing.T) {
	// printf 'r\t2027-01-04\tD\tC\t2027-01-05\tBOX\t3\n' | sha256sum
	const want = "5e521fa6301d643411aa8c984d0f2a0fe273da5b27cd0decf2fac8d2059350e6"
	if got := events.Checksum([]events.Route{route, {ID: "a", Change: events.RouteWithdrawn}}); got != want {
		t.Errorf("got %s", got)
	}
}

func FuzzDecode(f *testing.F) {
	for _, data := range samples {
		f.Add(encode(f, events.New("erp", "1", noon, data)))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		event, err := events.Decode(raw)
		if err != nil {
			if fault := new(events.FieldError); !errors.As(err, &fault) {
				t.Fatalf("%T is no FieldError", err)
			}
			return
		}
		first := encode(t, event)
		again, err := events.Decode(first)
		if err != nil || string(encode(t, again)) != string(first) {
			t.Fatalf("%s does not survive a round trip: %v", first, err)
		}
	})
}
