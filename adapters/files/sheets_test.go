package files

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

var (
	now    = time.Date(2027, 1, 3, 12, 0, 0, 0, time.UTC)
	monday = must.Get(events.ParseDate("2027-04-12"))
)

func read(name, text string, options SheetOptions) (payloads []events.Payload, notes string, err error) {
	options.Time = now
	sheet, err := ReadSheet(name, []byte(text), options)
	for _, event := range sheet.Events {
		payloads = append(payloads, event.Data)
	}
	return payloads, strings.Join(sheet.Notes, "\n"), err
}

const cleanDemand = "site,commodity,date,quantity\n007,BÄC,2027-04-12,1200\n007,BÄC,2027-04-13,0\n"

var wantDemand = []events.Payload{events.Demand{Site: "007", Commodity: "BÄC", Start: monday, Quantities: []int64{1200, 0}}}

func TestDemandReadsAlikeHoweverSaved(t *testing.T) {
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanDemand) }
	dates := func(first, second string) string { return swap("2027-04-12", first, "2027-04-13", second) }
	for name, text := range map[string]string{
		"clean":           cleanDemand,
		"byte-order mark": "\ufeff" + cleanDemand,
		"utf-16 tabs":     utf16(swap(",", "\t", "\n", "\r\n")),
		"windows-1252":    swap("Ä", "\xc4"),
		"decomposed":      swap("Ä", "A\u0308"),
		"decimal comma":   swap(",0\n", ";0,0\n", ",", ";", "1200", "1.200"),
		"grouped":         swap("1200", "1\u00a0200"),
		"quoted grouped":  swap("1200", `"1,200"`),
		"separator line":  "sep=|\n" + swap(",", "|"),
		"title and gaps":  "Demand, week 15\n\n" + swap("\n", "\n,,,\n", ",", " , "),
		"other titles":    swap("site,commodity,date,quantity", "Supplier Code,PACKAGING,Day,Qty"),
		"kept zeros":      swap("007", `="007"`),
		"day first":       dates("12/04/2027", "13/4/27"),
		"month first":     dates("4/12/2027 12:00:00 AM", "04/13/2027"),
		"dots":            dates("12.04.2027", "Di. 13.04.2027"),
		"month names":     dates("12-Apr-27", `"Tuesday, April 13, 2027"`),
		"other languages": dates("12 avril 2027", "13 de abril de 2027"),
		"serial":          dates("46489", "2027-04-13T00:00:00Z"),
		"by column":       "site,commodity,2027-04-13,2027-04-12,Total\n007,BÄC,,1200,1200\nTotal,,0,1200,1200\n",
	} {
		if got, _, err := read("demand.csv", text, SheetOptions{}); err != nil || !reflect.DeepEqual(got, wantDemand) {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestAmbiguityNamesTheFlagThatSettlesIt(t *testing.T) {
	const header = "site;commodity;date;quantity\n"
	demand := func(site string, start events.Date, quantity int64) []events.Payload {
		return []events.Payload{events.Demand{Site: site, Commodity: "B", Start: start, Quantities: []int64{quantity}}}
	}
	for _, c := range []struct {
		name, row, message string
		options            SheetOptions
		want               []events.Payload
	}{
		{"demand.csv", "A;B;12/04/2027;1", "--dates dmy", SheetOptions{Dates: "dmy"}, demand("A", monday, 1)},
		{"demand.csv", "A;B;04/12/2027;1", "--dates mdy", SheetOptions{Dates: "mdy"}, demand("A", monday, 1)},
		{"demand.csv", "A;B;2027-04-12;2.000", "--decimal comma", SheetOptions{Decimal: "comma"}, demand("A", monday, 2000)},
		{"demand.csv", "A;B;2027-04-12;2.000", "--decimal point", SheetOptions{Decimal: "point"}, demand("A", monday, 2)},
		{"export.csv", "A;B;2027-04-12;1", "--kind", SheetOptions{Kind: "demand"}, demand("A", monday, 1)},
		{"demand.csv", "\xa3;B;2027-04-12;1", "--encoding", SheetOptions{Encoding: "windows-1250"}, demand("Ł", monday, 1)},
	} {
		_, said, err := read(c.name, header+c.row, SheetOptions{})
		if err != nil {
			said = err.Error()
		}
		got, _, err := read(c.name, header+c.row, c.options)
		if !strings.Contains(said, c.message) || err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("%q: said %q, then gave %+v, %v", c.row, said, got, err)
		}
	}
}

func TestMistakesAreLocatedAndGiveNoEvents(t *testing.T) {
	for text, want := range map[string]string{
		cleanDemand + "\n8,B,2027-04-12,many":              `demand.csv, row 5, column D "quantity": "many" is not a number`,
		cleanDemand + "8,B,2027-04-12,1.5":                 "not a whole number",
		cleanDemand + "8,B,2027-04-12,-1":                  "outside 0 to",
		cleanDemand + "8,B,2027-04-12,":                    "needs a number",
		cleanDemand + "8,B,2027-04-12,1,5":                 "beyond the last titled column",
		cleanDemand + ",B,2027-04-12,1":                    `column A "site": the cell is empty`,
		cleanDemand + "8,B,2027-02-30,1":                   "is not a date",
		cleanDemand + "8,B,2027-04-11T22:00:00Z,1":         "is not a date",
		cleanDemand + "8,B,13/04/2027,1\n8,B,04/14/2027,1": "row 5, column C",
		cleanDemand + "007,BÄC,2027-04-12,3":               "is in row 2 too",
		cleanDemand + "8\a,B,2027-04-12,1":                 `row 4, column A "site": the value "8\a" holds a control character`,
		cleanDemand + `8,"` + strings.Repeat("x", 2<<20):   "longer than 1 MB",
		"site,commodity,12-Apr\nA,B,1":                     `row 1, column C "12-Apr": "12-Apr" is not a date`,
		"site,date,quantity\nA,2027-04-12,1":               "lacks the column commodity; a table of demand has",
		"site,commodity,date,demand,Demand\nA,B,46489,1,2": "two columns have this title",
		"code,kind\nA,warehouse":                           `"warehouse" is not depot`,
		"code,kind,latitude,longitude\nA,depot,148,2":      `column C "latitude"`,
		"code,length\nA,0":                                 `row 2, column B "length"`,
		"site,closed\nA,someday":                           "neither a date nor a weekday",
		"site,commodity,date,quantity\n":                   "has no rows",
		"\xd0\xcf\x11\xe0":                                 "save it as .xlsx",
		"PK\x03\x04":                                       "not an .xlsx workbook",
	} {
		got, _, err := read("demand.csv", text, SheetOptions{})
		if wantError(t, err, want); got != nil {
			t.Errorf("%q still gave %+v", want, got)
		}
	}
}

func TestMasterData(t *testing.T) {
	for text, want := range map[string][]events.Payload{
		"Code;Type;Name;Lat;Lon\n01;Plant;Le Mans;48,006;-0,2": {events.Site{Code: "01", Kind: "depot", Name: "Le Mans", Latitude: 48.006, Longitude: -0.2}},
		"site,commodity,limit,excess cost,shortage cost,discontinued\nA,B,5,2,,Yes": {
			events.Usage{Site: "A", Commodity: "B", Limit: 5, ExcessCost: 2, Discontinued: true}},
		"from,to,km,hours\nA,B,10.6,0.5\nA,C,20,\nA,D,30,1": {
			events.Lanes{From: "A", To: []string{"B", "D"}, Km: []int32{11, 30}, Hours: []float64{0.5, 1}},
			events.Lanes{From: "A", To: []string{"C"}, Km: []int32{20}}},
		",A,B\nA,0,7\nB,8,": {
			events.Lanes{From: "A", To: []string{"A", "B"}, Km: []int32{0, 7}}, events.Lanes{From: "B", To: []string{"A"}, Km: []int32{8}}},
		"site,closed\n,Sunday\nA,2027-04-12\nB,": {
			events.Calendar{ClosedWeekdays: []string{"sunday"}}, events.Calendar{Site: "A", ClosedDates: []events.Date{monday}}, events.Calendar{Site: "B"}},
		"site,commodity,date,release\nA,B,2027-04-14,2\nA,B,2027-04-12,1": {
			events.Release{Site: "A", Commodity: "B", Start: monday, Quantities: []int64{1}},
			events.Release{Site: "A", Commodity: "B", Start: monday + 2, Quantities: []int64{2}}},
	} {
		if got, _, err := read("distances.csv", text, SheetOptions{}); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q: got %+v, %v", text, got, err)
		}
	}
}

func TestWorkbookGivesStoredValuesAndPaddedCodes(t *testing.T) {
	for _, from1904 := range []bool{false, true} {
		book := excelize.NewFile()
		must.Get(book.NewSheet("Demand"))
		testkit.Check(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}),
			book.SetCellValue("Sheet1", "A1", "Read me first"), book.SetCellValue("Demand", "B1", "Week 15"),
			book.SetSheetRow("Demand", "B3", &[]any{"Site", "Commodity", monday.Time(), (monday + 1).Time(), "Remark"}),
			book.SetSheetRow("Demand", "B5", &[]any{7, "BÄC", 1200}),
			book.SetCellStyle("Demand", "B5", "B5", must.Get(book.NewStyle(&excelize.Style{CustomNumFmt: new("000")}))),
			book.SetCellStyle("Demand", "D5", "D5", must.Get(book.NewStyle(&excelize.Style{CustomNumFmt: new(`0,"k"`)}))))
		got, notes, err := read("week.xlsx", must.Get(book.WriteToBuffer()).String(), SheetOptions{})
		if err != nil || !reflect.DeepEqual(got, wantDemand) {
			t.Errorf("got %+v, %v", got, err)
		}
		for _, want := range []string{`"Sheet1": skipped`, `ignored the column "Remark"`, "count as 0"} {
			if !strings.Contains(notes, want) {
				t.Errorf("the notes %q lack %q", notes, want)
			}
		}
	}
}

func TestBulkyWorkbookIsRefusedBeforeItIsParsed(t *testing.T) {
	for part, xml := range map[string]string{
		"xl/sharedStrings.xml":     strings.Repeat("<si/>", 2_000_000),
		"xl/worksheets/sheet1.xml": "<row>" + strings.Repeat("<c/>", 200_000),
	} {
		var packed strings.Builder
		archive := zip.NewWriter(&packed)
		must.Get(must.Get(archive.Create(part)).Write([]byte(xml)))
		testkit.Check(t, archive.Close())
		_, _, err := read("bulky.xlsx", packed.String(), SheetOptions{})
		wantError(t, err, "bulky.xlsx: the workbook is too large")
	}
}

func template(kind, format string) string {
	var written strings.Builder
	if err := WriteTemplate(&written, kind, format, monday); err != nil {
		panic(err)
	}
	return written.String()
}

func TestTemplatesReadBackAlikeInBothFormats(t *testing.T) {
	var fromCSV []events.Payload
	for _, kind := range SheetKinds() {
		payloads, notes, err := read(kind+".csv", template(kind, "csv"), SheetOptions{})
		if err != nil || notes != "" {
			t.Errorf("%s: %v %s", kind, err, notes)
		}
		fromCSV = append(fromCSV, payloads...)
	}
	if got, notes, err := read("all.xlsx", template("all", "xlsx"), SheetOptions{}); err != nil || notes != "" || !reflect.DeepEqual(got, fromCSV) {
		t.Errorf("got %+v, %v %s\nwant %+v", got, err, notes, fromCSV)
	}
}

func TestAFileSentAgainLaterIsNoDuplicate(t *testing.T) {
	id := func(at time.Time) string {
		return must.Get(ReadSheet("demand.csv", []byte(cleanDemand), SheetOptions{Time: at})).Events[0].ID
	}
	if first, again, later := id(now), id(now), id(now.Add(time.Second)); first != again || first == later {
		t.Errorf("ids %s, %s, %s", first, again, later)
	}
}

func TestIsSheet(t *testing.T) {
	for text, want := range map[string]bool{cleanDemand: true, "PK\x03\x04": true, utf16(` {"id":1}`): false, "[]": false, "": false} {
		if IsSheet("-", []byte(text)) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}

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
		{"U0 <img src=x onerror=alert(1)>, Monday 12 April 2027"}, header, {"1", "1", "=1+1", "a;@b", "2027-04-12", "E0", "5"}, nil,
		{"U0 <img src=x onerror=alert(1)>, Tuesday 13 April 2027"}, header, {"R7", "1", "=1+1", "a;@b", "2027-04-13", "E0", "2"},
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

func TestANotesTabWithADateIsSkipped(t *testing.T) {
	book := excelize.NewFile()
	must.Get(book.NewSheet("Demand"))
	testkit.Check(t, book.SetCellValue("Sheet1", "A1", "Exported on 2027-04-09"),
		book.SetSheetRow("Demand", "A1", &[]any{"Site", "Commodity", "2027-04-12", "2027-04-13"}),
		book.SetSheetRow("Demand", "A2", &[]any{"007", "BÄC", 1200, 0}))
	got, notes, err := read("week.xlsx", must.Get(book.WriteToBuffer()).String(), SheetOptions{})
	if err != nil || !reflect.DeepEqual(got, wantDemand) || !strings.Contains(notes, `"Sheet1": skipped`) {
		t.Errorf("got %+v, %q, %v", got, notes, err)
	}
}

func TestAFormulaCountsByItsSavedResult(t *testing.T) {
	book := excelize.NewFile()
	testkit.Check(t, book.SetSheetRow("Sheet1", "A1", &[]any{"site", "commodity", "date", "demand"}),
		book.SetSheetRow("Sheet1", "A2", &[]any{"007", "BÄC", "2027-04-12", 1200}), book.SetCellFormula("Sheet1", "D2", "2*600"),
		book.SetSheetRow("Sheet1", "A3", &[]any{"007", "BÄC", "2027-04-13", 0}))
	if got, _, err := read("week.xlsx", must.Get(book.WriteToBuffer()).String(), SheetOptions{}); err != nil || !reflect.DeepEqual(got, wantDemand) {
		t.Errorf("got %+v, %v", got, err)
	}
	testkit.Check(t, book.SetCellValue("Sheet1", "D3", nil), book.SetCellFormula("Sheet1", "D3", "D2+1"))
	_, _, err := read("week.xlsx", must.Get(book.WriteToBuffer()).String(), SheetOptions{})
	wantError(t, err, `row 3, column D "demand": the cell is empty`)
}
