package files

import (
	"bytes"
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/planner"
)

func exported(t *testing.T, format string) *bytes.Buffer {
	in := dispatchInstance()
	in.Customers[0].Code = "=1+1"
	plan := must.Get(ReadSolution(put(t, "plan", "R 2\nr 0 j 1 x 1 u 0 F 1 f 0 e 0 q 2 e 1 q 0\nr 1 j 0 x 1 u 0 F 1 f 0 e 0 q 5 e 1 q 0"), in))
	plan.Routes[0].ID = "R7"
	var out bytes.Buffer
	testkit.Check(t, Export(&out, format, Schedule{in, plan, monday, map[string]string{"U0": "<img src=x onerror=alert(1)>", "=1+1": "a;@b"}}))
	return &out
}

func TestCSVExportKeepsTextAsText(t *testing.T) {
	const want = `route,departure,depot,depot_name,stop,customer,customer_name,arrival,commodity,quantity
1,2027-04-12,U0,<img src=x onerror=alert(1)>,1,'=1+1,a;'@b,2027-04-12,E0,5
R7,2027-04-13,U0,<img src=x onerror=alert(1)>,1,'=1+1,a;'@b,2027-04-13,E0,2
`
	if got := exported(t, "csv").String(); got != want {
		t.Errorf("got\n%s", got)
	}
}

func TestWorkbookExportHasAListForEachDepotAndDay(t *testing.T) {
	book := must.Get(excelize.OpenReader(exported(t, "xlsx")))
	tab := book.GetSheetName(2)
	header := []string{"route", "stop", "customer", "customer_name", "arrival", "commodity", "quantity"}
	want := [][]string{
		{"U0 <img src=x onerror=alert(1)>, Monday 12 April 2027"}, header, {"1", "1", "=1+1", "a;@b", "2027-04-12", "E0", "5"},
		{"", "", "Truck total", "", "", "", "5"}, {"", "", "Day total", "", "", "E0", "5"}, nil,
		{"U0 <img src=x onerror=alert(1)>, Tuesday 13 April 2027"}, header, {"R7", "1", "=1+1", "a;@b", "2027-04-13", "E0", "2"},
		{"", "", "Truck total", "", "", "", "2"}, {"", "", "Day total", "", "", "E0", "2"},
	}
	if got, formula := must.Get(book.GetRows(tab)), must.Get(book.GetCellFormula(tab, "C3")); !reflect.DeepEqual(got, want) || formula != "" {
		t.Errorf("got %q with the formula %q", got, formula)
	}
}

func TestGeoJSONPutsLongitudeFirst(t *testing.T) {
	var collection struct{ Features []json.RawMessage }
	out := exported(t, "geojson")
	testkit.Check(t, json.Unmarshal(out.Bytes(), &collection))
	if len(collection.Features) != 4 || !strings.Contains(string(collection.Features[3]), `[[2.25,48.5],[-1.5,45]]`) || strings.Contains(out.String(), "<") {
		t.Errorf("got %s", out)
	}
}

func TestExportsShowMoneyAndKilometresInTheUsersUnits(t *testing.T) {
	in := dispatchInstance()
	in.Scale = planner.Scale{Money: 2, Distance: 1, Currency: "EUR"}
	schedule := Schedule{Instance: in, Start: monday, Plan: planner.Plan{Routes: []planner.Route{{Stops: []planner.Stop{{}}}}}}
	var workbook, shapes bytes.Buffer
	testkit.Check(t, Export(&workbook, "xlsx", schedule), Export(&shapes, "geojson", schedule))
	book := must.Get(excelize.OpenReader(&workbook))
	if truck := must.Get(book.GetRows("Trucks"))[1]; truck[5] != "3.1" || truck[7] != "1.59 EUR" {
		t.Errorf("the truck is %q", truck)
	}
	if !strings.Contains(shapes.String(), `"cost":1.59,"currency":"EUR"`) || !strings.Contains(shapes.String(), `"km":3.1,`) {
		t.Errorf("got %s", &shapes)
	}
}
