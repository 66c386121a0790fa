package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	// maxCells counts empty cells too, since a few bytes can place a value in the last of 16,384 columns.
	maxCells = 20_000_000
	// daysFrom1900To1904 separates the two epochs from which workbooks count dates.
	daysFrom1900To1904 = 1462
)

// IsWorkbook recognises an Excel file, old or new, by its first bytes.
func IsWorkbook(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || isOldWorkbook(data)
}

func isOldWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) }

// EachTable visits a CSV file, or each visible tab of a workbook, until one has an error.
func EachTable(name string, data []byte, options Options, visit func(*Table)) error {
	if isOldWorkbook(data) {
		return fmt.Errorf("%s is an old .xls file or has a password: save it as .xlsx without one", name)
	}
	if IsWorkbook(data) {
		return eachTab(name, data, options, visit)
	}
	table, err := OpenCSV(name, bytes.NewReader(data), options)
	if err != nil {
		return err
	}
	visit(table)
	return table.Err()
}

func eachTab(name string, data []byte, options Options, visit func(*Table)) (err error) {
	// excelize trusts indices that a damaged workbook can get wrong.
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("%s is damaged: %v", name, fault)
		}
	}()
	if err := checkBulk(data); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: maxUnpackedBytes, UnzipXMLSizeLimit: maxUnpackedBytes})
	if err != nil {
		return fmt.Errorf("%s is not an .xlsx workbook: %w", name, err)
	}
	defer book.Close()
	properties, err := book.GetWorkbookProps()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	cellsLeft := maxCells
	for _, tab := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(tab); !visible {
			continue
		}
		rows := tabRows{cellsLeft: &cellsLeft}
		var storedErr, shownErr error
		rows.stored, storedErr = book.Rows(tab)
		rows.shown, shownErr = book.Rows(tab)
		if err := errors.Join(storedErr, shownErr); err != nil {
			return fmt.Errorf("%s, tab %s: %w", name, Quote(tab), err)
		}
		table := &Table{Name: name + ", tab " + Quote(tab), Tab: tab, options: options, next: rows.next}
		table.decimalMark = func() byte { return 0 }
		if properties.Date1904 != nil && *properties.Date1904 {
			table.epochShift = daysFrom1900To1904
		}
		if visit(table); table.Err() != nil {
			return table.Err()
		}
	}
	return nil
}

// tabRows gives values as they are stored, since formats round numbers and reorder dates. Only a
// code that its format pads with zeros is given as it is shown.
type tabRows struct {
	stored, shown *excelize.Rows
	row           int
	cellsLeft     *int
}

func (r *tabRows) next() ([]string, int, error) {
	if !r.stored.Next() || !r.shown.Next() {
		if err := r.stored.Error(); err != nil {
			return nil, 0, err
		}
		return nil, 0, io.EOF
	}
	r.row++
	cells, storedErr := r.stored.Columns(excelize.Options{RawCellValue: true})
	shown, shownErr := r.shown.Columns()
	if *r.cellsLeft -= 1 + len(cells); *r.cellsLeft < 0 {
		return nil, 0, errors.New("the workbook has more than 20 million cells")
	}
	for i := range min(len(cells), len(shown)) {
		if cells[i] != "" && strings.TrimLeft(shown[i], "0") == cells[i] {
			cells[i] = shown[i]
		}
	}
	return cells, r.row, errors.Join(storedErr, shownErr)
}
