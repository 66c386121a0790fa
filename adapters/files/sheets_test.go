package files

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/files/internal/intake"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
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

func decimal(text string) events.Decimal { return must.Get(events.ParseDecimal(text)) }

const cleanDemand = "site,commodity,date,quantity\n007,BÄC,2027-04-12,1200\n007,BÄC,2027-04-13,0\n"

var wantDemand = []events.Payload{events.Demand{Site: "007", Commodity: "BÄC", Start: monday, Quantities: []int64{1200, 0}}}

const sapList = `03.01.2027            Dynamic List Display            1
-------------------------------------------
|Vendor|Material|Due date  |     Qty|Unit|
|-----------------------------------------|
|007   |BÄC     |12.04.2027|1.200,00|ST  |
|* 007 |        |          |1.200,00|ST  |
-------------------------------------------
` + "\f" + `03.01.2027            Dynamic List Display            2
-------------------------------------------
|Vendor|Material|Due date  |     Qty|Unit|
|-----------------------------------------|
|007   |BÄC     |13.04.2027|    0,00|ST  |
|**    |        |          |1.200,00|ST  |
-------------------------------------------
2 records selected
`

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
		"quoted grouped":  swap("1200", `"1,200"`, ",0\n", ",0.0\n"),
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
		"weekday after":   dates("2027-04-12 Mon", "13.04.2027 (Di)"),
		"french titles":   swap("site,commodity,date,quantity", "Code fournisseur,Emballage,Date,Quantité"),
		"german titles":   swap("site,commodity,date,quantity", "Lieferant Nr.,Behälter,Datum,Menge (Stk)"),
		"spanish titles":  swap("site,commodity,date,quantity", "PROVEEDOR,Embalaje,Fecha,Cantidad"),
		"units in cells":  swap(",1200", ",1200 ST", ",0\n", ",0 pcs\n"),
		"german sums":     cleanDemand + "007 Ergebnis,,,1200\n007,Summe,,1200\nGesamtergebnis,,,1200\n",
		"french sums":     cleanDemand + "Total 007,,,1200\nTotal général,,,1200\n",
		"weekday row":     "site,commodity,2027-04-12,2027-04-13,Summe 2027\n,,Mo,Di,\n007,BÄC,1200,-,1200\nSuma,,1200,0,1200\n",
		"sap unconverted": sapList,
		"sap tabs": "03.01.2027\t\tListe\t1\n\n\tKunde\tMaterial\tTermin\tMenge\n\n\t007\tBÄC\t12.04.2027\t 1.200,000 \n" +
			"*\t007\tBÄC\t12.04.2027\t1.200,000\n03.01.2027\t\tListe\t2\n\tKunde\tMaterial\tTermin\tMenge\n\t007\tBÄC\t13.04.2027\t0\n**\t\t\t\t1.200,000\n",
		"by column": "site,commodity,2027-04-13,2027-04-12,Total\n007,BÄC,,1200,1200\nTotal,,0,1200,1200\n",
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
		cleanDemand + "\n8,B,2027-04-12,many":                                               `demand.csv, row 5, column D "quantity": "many" is not a number`,
		"site,commodity,date,stock\n8,B,2027-04-12,1.5":                                     "not a whole number",
		cleanDemand + "8,B,2027-04-12,-1":                                                   "outside 0 to",
		cleanDemand + "8,B,2027-04-12,":                                                     "needs a number",
		cleanDemand + "8,B,2027-04-12,1,5":                                                  "beyond the last titled column",
		cleanDemand + ",B,2027-04-12,1":                                                     `column A "site": the cell is empty`,
		cleanDemand + "8,B,2027-02-30,1":                                                    "is not a date",
		cleanDemand + "8,B,2027-04-11T22:00:00Z,1":                                          "is not a date",
		cleanDemand + "8,B,13/04/2027,1\n8,B,04/14/2027,1":                                  "row 5, column C",
		cleanDemand + "007,BÄC,2027-04-12,3":                                                "is in row 2 too",
		cleanDemand + "8\a,B,2027-04-12,1":                                                  `row 4, column A "site": the value "8\a" holds a control character`,
		cleanDemand + `8,"` + strings.Repeat("x", 2<<20):                                    "longer than 1 MB",
		"site,commodity,12-Apr\nA,B,1":                                                      `row 1, column C "12-Apr": "12-Apr" is not a date`,
		"site,date,quantity\nA,2027-04-12,1":                                                "lacks the column commodity; a table of demand has",
		"site,commodity,date,demand,Demand\nA,B,46489,1,2":                                  "two columns have this title",
		"code,kind\nA,warehouse":                                                            `"warehouse" is not depot`,
		"code,kind,latitude,longitude\nA,depot,148,2":                                       `column C "latitude"`,
		"code,length\nA,0":                                                                  `row 2, column B "length"`,
		"site,closed\nA,someday":                                                            "neither a date nor a weekday",
		"site,commodity,date,quantity\n":                                                    "has no rows",
		"\xd0\xcf\x11\xe0":                                                                  "save it as .xlsx",
		"<html><table>":                                                                     "web page or an XML file",
		cleanDemand + "8,B,2027-04-12,12-":                                                  `"12-" is negative`,
		cleanDemand + "8,B,2027-04-12,(12)":                                                 `"(12)" is negative`,
		cleanDemand + "8,B,2027-04-12,10%":                                                  `"10%" is not a number`,
		cleanDemand + "8,B,2027-04-12,3 pallets":                                            `"3 pallets" is not a number`,
		cleanDemand + "#N/A,B,2027-04-12,3":                                                 `"#N/A" is a spreadsheet's error`,
		cleanDemand + "#¡REF!,B,2027-04-12,3":                                               "is a spreadsheet's error",
		"site,commodity,date,quantity,remark\nA,B,2027-04-12,1,200\nA,B,2027-04-13,9":       `"1,200" may be one number`,
		"site,commodity,date,quantity,remark\nA,B,2027-04-12,9,\nA,B,2027-04-13,12,5,":      `row 3, column D "quantity": this row has more cells`,
		"site,commodity,2027-04-12,2027-04-13\nA,B,1,200,\nA,C,9,":                          `"1,200" may be one number`,
		"site,commodity,date,quantity,remark\nA,B,2027-04-12,1,\"rush\nA,B,2027-04-13,9,\n": "is a quote left open?",
		"site,commodity,date,quantity,error_percent\nA,B,2027-04-12,1,0.1":                  "may be a share or a percentage",
		"code;length (m)\nA;80 cm":                                                          "this is in cm, but",
		"site;commodity;limit;excess cost (EUR);shortage cost\nA;B;1;2;£3":                  "this is in GBP, but",
		"from,to,distance (miles)\nA,B,3":                                                   "lacks the column km",
		"from,to,km,hours\n,,km,min\nA,B,3,90":                                              `"min" is not a number`,
		"site,closed\nA,Do":                                                                 "may be Sunday or Thursday",
		"PK\x03\x04":                                                                        "not an .xlsx workbook",
	} {
		got, _, err := read("demand.csv", text, SheetOptions{})
		if wantError(t, err, want); got != nil {
			t.Errorf("%q still gave %+v", want, got)
		}
	}
}

func TestOnlyTheNumbersThatAreReadShowTheDecimalMark(t *testing.T) {
	const header, first = "site;commodity;date;demand;weight\n", "A;B;2027-04-12;2.000;1.5\n"
	filler := strings.Repeat("\n", 40_000)
	for text, want := range map[string]string{
		first:                            "",
		first + "A;C;2027-04-12;950;2.5": "",
		first + "A;C;2027-04-12;1.5\nA;D;2027-04-12;1,5": "",
		first + "A;C;2027-04-12;1.5":                     "2",
		first + filler + "A;C;2027-04-12;0,400":          "2000",
		first + "A;C;2027-04-12;1.200.000":               "2000",
	} {
		got, _, err := read("demand.csv", header+text, SheetOptions{})
		if want == "" {
			wantError(t, err, "--decimal point or --decimal comma")
		} else if err != nil || events.Forecast(got[0].(events.Demand)).Quantity(0) != decimal(want) {
			t.Errorf("%.80q gives %+v, %v; want %s", text, got, err, want)
		}
	}
}

func TestAllErrorsComeAtOnceUpToALimit(t *testing.T) {
	_, _, err := read("demand.csv", "site,commodity,46489,46490\nA,B,x,y\n,C,1,1\nA,D,1,1\nA,D,1,1\n", SheetOptions{})
	want := `demand.csv, row 2, column C "2027-04-12": "x" is not a number
demand.csv, row 2, column D "2027-04-13": "y" is not a number
demand.csv, row 3, column A "site": the cell is empty, but needs a code
demand.csv, row 5: "demand A D 2027-04-12" is in row 4 too: pass --sum to add such rows up, or keep one of them`
	if err == nil || err.Error() != want {
		t.Errorf("got\n%v", err)
	}
	_, _, err = read("demand.csv", cleanDemand+strings.Repeat("A,B,2027-04-12,x\n", 500), SheetOptions{})
	if wantError(t, err, "reading stopped after 50 errors"); strings.Count(err.Error(), "\n") != 50 {
		t.Errorf("got\n%v", err)
	}
}

func TestMasterData(t *testing.T) {
	for text, want := range map[string][]events.Payload{
		"Code;Type;Name;Lat;Lon\n01;Plant;Le Mans;48,006;-0,2": {events.Site{Code: "01", Kind: "depot", Name: "Le Mans", Latitude: 48.006, Longitude: -0.2}},
		"site,commodity,limit,excess cost,shortage cost,discontinued\nA,B,5,2,,Yes": {
			events.Usage{Site: "A", Commodity: "B", Limit: 5, ExcessCost: 2, Discontinued: true}},
		"from,to,km,hours\nA,B,10.6,0.5\nA,C,20,\nA,D,30,1": {
			events.Lanes{From: "A", To: []string{"B", "D"}, Km: []int32{11, 30}, ExactKm: []events.Decimal{decimal("10.6"), decimal("30")}, Hours: []float64{0.5, 1}},
			events.Lanes{From: "A", To: []string{"C"}, Km: []int32{20}}},
		",A,B\nA,0,7\nB,8,": {
			events.Lanes{From: "A", To: []string{"A", "B"}, Km: []int32{0, 7}}, events.Lanes{From: "B", To: []string{"A"}, Km: []int32{8}}},
		"Lieferant;Typ;Bezeichnung;opens;closes\n01;Werk;Köln;00.00.0000;31.12.9999": {events.Site{Code: "01", Kind: "depot", Name: "Köln"}},
		"Emballage;Longueur (m)\nB;0,80":                                             {events.Commodity{Code: "B", Length: 1, ExactLength: decimal("0.8")}},
		"truck_length;truck_cost;stop_cost;km_cost [€/km];max_stops;hours_per_day;currency\n13,6 m;1.180,00 €;€ 42;1,350;3;9h30;€": {events.Tariff{
			TruckLength: 14, ExactTruckLength: decimal("13.6"), TruckCost: 1180, StopCost: 42, KmCost: 1, ExactKmCost: decimal("1.35"),
			MaxStops: 3, HoursPerDay: 9.5, Currency: "EUR"}},
		"from;to;km;hours\n-;-;[km];h\nA;B;7;1":   {events.Lanes{From: "A", To: []string{"B"}, Km: []int32{7}, Hours: []float64{1}}},
		"von;nach;km;Dauer\nA;B;7;26:15":          {events.Lanes{From: "A", To: []string{"B"}, Km: []int32{7}, Hours: []float64{26.25}}},
		"from/to;A;B;Total\nA;-;7;7\nTotal;0;7;7": {events.Lanes{From: "A", To: []string{"B"}, Km: []int32{7}}},
		"site;fermé\nA;Samedi\nA;So.\nB;sábado, domingo\nB;Sat": {
			events.Calendar{Site: "A", ClosedWeekdays: []string{"saturday", "sunday"}}, events.Calendar{Site: "B", ClosedWeekdays: []string{"saturday", "sunday"}}},
		"site,type,commodity,date,demand,error_percent\nTotal,x,B,2027-04-12,0.4,10%\nTotal,x,B,2027-04-13,2,30": {
			events.Demand{Site: "Total", Commodity: "B", Start: monday, Quantities: []int64{0}, ExactQuantities: []events.Decimal{decimal("0.4")}, ErrorPercent: 10},
			events.Demand{Site: "Total", Commodity: "B", Start: monday + 1, Quantities: []int64{2}, ErrorPercent: 30}},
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
		if len(intake.PlainTemplate(kind, monday)) > 1 {
			fromCSV = append(fromCSV, payloads...)
		}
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
