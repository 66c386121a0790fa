package files

import (
	"archive/zip"
	"bytes"
	"io"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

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

// formatted is a number with its format.
type formatted struct {
	value  float64
	format string
}

// workbook writes one tab. A string that begins with = is a formula without a result.
func workbook(t testing.TB, tab string, rows [][]any, changes ...func(*excelize.File) error) string {
	book := excelize.NewFile()
	testkit.Check(t, book.SetSheetName("Sheet1", tab))
	for i, row := range rows {
		for column, value := range row {
			name := must.Get(excelize.CoordinatesToCellName(column+1, i+1))
			if number, isFormatted := value.(formatted); isFormatted {
				testkit.Check(t, book.SetCellStyle(tab, name, name, must.Get(book.NewStyle(&excelize.Style{CustomNumFmt: &number.format}))))
				value = number.value
			}
			if text, _ := value.(string); strings.HasPrefix(text, "=") {
				testkit.Check(t, book.SetCellFormula(tab, name, text[1:]))
			} else {
				testkit.Check(t, book.SetCellValue(tab, name, value))
			}
		}
	}
	for _, change := range changes {
		testkit.Check(t, change(book))
	}
	return must.Get(book.WriteToBuffer()).String()
}

func merged(first, last string) func(*excelize.File) error {
	return func(book *excelize.File) error { return book.MergeCell(book.GetSheetName(0), first, last) }
}

// withPart rewrites one part of a workbook.
func withPart(t testing.TB, book, part string, change func(string) string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, file := range must.Get(zip.NewReader(strings.NewReader(book), int64(len(book)))).File {
		content := string(must.Get(io.ReadAll(must.Get(file.Open()))))
		if file.Name == part {
			content = change(content)
		}
		must.Get(io.WriteString(must.Get(archive.Create(file.Name)), content))
	}
	testkit.Check(t, archive.Close())
	return packed.String()
}

const mondaySerial = 46489

func TestACellIsReadAsItsFormatMeansIt(t *testing.T) {
	lane := func(hours any) string {
		return workbook(t, "lanes", [][]any{{"from", "to", "km", "hours"}, {"A", "B", 1.234, hours}})
	}
	for hours, want := range map[any]float64{
		formatted{0.5625, "h:mm"}: 13.5, formatted{0.5625, `hh"h"mm`}: 13.5, formatted{1.25, "[h]:mm:ss"}: 30,
		formatted{0.5625, "[$-F400]h:mm:ss AM/PM"}: 13.5, formatted{2.5, `0.0 "hours"`}: 2.5, formatted{2.5, `[Red]0\ \h`}: 2.5, "1:30 PM": 13.5,
	} {
		got, _, err := read("a.xlsx", lane(hours), SheetOptions{})
		if err != nil || got[0].(events.Lanes).Hours[0] != want || got[0].(events.Lanes).Distance(0) != decimal("1.234") {
			t.Errorf("%v gives %+v, %v", hours, got, err)
		}
	}
	demand := func(quantity, errorPercent any) string {
		return workbook(t, "demand", [][]any{{"site", "commodity", "date", "quantity", "error_percent"}, {"A", "B", formatted{mondaySerial + 0.25, "dd.mm.yyyy hh:mm"}, quantity, errorPercent}})
	}
	got, _, err := read("a.xlsx", demand(formatted{12.4, "0"}, formatted{0.07, "0%"}), SheetOptions{})
	want := events.Demand{Site: "A", Commodity: "B", Start: monday, Quantities: []int64{12}, ExactQuantities: []events.Decimal{decimal("12.4")}, ErrorPercent: 7}
	if err != nil || !reflect.DeepEqual(got[0], want) {
		t.Errorf("got %+v, %v", got, err)
	}
	for book, want := range map[string]string{
		lane(formatted{9, "h:mm"}):                    "may count hours or days",
		demand(formatted{mondaySerial, "d-mmm"}, nil): "is a date, not a number",
		demand(formatted{0.5, "0%"}, nil):             `"50%" is not a number`,
		demand("2.125", nil):                          "is ambiguous",
	} {
		_, _, err := read("a.xlsx", book, SheetOptions{})
		wantError(t, err, want)
	}
}

func TestAMergedCellHoldsForEveryRowThatItCovers(t *testing.T) {
	for _, c := range []struct {
		book string
		want []events.Payload
	}{
		{
			workbook(t, "calendar", [][]any{{"site", "closed"}, {"A", "friday"}, {nil, "saturday"}, {nil, "sunday"}}, merged("A2", "A4")),
			[]events.Payload{events.Calendar{Site: "A", ClosedWeekdays: []string{"friday", "saturday", "sunday"}}},
		},
		{
			workbook(t, "usage", [][]any{{"site", "commodity", "limit", "excess_cost", "shortage_cost"}, {"A", "B", 1, 2, 90}, {nil, "C", 3, 4}},
				merged("A2", "A3"), merged("E2", "E3")),
			[]events.Payload{
				events.Usage{Site: "A", Commodity: "B", Limit: 1, ExcessCost: 2, ShortageCost: 90},
				events.Usage{Site: "A", Commodity: "C", Limit: 3, ExcessCost: 4, ShortageCost: 90},
			},
		},
		{
			workbook(t, "demand", [][]any{{"Plan for spring"}, {"site", "commodity", "April 2027"}, {nil, nil, "2027-04-12", "2027-04-13"}, {"007", "BÄC", 1200, 0}, {"Total", nil, 1200, 0}},
				merged("A1", "D1"), merged("A2", "A3"), merged("B2", "B3"), merged("C2", "D2"), merged("A5", "B5")),
			wantDemand,
		},
	} {
		if got, _, err := read("a.xlsx", c.book, SheetOptions{}); err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("got %+v, %v; want %+v", got, err, c.want)
		}
	}
	_, _, err := read("a.xlsx", workbook(t, "demand", [][]any{{"site", "commodity", "2027-04-12", "2027-04-13"}, {"A", "B", 60}}, merged("C2", "D2")), SheetOptions{})
	wantError(t, err, "60 may be their total or the quantity of each")
	_, _, err = read("a.xlsx", workbook(t, "demand", [][]any{{"site", "commodity", "April 2027"}, {"A", "B", 60, 70}}, merged("C1", "D1")), SheetOptions{})
	wantError(t, err, "the title is merged over several columns")
}

func TestAFormulaCountsOnlyByASavedResult(t *testing.T) {
	const sheet = "xl/worksheets/sheet1.xml"
	unsaved := workbook(t, "demand", [][]any{{"site", "commodity", "2027-04-12", "2027-04-13", "check"}, {"007", "BÄC", 1200, "=C2*0", "=D2"}})
	with := func(cell string) string {
		return withPart(t, unsaved, sheet, strings.NewReplacer(`<c r="D2" t="str"><f>C2*0</f></c>`, cell).Replace)
	}
	zero := with(`<c r="D2"><f>C2*0</f><v>0</v></c>`)
	for _, book := range []string{zero, with(`<c r="D2" t="str"><f>""</f><v></v></c>`)} {
		if got, _, err := read("a.xlsx", book, SheetOptions{}); err != nil || !reflect.DeepEqual(got, wantDemand) {
			t.Errorf("got %+v, %v", got, err)
		}
	}
	const noResult = `row 2, column D "2027-04-13": the formula "=C2*0" has no saved result`
	for book, want := range map[string]string{
		unsaved: noResult, with(`<c r="D2"><f>C2*0</f><v/></c>`): noResult,
		withPart(t, zero, "xl/workbook.xml", strings.NewReplacer("<calcPr ", `<calcPr fullCalcOnLoad="1" `).Replace): noResult,
		with(`<c r="D2" t="e"><f>C2/0</f><v>#DIV/0!</v></c>`):                                                        `"#DIV/0!" is a spreadsheet's error`,
		workbook(t, "demand", [][]any{{"site", "commodity", mondaySerial, "=TODAY()"}, {"A", "B", 1, 2}}):            `row 1, column D "=TODAY()": the formula`,
	} {
		_, _, err := read("a.xlsx", book, SheetOptions{})
		wantError(t, err, want)
	}
}

func TestWhatTheUserDoesNotSeeIsNoted(t *testing.T) {
	rows := [][]any{{"site", "commodity", "date", "quantity"}, {"007", "BÄC", "2027-04-12", 1200}, {"007", "BÄC", "13/04/2027", 0}}
	for want, change := range map[string]func(*excelize.File) error{
		"hidden cells of row 3":     func(book *excelize.File) error { return book.SetRowVisible("demand", 3, false) },
		"hidden cells of rows 2, 3": func(book *excelize.File) error { return book.SetColVisible("demand", "D", false) },
		"struck-out cells of row 2": func(book *excelize.File) error {
			return book.SetCellStyle("demand", "D2", "D2", must.Get(book.NewStyle(&excelize.Style{Font: &excelize.Font{Strike: true}})))
		},
		`skipped the hidden tab "old"`: func(book *excelize.File) error {
			must.Get(book.NewSheet("old"))
			return book.SetSheetVisible("old", false)
		},
		"row 3, column F: ignored this value": func(book *excelize.File) error { return book.SetCellValue("demand", "F3", 8) },
		"may have swapped day and month":      func(*excelize.File) error { return nil },
	} {
		got, notes, err := read("a.xlsx", workbook(t, "demand", rows, change), SheetOptions{})
		if err != nil || !reflect.DeepEqual(got, wantDemand) || !strings.Contains(notes, want) {
			t.Errorf("got %+v, %q, %v; want the note %q", got, notes, err, want)
		}
	}
}

func TestABulkyOrDamagedWorkbookIsRefused(t *testing.T) {
	const sheet = "xl/worksheets/sheet1.xml"
	book := workbook(t, "demand", [][]any{{"site", "commodity", "2027-04-12"}, {"A", "B", 1}})
	for _, c := range []struct{ part, old, new, want string }{
		{"xl/sharedStrings.xml", "</sst>", strings.Repeat("<si/>", 2_000_000), "the workbook is too large"},
		{sheet, "<row ", "<row " + strings.Repeat(`a="" `, 300_000), "the workbook is too large"},
		{sheet, "</sheetData>", "<row>" + strings.Repeat("<c/>", 20_000), "beyond the last column"},
		{sheet, "<v>3</v>", "<v>99</v>", "the workbook is damaged"},
		{sheet, "</sheetData>", "<row", "the workbook is damaged"},
	} {
		_, _, err := read("a.xlsx", withPart(t, book, c.part, strings.NewReplacer(c.old, c.new).Replace), SheetOptions{})
		wantError(t, err, c.want)
	}
}

func TestAWeekIsSpreadByACalendarOnALaterTab(t *testing.T) {
	book := workbook(t, "Bedarf", [][]any{{"site", "commodity", formatted{15, `"KW "00`}}, {"A", "B", 12}}, func(book *excelize.File) error {
		must.Get(book.NewSheet("Kalender"))
		return book.SetSheetCol("Kalender", "A1", &[]any{"geschlossen", "Sonntag"})
	})
	got, _, err := read("a.xlsx", book, SheetOptions{})
	if want := (events.Demand{Site: "A", Commodity: "B", Start: monday, Quantities: []int64{2, 2, 2, 2, 2, 2, 0}}); err != nil || !reflect.DeepEqual(got[0], want) {
		t.Errorf("got %+v, %v", got, err)
	}
}
