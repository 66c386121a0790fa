package xlsx

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/xuri/excelize/v2"
)

// Traits say what a cell's text does not show.
type Traits uint16

// The traits of a cell.
const (
	// Stored marks a number that the workbook holds as one, so that its point is decimal.
	Stored Traits = 1 << iota
	// Month marks the first day of a month that is shown without its day.
	Month
	// Wrapped marks a number of a day or more that is shown as a time of day.
	Wrapped
	// SmallDate marks a number that is shown as a date long ago.
	SmallDate
	// Formula marks the saved result of a formula.
	Formula
	// NoResult marks a formula that was never calculated. The cell's text is the formula.
	NoResult
	// Failed marks an error value, such as #N/A.
	Failed
	// MergedAcross marks a copy of a merged cell outside its first column.
	MergedAcross
	// Hidden marks a cell in a hidden row or column.
	Hidden
	// Struck marks a cell that is struck through.
	Struck
)

// Row is the cells of one row, from column A on.
type Row struct {
	// Number counts from 1.
	Number int
	Texts  []string
	Traits []Traits
}

// Rows is a cursor over the rows of a tab that have something in them.
type Rows struct {
	book          *Workbook
	xml           *scanner
	row           Row
	hiddenColumns []bool
	// waiting holds the merged ranges below the current row, topmost first, and open those that reach it.
	waiting, open []merge
	cellsLeft     int
}

// merge is a range of merged cells. Columns count from 0, and the ends are included.
type merge struct {
	top, bottom, left, right int
	text                     string
	traits                   Traits
}

// Rows begins at the top of a tab.
func (w *Workbook) Rows(tab Tab) (*Rows, error) {
	content, err := w.unpack(tab.part)
	if err != nil {
		return nil, err
	}
	merges, err := readMerges(content)
	return &Rows{book: w, xml: newScanner(content), waiting: merges, cellsLeft: maxCells}, err
}

// readMerges skips to the end of the cells, since the merged ranges come after them.
func readMerges(content []byte) ([]merge, error) {
	var merges []merge
	x := newScanner(content[max(0, bytes.LastIndex(content, []byte("sheetData>"))):])
	for x.nextStart("") {
		if x.name != "mergeCell" {
			continue
		}
		first, last, _ := bytes.Cut([]byte(x.attribute("ref")), []byte(":"))
		left, top, firstErr := excelize.CellNameToCoordinates(string(first))
		right, bottom, lastErr := excelize.CellNameToCoordinates(string(last))
		if firstErr == nil && lastErr == nil && left <= right {
			merges = append(merges, merge{top: top, bottom: bottom, left: left - 1, right: right - 1})
		}
		if len(merges) > maxEntries {
			return nil, errTooLarge
		}
	}
	slices.SortStableFunc(merges, func(a, b merge) int { return cmp.Compare(a.top, b.top) })
	return merges, x.err
}

// Next returns the next row, which is valid until the next call, or io.EOF.
func (r *Rows) Next() (Row, error) {
	for r.xml.nextStart("sheetData") {
		switch r.xml.name {
		case "col":
			r.readColumn()
		case "row":
			r.readRow()
			if len(r.row.Texts) > 0 && r.xml.err == nil {
				return r.row, nil
			}
		}
	}
	r.xml.err = cmp.Or(r.xml.err, io.EOF)
	return Row{}, r.xml.err
}

func (r *Rows) readColumn() {
	if !r.xml.flag("hidden") {
		return
	}
	if r.hiddenColumns == nil {
		r.hiddenColumns = make([]bool, excelize.MaxColumns)
	}
	first, last := max(1, r.xml.number("min")), min(excelize.MaxColumns, r.xml.number("max"))
	for column := first; column <= last; column++ {
		r.hiddenColumns[column-1] = true
	}
	r.spend(last - first)
}

func (r *Rows) readRow() {
	x := r.xml
	r.row = Row{cmp.Or(x.number("r"), r.row.Number+1), r.row.Texts[:0], r.row.Traits[:0]}
	hidden, column := x.flag("hidden"), -1
	for x.nextStart("row") {
		if x.name != "c" {
			continue
		}
		column = r.columnAfter(column)
		text, traits := r.readCell()
		if hidden || column < len(r.hiddenColumns) && r.hiddenColumns[column] {
			traits |= Hidden
		}
		r.set(column, text, traits)
	}
	if len(r.row.Texts) > 0 {
		r.copyMerged()
	}
	r.spend(len(r.row.Texts))
}

// columnAfter returns the column of the current cell, which need not state it.
func (r *Rows) columnAfter(previous int) int {
	column := 0
	for _, letter := range r.xml.attribute("r") {
		if letter < 'A' || letter > 'Z' || column > excelize.MaxColumns {
			break
		}
		column = 26*column + int(letter-'A') + 1
	}
	column = cmp.Or(column, previous+2) - 1
	if column >= excelize.MaxColumns {
		r.xml.err = damaged(errors.New("a cell lies beyond the last column"))
		return 0
	}
	return column
}

func (r *Rows) spend(cells int) {
	if r.cellsLeft -= max(0, cells); r.cellsLeft < 0 {
		r.xml.err = errTooLarge
	}
}

func (r *Rows) set(column int, text string, traits Traits) {
	for text != "" && len(r.row.Texts) <= column {
		r.row.Texts, r.row.Traits = append(r.row.Texts, ""), append(r.row.Traits, 0)
	}
	if column < len(r.row.Texts) {
		r.row.Texts[column], r.row.Traits[column] = text, traits
	}
}

// copyMerged gives every cell of a merged range the value of its first, which is the only one shown.
func (r *Rows) copyMerged() {
	for ; len(r.waiting) > 0 && r.waiting[0].top <= r.row.Number; r.waiting = r.waiting[1:] {
		m := r.waiting[0]
		if m.top == r.row.Number && m.left < len(r.row.Texts) {
			m.text, m.traits = r.row.Texts[m.left], r.row.Traits[m.left]
		}
		r.open = append(r.open, m)
	}
	r.open = slices.DeleteFunc(r.open, func(m merge) bool { return m.bottom < r.row.Number })
	for _, m := range r.open {
		if r.spend(1 + m.right - m.left); r.xml.err != nil {
			return
		}
		r.set(m.left, m.text, m.traits)
		for column := m.left + 1; column <= m.right; column++ {
			r.set(column, m.text, m.traits|MergedAcross)
		}
	}
}

func (r *Rows) readCell() (text string, traits Traits) {
	x := r.xml
	var look style
	if index := x.number("s"); index < len(r.book.styles) {
		look = r.book.styles[index]
	}
	if look.struck {
		traits |= Struck
	}
	kind, formula, saved := x.attribute("t"), "", false
	for x.nextStart("c") {
		switch x.name {
		case "f":
			formula, traits = x.text(), traits|Formula
		case "v":
			text = x.text()
			saved = text != "" || kind == "str"
		case "is":
			text, saved = x.richText(), true
		}
	}
	// Programs that do not calculate save no result, or 0.
	if traits&Formula != 0 && (!saved || r.book.Uncalculated && text == "0") {
		return "=" + formula, traits | NoResult
	}
	text, more := r.interpret(kind, text, look)
	return text, traits | more
}

func (r *Rows) interpret(kind, value string, look style) (string, Traits) {
	switch {
	case value == "":
		return "", 0
	case kind == "s":
		index, err := strconv.Atoi(value)
		if err != nil || index < 0 || index >= len(r.book.texts) {
			r.xml.err = damaged(fmt.Errorf("it lacks the text %.20q", value))
			return "", 0
		}
		return r.book.texts[index], 0
	case kind == "e":
		return value, Failed
	case kind == "b":
		return strconv.FormatBool(value != "0"), 0
	case kind == "" || kind == "n":
		return look.write(value, r.book.EpochShift)
	}
	return value, 0
}
