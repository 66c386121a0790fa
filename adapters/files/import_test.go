package files

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
)

// network is in force on Monday 12 April 2027. Every site is closed at weekends, and 0020 on Wednesday too.
var network = InForce{Today: monday, HorizonDays: 14, Statements: []events.Payload{
	events.Tariff{TruckLength: 14, ExactTruckLength: decimal("13.6"), TruckCost: 180, KmCost: 1, MaxStops: 3, Currency: "EUR"},
	events.Site{Code: "0010", Kind: events.Customer, Name: "Seats", Latitude: 47.9, Longitude: 1.9},
	events.Site{Code: "0020", Kind: events.Customer}, events.Site{Code: "FLI", Kind: events.Depot},
	events.Commodity{Code: "BOX", Length: 1}, events.Commodity{Code: "RACK", Length: 2},
	events.Calendar{ClosedWeekdays: []string{"sat", "sunday"}}, events.Calendar{Site: "0020", ClosedWeekdays: []string{"wednesday"}},
	events.Usage{Site: "0010", Commodity: "BOX", Limit: 40, ExactExcessCost: decimal("0.2"), ShortageCost: 250},
	events.Lanes{From: "FLI", To: []string{"0010"}, Km: []int32{130}, Hours: []float64{2.5}},
	events.Demand{Site: "0010", Commodity: "BOX", Start: monday, Quantities: []int64{0, 5, 0, 7}, ErrorPercent: 10},
	events.Demand{Site: "0010", Commodity: "BOX", Start: monday + 30, Quantities: []int64{9}},
	events.Demand{Site: "0010", Commodity: "RACK", Start: monday + 1, Quantities: []int64{2}},
	events.Demand{Site: "0020", Commodity: "BOX", Start: monday + 1, Quantities: []int64{3}},
}}

func importText(name, text string, choices SheetChoices) (Sheet, error) {
	return ImportSheet(name, []byte(text), SheetOptions{Time: now}, choices, network)
}

// said writes a forecast as its codes, first day and quantities, and any other event as its JSON without quotes.
func said(sheet Sheet) string {
	var lines []string
	for _, event := range sheet.Events {
		text := must.Get(json.Marshal(event.Data))
		var forecast struct {
			Site, Commodity, Start string
			Quantities             []events.Decimal
		}
		if json.Unmarshal(text, &forecast) == nil && forecast.Start != "" {
			text = fmt.Append(nil, forecast.Site, " ", forecast.Commodity, " ", forecast.Start, " ", forecast.Quantities)
		}
		lines = append(lines, strings.ReplaceAll(string(text), `"`, ""))
	}
	return strings.Join(lines, "\n")
}

// importCase wants either events, with a note if one is given, or an error.
type importCase struct {
	text              string
	choices           SheetChoices
	events, note, err string
}

func checkImports(t *testing.T, name string, cases []importCase) {
	t.Helper()
	for _, c := range cases {
		sheet, err := importText(name, c.text, c.choices)
		notes := strings.Join(sheet.Notes, "\n")
		if (err != nil) != (c.err != "") || err != nil && !strings.Contains(err.Error(), c.err) || said(sheet) != c.events || !strings.Contains(notes, c.note) {
			t.Errorf("%q with %+v gives\n%s\n%s\n%v\nwant\n%s\n%s\n%s", c.text, c.choices, said(sheet), notes, err, c.events, c.note, c.err)
		}
	}
}

func TestAColumnThatAFileLacksKeepsItsValue(t *testing.T) {
	checkImports(t, "update.csv", []importCase{
		{text: "code;kind;name\n0010;supplier;Sièges", events: "{code:0010,kind:customer,name:Sièges,latitude:47.9,longitude:1.9}"},
		{text: "site;latitude\n0010;48", events: "{code:0010,kind:customer,name:Seats,latitude:48,longitude:1.9}", note: "only latitude can change"},
		{text: "site;commodity;limit\n0010;BOX;50", events: "{site:0010,commodity:BOX,excess_cost:0.2,shortage_cost:250,limit:50}"},
		{text: "site;commodity;limit;shortage_cost\n0010;BOX;;99,5", events: "{site:0010,commodity:BOX,excess_cost:0.2,shortage_cost:99.5,limit:40}"},
		{text: "km_cost\n1.4", events: "{truck_length:13.6,truck_cost:180,stop_cost:0,km_cost:1.4,max_stops:3,currency:EUR}"},
		{text: "from;to;km\nFLI;0010;140", events: "{from:FLI,to:[0010],km:[140],hours:[2.5]}"},
		{text: "from;to;hours\nFLI;0010;3", events: "{from:FLI,to:[0010],km:[130],hours:[3]}"},
		{text: "site;name\n0010;", events: "{code:0010,kind:customer,latitude:47.9,longitude:1.9}", note: `an empty cell removes the name "Seats" of 0010`},
		{text: "site;commodity;limit\n10;BOX;50", err: `"usage 10 BOX" is new, so the table needs the column excess_cost, shortage_cost too; did you mean "0010"`},
		{text: "from;to;hours\nFLI;0020;3", err: "needs the column km too"},
		{text: "site;latitude\n0020;48", err: "needs the column longitude too"},
		{text: "code;name\n0010;Sièges", err: "could hold sites or commodities"},
		{text: "site;name;commodity;qty\n0010;Sièges;BOX;1", err: "lacks the column date"},
		{text: "km_cost\n£1.4", err: "the tariff's currency is EUR"},
	})
	sheet := must.Get(importText("demand.csv", "site;commodity;15.04.2027;16.04.2027\n0010;BOX;1;1", SheetChoices{}))
	if len(sheet.Events) != 2 || sheet.Events[0].Data.(events.Demand).ErrorPercent != 10 || sheet.Events[1].Data.(events.Demand).ErrorPercent != 0 {
		t.Errorf("the error in force was not kept: %+v", sheet.Events)
	}
}

func TestAnEmptyLimitStatesNothing(t *testing.T) {
	checkImports(t, "limit.csv", []importCase{
		{text: "site;commodity;12.04.2027;13.04.2027\n0010;BOX;;30", events: "0010 BOX 2027-04-13 [30]", note: "empty cells state nothing"},
		{text: "site;commodity;date;limit\n0010;BOX;12.04.2027;\n0010;BOX;13.04.2027;0", events: "0010 BOX 2027-04-13 [0]"},
	})
}

func TestACalendarReplacesTheClosedDaysOrAddsToThem(t *testing.T) {
	checkImports(t, "holidays.csv", []importCase{
		{text: "closed\n01.05.2027", events: "{closed_dates:[2027-05-01]}", note: "all sites will no longer be closed on saturday, sunday"},
		{text: "closed\n01.05.2027\nSamstag", choices: SheetChoices{Add: true}, events: "{closed_weekdays:[sat,sunday],closed_dates:[2027-05-01]}"},
		{
			text: "site;closed\n0010;friday\n;monday", choices: SheetChoices{Add: true}, note: "the site is empty in row 3, which closes every site",
			events: "{site:0010,closed_weekdays:[friday]}\n{closed_weekdays:[sat,sunday,monday]}",
		},
	})
}

func TestOrderLinesAreAddedUpAndReplaced(t *testing.T) {
	const header, moved = "order;site;commodity;date;demand\n", "order;site;commodity;date;demand\n1;0010;BOX;14.04.2027;5"
	const cleared = "0010 BOX 2027-04-13 [0 5 0]\n0010 RACK 2027-04-13 [0]"
	checkImports(t, "orders.csv", []importCase{
		{text: header + "1;0010;BOX;13.04.2027;12\n2;0010;BOX;13.04.2027;5,5", choices: SheetChoices{Sum: true}, events: "0010 BOX 2027-04-13 [17.5]"},
		{text: header + "1;0010;BOX;13.04.2027;12\n2;0010;BOX;2027-04-13;5", err: "pass --sum"},
		{text: moved, events: "0010 BOX 2027-04-14 [5]"},
		{text: moved, choices: SheetChoices{Replace: "sites"}, events: cleared, note: "the demand of 0020 BOX stays"},
		{text: moved, choices: SheetChoices{Replace: "all"}, events: cleared + "\n0020 BOX 2027-04-13 [0]", note: "2027-04-12 to 2027-04-25, which removes 5 for 0010 BOX on 2027-04-13 (and 3 more)"},
		{text: "site;commodity;demand;14.04.2027;16.04.2027\n0010;BOX;;1;2", choices: SheetChoices{Replace: "all"}, err: "could hold"},
	})
	checkImports(t, "demand.csv", []importCase{
		{text: "site;commodity;14.04.2027;16.04.2027\n0010;BOX;1;2", choices: SheetChoices{Replace: "all"}, events: "0010 BOX 2027-04-14 [1 0]\n0010 BOX 2027-04-16 [2]"},
		{text: "site;commodity;date;stock\n0010;BOX;12.04.2027;1", choices: SheetChoices{Replace: "all"}, events: "{site:0010,commodity:BOX,date:2027-04-12,quantity:1}", note: "--replace changed nothing more"},
	})
}

func TestOtherTitlesAreMapped(t *testing.T) {
	const text = "Ship-to;Site;LT;When;Need\n0010;x;BOX;13.04.2027;4"
	mapped := []string{"ship to=site", "LT=commodity", "When=date", "Need=demand"}
	checkImports(t, "export.csv", []importCase{
		{text: text, err: "--column THEIRS="},
		{text: text, choices: SheetChoices{Columns: mapped}, events: "0010 BOX 2027-04-13 [4]", note: `ignored the column "Site"`},
		{text: text, choices: SheetChoices{Columns: append(mapped, "Other=")}, events: "0010 BOX 2027-04-13 [4]", note: `no effect for "Other"`},
		{text: text, choices: SheetChoices{Columns: []string{"Need=wish"}}, err: `Backhaul has no column "wish"`},
		{text: text, choices: SheetChoices{Columns: []string{"Need"}}, err: "write THEIRS=OURS"},
		{text: "Bedarf Leergut\nsite;commodity;13.04.2027\n0010;BOX;4", events: "0010 BOX 2027-04-13 [4]", note: "read as demand, going by the title"},
	})
}

func TestAnUnknownCodeIsNamedWithTheNearestKnownOne(t *testing.T) {
	const header = "site;commodity;date;demand\n0010;BOX;13.04.2027;1\n"
	for row, want := range map[string]UnknownCode{
		"10;BOX":     {Kind: "site", Code: "10", Nearest: "0010"},
		"20.0;BOX":   {Kind: "site", Code: "20.0", Nearest: "0020"},
		"seats;BOX":  {Kind: "site", Code: "seats", Nearest: "0010"},
		"Madrid;BOX": {Kind: "site", Code: "Madrid"},
		"0010;BOXX":  {Kind: "commodity", Code: "BOXX", Nearest: "BOX"},
		"0010;rack":  {Kind: "commodity", Code: "rack", Nearest: "RACK"},
	} {
		text := header + row + ";14.04.2027;2\n" + row + ";15.04.2027;2"
		got := must.Get(importText("a.csv", text, SheetChoices{})).UnknownCodes
		if want.Count = 2; len(got) == 1 && strings.HasPrefix(got[0].Place, "a.csv, row 3, column") {
			want.Place = got[0].Place
		}
		if !slices.Equal(got, []UnknownCode{want}) {
			t.Errorf("%s gives %+v", row, got)
		}
		_, err := importText("a.csv", text, SheetChoices{Strict: true})
		wantError(t, err, fmt.Sprintf("%s: the %s %q is unknown", want.Place, want.Kind, want.Code))
	}
	checkImports(t, "distances.csv", []importCase{
		{text: ";0010;20\nFLI;1;2", choices: SheetChoices{Strict: true}, err: `row 1, column C "20": the site "20" is unknown; did you mean "0020", whose leading zeros`},
		{text: "code;kind\n10;supplier", events: "{code:10,kind:customer}", note: `adds the new site "10" beside "0010"`},
	})
}

func TestDoubtfulDatesAndSitesAreNoted(t *testing.T) {
	const header = "site;commodity;date;demand\n"
	checkImports(t, "a.csv", []importCase{
		{text: header + "0010;BOX;13.04.2026;1", events: "0010 BOX 2026-04-13 [1]", note: `row 2, column C "date": 2026-04-13 lies far before the horizon`},
		{text: header + "0010;BOX;04.12.2027;1", events: "0010 BOX 2027-12-04 [1]", note: "lies far beyond the horizon"},
		{text: header + "FLI;BOX;13.04.2027;1", events: "FLI BOX 2027-04-13 [1]", note: "FLI is a depot, so its demand has no effect"},
	})
}

func TestChangesComeLargestFirstBesideTheValuesInForce(t *testing.T) {
	const text = "site;commodity;date;demand\n0010;BOX;12.04.2027;0\n0010;BOX;15.04.2027;7,5\n0010;BOX;16.04.2027;900"
	got := must.Get(importText("a.csv", text, SheetChoices{Replace: "sites"})).Changes
	want := []TableChanges{{Table: "demand", New: 1, Changed: 1, Removed: 2, Unchanged: 1, Values: []Change{
		{Status: "new", Row: 4, Subject: "0010 BOX", Field: "2027-04-16", After: "900"},
		{Status: "removed", Subject: "0010 BOX", Field: "2027-04-13", Before: "5"},
		{Status: "removed", Subject: "0010 RACK", Field: "2027-04-13", Before: "2"},
		{Status: "changed", Row: 3, Subject: "0010 BOX", Field: "2027-04-15", Before: "7", After: "7.5"},
		{Status: "unchanged", Row: 2, Subject: "0010 BOX", Field: "2027-04-12", Before: "0", After: "0"},
	}}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}

	var long strings.Builder
	for i := range 1000 {
		fmt.Fprintf(&long, "\nS%d;BOX;12.04.2027;%d", i, i*7%1000)
	}
	values := must.Get(importText("a.csv", "site;commodity;date;demand"+long.String(), SheetChoices{})).Changes[0].Values
	if len(values) != 200 || values[0].After != "999" || values[199].After != "800" {
		t.Errorf("of 1000 values, %d are listed: %+v to %+v", len(values), values[0], values[len(values)-1])
	}
}

func TestWeeksAndMonthsAreSpreadOverOpenDays(t *testing.T) {
	const wide, week = "site;commodity;", "0020 RACK 2027-04-12 [3 2 0 3 2 0 0]"
	var cases []importCase
	for _, title := range []string{"2027-W15", "2027W15", "KW 15", "KW15/2027", "15. KW", "CW 15", "S15", "Semaine 15", "Semana 15 2027", "Week 15", "W 15.2027", "15.2027", "202715"} {
		cases = append(cases, importCase{text: wide + title + "\n0020;RACK;10", events: week, note: "for 2027-04-12 to 2027-04-18"})
	}
	february := "0020 RACK 2027-02-01 [" + strings.TrimSpace(strings.Repeat("1 1 0 1 1 0 0 ", 4)) + "]"
	for _, title := range []string{"2027-02", "February 2027", "févr. 2027", "Februar", "febrero de 2027", "M 02.2027"} {
		cases = append(cases, importCase{text: wide + title + "\n0020;RACK;16", events: february})
	}
	byWeek, byDay := SheetChoices{Period: "week"}, SheetChoices{Period: "day"}
	checkImports(t, "demand.csv", append(cases, []importCase{
		{text: wide + "2027-W15\n0020;RACK;0,9", events: "0020 RACK 2027-04-12 [0.2 0.3 0 0.2 0.2 0 0]"},
		{text: wide + "12.04.2027;19.04.2027\n0020;RACK;4;8", events: "0020 RACK 2027-04-12 [1 1 0 1 1 0 0 2 2 0 2 2 0 0]", note: "pass --period day"},
		{text: wide + "12.04.2027;19.04.2027\n0020;RACK;4;8", choices: byDay, events: "0020 RACK 2027-04-12 [4]\n0020 RACK 2027-04-19 [8]"},
		{text: wide + "01.01.2027;01.02.2027\n0020;RACK;0;16", events: "0020 RACK 2027-01-01 [" + strings.Repeat("0 ", 31) + february[22:]},
		{text: wide + "Jan-27;Feb-27\n0020;RACK;0;16", events: "0020 RACK 2027-01-01 [" + strings.Repeat("0 ", 31) + february[22:]},
		{
			text:   wide + "15.04.2027;16.04.2027;19.04.2027;26.04.2027;01.05.2027;01.06.2027\n0020;RACK;9;8;4;8;0;0",
			events: "0020 RACK 2027-04-15 [9 8]\n0020 RACK 2027-04-19 [1 1 0 1 1 0 0 2 2 0 2 2" + strings.Repeat(" 0", 61) + "]",
		},
		{text: wide + "16.04.2027;23.04.2027\n0020;RACK;4;0", err: "pass --period day, --period week"},
		{text: wide + "30.04.2027;31.05.2027;30.06.2027\n0020;RACK;4;0;0", err: "pass --period day, --period week"},
		{text: wide + "16.04.2027\n0020;RACK;4", choices: byWeek, events: "0020 RACK 2027-04-16 [1 0 0 1 1 0 1]"},
		{text: wide + "04.2027;05.2027\n0020;RACK;4;0", err: "may be a week or a month"},
		{text: wide + "Apr 26;Apr 27\n0020;RACK;4;0", err: "may be a month or a day"},
		{text: wide + "2027-W53\n0020;RACK;4", err: "2027 has no week 53"},
		{text: wide + "KW 50\n0020;RACK;4", err: "the year of \"KW 50\" cannot be told"},
		{text: wide + "12.04.2027;13.04.2027;KW 15\n0020;RACK;1;2;3", err: `leave one out, as with --column "KW 15="`},
		{text: wide + "12.04.2027;13.04.2027;KW 15\n0020;RACK;1;2;3", choices: SheetChoices{Columns: []string{"KW 15="}}, events: "0020 RACK 2027-04-12 [1 2]"},
		{text: "site;commodity;Jahr;KW;Menge\n0020;RACK;2027;15;10", events: week},
		{text: "site;commodity;date;quantity\n0020;RACK;2027-W15;10", events: week},
		{text: "site;commodity;week;quantity\n0020;RACK;12.04.2027;10", events: week},
		{
			text:   "site;commodity;date;quantity\n0020;RACK;12.04.2027;4\n0020;RACK;19.04.2027;8",
			events: "0020 RACK 2027-04-12 [4]\n0020 RACK 2027-04-19 [8]", note: "pass --period week",
		},
	}...))
	checkImports(t, "limit.csv", []importCase{{text: wide + "KW 15\n0020;RACK;9", events: "0020 RACK 2027-04-12 [9 9 9 9 9 9 9]"}})
	checkImports(t, "stock.csv", []importCase{
		{text: wide + "KW 15\n0020;RACK;9", err: "a count needs its day"},
		{text: wide + "05.04.2027;12.04.2027\n0020;RACK;;9", events: "{site:0020,commodity:RACK,date:2027-04-12,quantity:9}"},
	})
}

func TestWeeksWithoutAYearRunOverNewYear(t *testing.T) {
	december := InForce{Today: must.Get(events.ParseDate("2026-12-24"))}
	sheet, err := ImportSheet("demand.csv", []byte("site;commodity;KW 53;KW 01\nA;B;7;14"), SheetOptions{Time: now}, SheetChoices{}, december)
	if want := "A B 2026-12-28 [1 1 1 1 1 1 1 2 2 2 2 2 2 2]"; err != nil || said(sheet) != want {
		t.Errorf("got %s, %v", said(sheet), err)
	}
	wholeYear := "site;commodity"
	for week := 1; week <= 52; week++ {
		wholeYear += fmt.Sprint(";KW ", week)
	}
	_, err = ImportSheet("demand.csv", []byte(wholeYear+"\nA;B;7"), SheetOptions{Time: now}, SheetChoices{}, december)
	wantError(t, err, `the year of "KW 1" cannot be told`)
}
