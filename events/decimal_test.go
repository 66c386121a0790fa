package events_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

func TestParseDecimal(t *testing.T) {
	for text, want := range map[string]string{
		"13.6": "13.6", "1.350": "1.35", "-0.4": "-0.4", "12.0": "12", "1e3": "1000", "2.5E-2": "0.025", ".5": "0.5",
		"0.30000000000000004": "0.3", "0.7999999999999999": "0.8", "2.2666666666666666": "2.266666", "1e-9": "0",
		"9000000000000000.000001": "9000000000000000.000001",
	} {
		if got, err := events.ParseDecimal(text); err != nil || got.String() != want {
			t.Errorf("%s gives %s, %v; want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", "-", "1,5", "1.2.3", "1.-2", "NaN", "Inf", "1e30", "1.1234567x"} {
		if got, err := events.ParseDecimal(text); err == nil {
			t.Errorf("%q gives %s", text, got)
		}
	}
}

func TestDecimalsAgreeWithFractions(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	fraction := func(d events.Decimal) *big.Rat {
		r, _ := new(big.Rat).SetString(d.String())
		return r
	}
	for range 2000 {
		digits, decimals := random.Int64N(2e9)-1e9, random.IntN(events.MaxDecimals+1)
		a, b := events.NewDecimal(digits, decimals), events.NewDecimal(random.Int64N(2000)-1000, random.IntN(4))
		var stored bytes.Buffer
		var restored events.Decimal
		testkit.Check(t, gob.NewEncoder(&stored).Encode(a), gob.NewDecoder(&stored).Decode(&restored))
		if a.Digits(decimals) != digits || a.Decimals() > decimals || restored != a || must.Get(events.ParseDecimal(a.String())) != a ||
			fraction(a.Add(b)).Cmp(new(big.Rat).Add(fraction(a), fraction(b))) != 0 || a.Add(b).Sub(b) != a ||
			a.Compare(b) != fraction(a).Cmp(fraction(b)) {
			t.Fatalf("%d at %d decimals gives %s, which fails with %s", digits, decimals, a, b)
		}
	}
}

func decodeData(eventType, data string) (events.Payload, error) {
	event, err := events.Decode([]byte(`{"specversion":"1.0","id":"1","source":"erp","time":"2027-01-04T00:00:00Z","type":"` + eventType + `","data":` + data + `}`))
	return event.Data, err
}

func TestInputsKeepTheirDecimalsInJSON(t *testing.T) {
	for _, c := range [][2]string{
		{events.TypeTariff, `{"truck_length":13.6,"truck_cost":180,"stop_cost":42.5,"km_cost":1.35,"max_stops":3,"currency":"EUR"}`},
		{events.TypeCommodity, `{"code":"\u003cBOX\u003e","length":0.4}`},
		{events.TypeUsage, `{"site":"A","commodity":"B","excess_cost":0.2,"limit":5}`},
		{events.TypeLanes, `{"from":"A","to":["B","C"],"km":[7,10.6]}`},
		{events.TypeDemand, `{"site":"A","commodity":"B","start":"2027-01-04","quantities":[0.4,2]}`},
		{events.TypeRelease, `{"site":"A","commodity":"B","start":"2027-01-04","quantities":[12.5]}`},
	} {
		if written := string(must.Get(json.Marshal(must.Get(decodeData(c[0], c[1]))))); written != c[1] {
			t.Errorf("%s came back as %s", c[1], written)
		}
	}
}

func TestIntegerFieldsHoldTheNearestWholeNumber(t *testing.T) {
	got := must.Get(decodeData(events.TypeTariff, `{"truck_length":13.6,"truck_cost":180.0,"stop_cost":0,"km_cost":"1.35","max_stops":3}`))
	want := events.Tariff{
		TruckLength: 14, ExactTruckLength: events.NewDecimal(136, 1), TruckCost: 180, KmCost: 1, ExactKmCost: events.NewDecimal(135, 2), MaxStops: 3,
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
	want.KmCost = 2
	_, err := json.Marshal(want)
	for _, err := range []error{err, events.Validate(want)} {
		if err == nil || !strings.Contains(err.Error(), "data.km_cost: differs from its exact value") {
			t.Errorf("a change to the integer alone gives %v", err)
		}
	}
}

func TestWhatCannotHaveDecimals(t *testing.T) {
	for _, c := range [][3]string{
		{events.TypeLimit, `{"site":"A","commodity":"B","start":"2027-01-04","quantities":[1,2.5]}`, "data.quantities[1]: is 2.5, not a whole number"},
		{events.TypeInventory, `{"site":"A","commodity":"B","date":"2027-01-04","quantity":2.5}`, "not a whole number"},
		{events.TypeDemand, `{"site":"A","commodity":"B","start":"2027-01-04","quantities":[-0.4]}`, "is -0.4, allowed are 0 to"},
		{events.TypeCommodity, `{"code":"B","length":0.0000001}`, "must be above 0"},
		{events.TypeTariff, `{"truck_length":1,"truck_cost":1,"stop_cost":0,"km_cost":1,"max_stops":3,"currency":"€"}`, "three capitals"},
	} {
		if _, err := decodeData(c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s gives %v, want %q", c[1], err, c[2])
		}
	}
}

func TestAPlanWithExactCostsDecodes(t *testing.T) {
	exact := must.Get(events.ParseDecimal("41.72"))
	plan := events.Plan{ID: "p", Cost: 42, Costs: events.Costs{Km: 42}, ExactCost: exact, ExactCosts: events.ExactCosts{Km: exact}}
	plan.Date = events.DateOf(time.Now())
	decoded, err := events.Decode(must.Get(json.Marshal(events.New("backhaul", "p", time.Now(), plan))))
	if got, _ := decoded.Data.(events.Plan); err != nil || got.Cost != 42 || got.ExactCost != exact || got.ExactCosts.Km != exact {
		t.Errorf("got %+v and %v", got, err)
	}
}
