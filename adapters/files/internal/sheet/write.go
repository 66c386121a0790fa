package sheet

import (
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
)

// formulaStart also looks behind the separators of other locales, where a spreadsheet may split a cell.
var formulaStart = regexp.MustCompile(`(^|[;\t\r\n])([\s"]*[=+\-@])`)

// WriteCSV writes rows of strings, numbers and dates. Text that a spreadsheet would take for a
// formula gets an apostrophe in front.
func WriteCSV(target io.Writer, rows [][]any) error {
	out := csv.NewWriter(target)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, value := range row {
			if text, isText := value.(string); isText {
				cells[i] = formulaStart.ReplaceAllString(text, "$1'$2")
			} else {
				cells[i] = fmt.Sprint(value)
			}
		}
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// Tab is a page of a workbook.
type Tab struct {
	Name   string
	Blocks []Block
	// TextColumns is how many leading columns keep what is typed into them as text, zeros included.
	TextColumns int
}

// Block is a table that is printed on pages of its own. Its first row is the header.
type Block struct {
	Title string
	Rows  [][]any
}

// Money is a number that a workbook shows with two decimals and its currency, if there is one.
type Money struct {
	Amount   events.Decimal
	Currency string
}

func (m Money) String() string {
	return strings.TrimSpace(units.WithCents(m.Amount) + " " + m.Currency)
}

type styles struct {
	title, header, dateHeader, date, text int
	// money returns the style of a currency.
	money func(currency string) (int, error)
}

// WriteWorkbook writes an .xlsx file. It has no formulas: strings are stored as text.
func WriteWorkbook(target io.Writer, tabs []Tab) error {
	book := excelize.NewFile()
	defer book.Close()
	look, err := addStyles(book)
	if err != nil {
		return err
	}
	taken := map[string]bool{"history": true} // Excel reserves this name
	for i, tab := range tabs {
		name := tabName(tab.Name, taken)
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), name)
		} else {
			_, err = book.NewSheet(name)
		}
		if err == nil {
			err = writeTab(book, name, tab, look)
		}
		if err != nil {
			return fmt.Errorf("tab %s: %w", Quote(name), err)
		}
	}
	return book.Write(target)
}

func addStyles(book *excelize.File) (styles, error) {
	const textFormat = 49
	look := styles{money: func(currency string) (int, error) {
		format := "#,##0.00"
		if currency != "" {
			format += fmt.Sprintf(`\ %q`, currency)
		}
		return book.NewStyle(&excelize.Style{CustomNumFmt: &format})
	}}
	bold, shaded := &excelize.Font{Bold: true}, excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"DDE5EE"}}
	left, iso := &excelize.Alignment{Horizontal: "left"}, new("yyyy-mm-dd")
	for _, s := range []struct {
		id    *int
		style excelize.Style
	}{
		{&look.title, excelize.Style{Font: &excelize.Font{Bold: true, Size: 13}}},
		{&look.header, excelize.Style{Font: bold, Fill: shaded}},
		{&look.dateHeader, excelize.Style{Font: bold, Fill: shaded, CustomNumFmt: iso}},
		{&look.date, excelize.Style{CustomNumFmt: iso, Alignment: left}},
		{&look.text, excelize.Style{NumFmt: textFormat}},
	} {
		var err error
		if *s.id, err = book.NewStyle(&s.style); err != nil {
			return look, err
		}
	}
	return look, nil
}

// tabName makes a name that Excel accepts and that no other tab has.
func tabName(wanted string, taken map[string]bool) string {
	clean := fmt.Sprintf("%.25s", strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]'`, r) || unicode.IsControl(r) || r > 0xffff {
			return '_'
		}
		return r
	}, wanted))
	name := clean
	for n := 2; name == "" || taken[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%s %d", clean, n)
	}
	taken[strings.ToLower(name)] = true
	return name
}

func writeTab(book *excelize.File, name string, tab Tab, look styles) error {
	if err := book.SetSheetProps(name, &excelize.SheetPropsOptions{FitToPage: new(true)}); err != nil {
		return err
	}
	if err := book.SetPageLayout(name, &excelize.PageLayoutOptions{Orientation: new("landscape"), FitToWidth: new(1), FitToHeight: new(0)}); err != nil {
		return err
	}
	stream, err := book.NewStreamWriter(name)
	if err != nil {
		return err
	}
	// The stream keeps the first of its errors in err.
	try := func(next error) {
		if err == nil {
			err = next
		}
	}
	for column, width := range columnWidths(tab) {
		try(stream.SetColWidth(column+1, column+1, width))
	}
	if tab.TextColumns > 0 {
		try(stream.SetColStyle(1, tab.TextColumns, look.text))
	}
	if len(tab.Blocks) == 1 && tab.Blocks[0].Title == "" {
		try(stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
	}
	row := 1
	put := func(cells ...any) {
		try(stream.SetRow(fmt.Sprint("A", row), cells))
		row++
	}
	for b, block := range tab.Blocks {
		if b > 0 {
			row++
			try(stream.InsertPageBreak(fmt.Sprint("A", row)))
		}
		if block.Title != "" {
			put(excelize.Cell{StyleID: look.title, Value: block.Title})
		}
		for i, values := range block.Rows {
			cells, err := look.cells(values, i == 0)
			try(err)
			put(cells...)
		}
	}
	try(stream.Flush())
	return err
}

func (s styles) cells(values []any, isHeader bool) (cells []any, err error) {
	cells = make([]any, len(values))
	for i, value := range values {
		cell := excelize.Cell{Value: value}
		switch value := value.(type) {
		case events.Date:
			cell = excelize.Cell{StyleID: s.date, Value: value.Time()}
			if isHeader {
				cell.StyleID = s.dateHeader
			}
		case Money:
			cell.Value = value.Amount.Float()
			if cell.StyleID, err = s.money(value.Currency); err != nil {
				return nil, err
			}
		case string:
			switch {
			case isHeader:
				cell.StyleID = s.header
			case value == "":
				cell.Value = nil
			default:
				cell.StyleID = s.text
			}
		}
		cells[i] = cell
	}
	return cells, nil
}

func columnWidths(tab Tab) []float64 {
	var widths []float64
	for _, block := range tab.Blocks {
		for _, row := range block.Rows {
			for column, value := range row {
				if column == len(widths) {
					widths = append(widths, 0)
				}
				widths[column] = max(widths[column], min(50, 3+float64(utf8.RuneCountInString(fmt.Sprint(value)))))
			}
		}
	}
	return widths
}
