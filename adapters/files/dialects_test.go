package files

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

// testdata/libreoffice/save.py makes these files.
func TestWhatLibreOfficeSavesInFrenchAndGermanReadsLikeTheCleanTables(t *testing.T) {
	readAll := func(pattern string) (all []events.Payload) {
		for _, path := range must.Get(filepath.Glob("testdata/libreoffice/" + pattern)) {
			payloads, _, err := read(path, string(must.Get(os.ReadFile(path))), SheetOptions{})
			if all = append(all, payloads...); err != nil {
				t.Error(err)
			}
		}
		return all
	}
	want := readAll("clean/*.csv")
	for _, pattern := range []string{"fr.xlsx", "de.xlsx", "fr/*.csv", "de/*.csv"} {
		if got := readAll(pattern); len(want) != 6 || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives\n%+v\nwant\n%+v", pattern, got, want)
		}
	}
}

// dialect is one way to write a table of demand.
type dialect struct {
	separator, mark, group, dateLayout, total string
	titles                                    [4]string
	// decimals is how many a number is padded to.
	decimals                                        int
	wide, titled, remarks, ruled, unquoted, asUTF16 bool
	asWorkbook, mergedSites                         bool
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func randomDialect(random *rand.Rand) dialect {
	oneIn := func(n int) bool { return random.IntN(n) == 0 }
	marks := pick(random, [2]string{".", ""}, [2]string{".", ","}, [2]string{".", "'"}, [2]string{",", ""}, [2]string{",", "."}, [2]string{",", "\u202f"})
	return dialect{
		separator: pick(random, ",", ",", ";", "\t", "|"), mark: marks[0], group: marks[1], decimals: pick(random, 0, 0, 2, 3),
		dateLayout: pick(random, "2006-01-02", "02.01.2006", "2.1.06", "02/01/2006", "1/2/2006", "2-Jan-06", "Mon 02/01/06", "20060102"),
		total:      pick(random, "", "Total", "Summe", "Total général", "*"),
		titles: pick(random, [4]string{"site", "commodity", "date", "quantity"}, [4]string{"Lieferant", "Packmittel", "Datum", "Bedarf"},
			[4]string{"Fournisseur", "Emballage", "Date", "Quantité"}, [4]string{"Proveedor", "Embalaje", "Fecha", "Cantidad"}),
		wide: oneIn(2), titled: oneIn(3), remarks: oneIn(3), ruled: oneIn(4), unquoted: oneIn(6), asUTF16: oneIn(5),
		asWorkbook: oneIn(25), mergedSites: oneIn(2),
	}
}

func (d dialect) number(value events.Decimal) string {
	whole, fraction, _ := strings.Cut(value.String(), ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + d.group + whole[i:]
	}
	fraction += strings.Repeat("0", max(0, d.decimals-len(fraction)))
	return strings.TrimSuffix(whole+d.mark+fraction, d.mark)
}

// rows lays the forecasts out. They all begin on one day and have one length.
func (d dialect) rows(forecasts []events.Forecast) (rows [][]any) {
	header, days := []any{d.titles[0], d.titles[1], d.titles[2], d.titles[3]}, len(forecasts[0].Quantities)
	if d.wide {
		header = header[:2]
		for day := range days {
			header = append(header, forecasts[0].Start+events.Date(day))
		}
	}
	rows = [][]any{header}
	for _, f := range forecasts {
		line := []any{f.Site, f.Commodity}
		for day := range days {
			line = append(line, f.Quantity(day))
			if !d.wide {
				rows = append(rows, []any{f.Site, f.Commodity, f.Start + events.Date(day), f.Quantity(day)})
			}
		}
		if d.wide {
			rows = append(rows, line)
		}
	}
	if d.total != "" {
		rows = append(rows, slices.Concat([]any{d.total}, slices.Repeat([]any{""}, len(header)-2), []any{decimal("9999")}))
	}
	// The remarks have the other decimal mark, and must not count as evidence.
	for i := 0; d.remarks && i < len(rows); i++ {
		rows[i] = append(rows[i], map[string]string{".": "1,5", ",": "1.5"}[d.mark])
	}
	if d.remarks {
		rows[0][len(header)] = "weight"
	}
	return rows
}

func (d dialect) text(rows [][]any) string {
	var lines []string
	if d.titled {
		lines = append(lines, "Export of 3 January", "")
	}
	for i, row := range rows {
		var cells []string
		for _, value := range row {
			text := fmt.Sprint(value)
			number, isNumber := value.(events.Decimal)
			if date, isDate := value.(events.Date); isDate {
				text = date.Time().Format(d.dateLayout)
			} else if isNumber {
				text = d.number(number)
			}
			if strings.Contains(text, d.separator) && (!d.unquoted || !isNumber) {
				text = `"` + text + `"`
			}
			cells = append(cells, text)
		}
		if lines = append(lines, strings.Join(cells, d.separator)); i == 0 && d.ruled {
			lines = append(lines, strings.Repeat("-", 30))
		}
	}
	if d.asUTF16 {
		return utf16(strings.Join(lines, "\r\n"))
	}
	return strings.Join(lines, "\n")
}

// book stores numbers and dates as such, in formats that hide some of them.
func (d dialect) book(t *testing.T, rows [][]any) string {
	for _, row := range rows {
		for i, value := range row {
			switch value := value.(type) {
			case events.Date:
				row[i] = formatted{float64(value-monday) + mondaySerial, "ddd d/m"}
			case events.Decimal:
				row[i] = formatted{value.Float(), `#,##0\ "St"`}
			}
		}
	}
	if d.mergedSites && rows[1][0] == rows[2][0] {
		return workbook(t, "demand", rows, merged("A2", "A3"))
	}
	return workbook(t, "demand", rows)
}

// answers are what a user who knows the file would say when asked.
func (d dialect) answers() SheetOptions {
	options := SheetOptions{Decimal: map[string]string{".": "point", ",": "comma"}[d.mark], Dates: "dmy"}
	if strings.HasPrefix(d.dateLayout, "1/") {
		options.Dates = "mdy"
	}
	return options
}

func randomDemand(random *rand.Rand) (forecasts []events.Forecast, payloads []events.Payload) {
	start, days, decimals := monday+events.Date(random.IntN(40)), 1+random.IntN(4), pick(random, 0, 0, 1, 3)
	for _, stock := range [][2]string{{"0010", "BOX"}, {"0010", "4711"}, {"Köln", "BOX"}}[:2+random.IntN(2)] {
		forecast, quantities := events.Forecast{Site: stock[0], Commodity: stock[1], Start: start}, make([]events.Decimal, days)
		for day := range quantities {
			quantities[day] = events.NewDecimal(random.Int64N(pick[int64](random, 10, 3000, 3000, 5_000_000)), decimals)
		}
		forecast.Quantities, forecast.ExactQuantities = events.SplitDecimals[int64](quantities)
		forecasts, payloads = append(forecasts, forecast), append(payloads, events.Demand(forecast))
	}
	return forecasts, payloads
}

func TestATableInAnyDialectReadsBackOrIsRefusedButNeverChanges(t *testing.T) {
	const tables = 1500
	refused := 0
	for seed := range uint64(tables) {
		random := rand.New(rand.NewPCG(seed, 17))
		forecasts, want := randomDemand(random)
		d := randomDialect(random)
		file := d.text(d.rows(forecasts))
		if d.asWorkbook {
			file = d.book(t, d.rows(forecasts))
		}
		got, _, err := read("demand.csv", file, SheetOptions{})
		if err != nil {
			refused++
			got, _, err = read("demand.csv", file, d.answers())
		}
		// Only numbers that a separator has split are beyond help.
		if err != nil && (!d.unquoted || d.separator != ",") || err == nil && !reflect.DeepEqual(got, want) {
			t.Fatalf("seed %d: %+v\n%s\ngives %+v, %v\nwant %+v", seed, d, file, got, err, want)
		}
	}
	if refused == 0 || refused > tables/3 {
		t.Errorf("%d of %d tables were refused at first", refused, tables)
	}
}

// BenchmarkImport reads a continent's usual demand, 2,000 stocks over 21 days, and ten times that, with the same in force.
func BenchmarkImport(b *testing.B) {
	for _, shape := range []string{"rows.csv", "columns.csv", "rows.xlsx", "columns.xlsx"} {
		for _, stocks := range []int{2000, 20_000} {
			b.Run(fmt.Sprint(shape, "/", stocks), func(b *testing.B) {
				inForce, forecasts := InForce{Today: monday, HorizonDays: 21}, make([]events.Forecast, stocks)
				for i := range forecasts {
					site := events.Site{Code: fmt.Sprint("S", i/4), Kind: events.Customer}
					forecasts[i] = events.Forecast{Site: site.Code, Commodity: fmt.Sprint("B", i%4), Start: monday, Quantities: slices.Repeat([]int64{int64(i % 90)}, 21)}
					inForce.Statements = append(inForce.Statements, site, events.Commodity{Code: forecasts[i].Commodity}, events.Demand(forecasts[i]))
				}
				d := dialect{separator: ";", mark: ",", dateLayout: "02.01.2006", titles: [4]string{"site", "commodity", "date", "quantity"}, wide: shape[0] == 'c'}
				file := []byte(d.text(d.rows(forecasts)))
				if strings.HasSuffix(shape, ".xlsx") {
					file = plainWorkbook(b, d.rows(forecasts))
				}
				b.ReportAllocs()
				for b.Loop() {
					must.Get(ImportSheet("demand", file, SheetOptions{Kind: "demand", Time: now}, SheetChoices{Replace: "all"}, inForce))
				}
			})
		}
	}
}

func plainWorkbook(b *testing.B, rows [][]any) []byte {
	for _, row := range rows {
		for i, value := range row {
			if number, isNumber := value.(events.Decimal); isNumber {
				row[i] = number.Float()
			}
		}
	}
	var file bytes.Buffer
	testkit.Check(b, sheet.WriteWorkbook(&file, []sheet.Tab{{Name: "demand", Blocks: []sheet.Block{{Rows: rows}}}}))
	return file.Bytes()
}
