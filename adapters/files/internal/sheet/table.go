// Package sheet reads tables as people and spreadsheets save them.
package sheet

import (
	"errors"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"

	"github.com/backhaul/backhaul/adapters/files/internal/xlsx"
)

// Options settle what a file leaves open. The zero value accepts whatever is unambiguous.
type Options struct {
	// Encoding names the code page of text that has no byte-order mark.
	Encoding string
	// Decimal is "point" or "comma".
	Decimal string
	// FixedFormat says that the file follows a published format, in which a point between commas is
	// decimal. The user has no flags for such a file.
	FixedFormat bool
}

// rowSource gives rows until io.EOF. The rows of a CSV file have no traits.
type rowSource interface {
	Next() (xlsx.Row, error)
}

// Table is a cursor over filled rows. A cell that cannot be read adds to the file's faults and reads
// as a zero value.
type Table struct {
	Name string
	// Tab is empty unless the table is part of a workbook.
	Tab string
	// Row counts from 1, as a spreadsheet does.
	Row int
	// Header holds the column titles once FindHeader has found them.
	Header []string
	// Separator is what stands between the cells of a CSV file.
	Separator byte
	// Guessed is the last text that was not UTF-8 and was read as Windows-1252.
	Guessed string

	options    Options
	faults     *Faults
	epochShift int
	// start begins at the top again, for a look ahead.
	start func() (rowSource, error)
	rows  rowSource
	cells []string
	// fields counts the row's cells with the empty ones at its end.
	fields             int
	traits             []xlsx.Traits
	rowFailed, stopped bool
	numbers            numberStyle
}

// FromTop returns a second cursor above the table's first row. Its faults are not reported.
func (t *Table) FromTop() *Table {
	return &Table{Name: t.Name, Tab: t.Tab, Separator: t.Separator, options: t.options, faults: &Faults{}, epochShift: t.epochShift, start: t.start}
}

// Next moves to the next row that has something in it, other than a ruled line.
func (t *Table) Next() bool {
	for !t.stopped && !t.faults.Full() {
		row, err := t.nextRow()
		if errors.Is(err, io.EOF) {
			t.rows = endOfRows{} // frees a tab's content
			return false
		}
		if err != nil {
			t.FailTable("from row %d on: %v", t.Row+1, err)
			return false
		}
		t.Row, t.cells, t.traits, t.fields, t.rowFailed = row.Number, row.Texts, row.Traits, len(row.Texts), false
		for len(t.cells) > 0 && trim(t.cells[len(t.cells)-1]) == "" {
			t.cells = t.cells[:len(t.cells)-1]
		}
		if len(t.cells) > 0 && !isRuledLine(t.cells) {
			return true
		}
	}
	return false
}

func (t *Table) nextRow() (row xlsx.Row, err error) {
	if t.rows == nil {
		if t.rows, err = t.start(); err != nil {
			return row, err
		}
	}
	return t.rows.Next()
}

type endOfRows struct{}

func (endOfRows) Next() (xlsx.Row, error) { return xlsx.Row{}, io.EOF }

// isRuledLine recognises the dashes with which a printed list frames its rows.
func isRuledLine(cells []string) bool {
	ruled := false
	for _, cell := range cells {
		if strings.Trim(cell, "-=_+: ") != "" {
			return false
		}
		ruled = ruled || len(trim(cell)) >= 3
	}
	return ruled
}

// Width returns the number of cells up to the row's last filled one.
func (t *Table) Width() int { return len(t.cells) }

// Fields returns the number of cells that a CSV row has, empty or not.
func (t *Table) Fields() int { return t.fields }

// CheckWidth fails a CSV row that is wider than the header.
func (t *Table) CheckWidth() {
	if last := len(t.cells) - 1; t.Tab == "" && last >= len(t.Header) {
		t.Fail(last, "%s stands beyond the last titled column; does a value hold an unquoted separator?", Quote(t.Text(last)))
	}
}

// CheckQuotes fails a CSV row in which a quote that was left open has swallowed the rows after it.
func (t *Table) CheckQuotes() {
	for column := 0; t.Tab == "" && column < len(t.cells); column++ {
		_, below, _ := strings.Cut(t.cells[column], "\n")
		if below, _, _ = strings.Cut(below, "\n"); strings.Count(below, string(t.Separator)) >= max(2, len(t.Header)-2) {
			t.Fail(column, "the cell runs on into the next row; is a quote left open?")
		}
	}
}

// Place returns a cell of the current row, or the whole row if column is negative.
func (t *Table) Place(column int) Place {
	place := Place{Table: t.Name, Row: t.Row, Column: max(0, column+1)}
	if column >= 0 && column < len(t.Header) {
		place.Title = t.Header[column]
	}
	return place
}

// Fail records an error in a cell of the current row, or in the whole row if column is negative.
func (t *Table) Fail(column int, format string, args ...any) {
	if t.rowFailed = true; !t.stopped {
		t.faults.Add(t.Place(column), format, args...)
	}
}

// FailTable records an error after which the table cannot be read.
func (t *Table) FailTable(format string, args ...any) {
	if !t.stopped {
		t.faults.Add(Place{Table: t.Name}, format, args...)
	}
	t.stopped = true
}

// RowFailed reports whether the current row has an error.
func (t *Table) RowFailed() bool { return t.rowFailed }

// Stopped reports whether the table could not be read to its end.
func (t *Table) Stopped() bool { return t.stopped }

// Has reports whether a cell has any of some traits.
func (t *Table) Has(column int, traits xlsx.Traits) bool {
	return column >= 0 && column < len(t.traits) && t.traits[column]&traits != 0
}

// Text returns a cell without the space around it. A column that the row lacks is empty.
func (t *Table) Text(column int) string {
	if column < 0 || column >= len(t.cells) {
		return ""
	}
	text := t.cells[column]
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text) // every byte has a meaning
		t.Guessed = text
	}
	text = norm.NFC.String(trim(text))
	// Exporters write ="007" to make a spreadsheet keep the zeros.
	if len(text) >= 3 && strings.HasPrefix(text, `="`) && strings.HasSuffix(text, `"`) && !t.Has(column, xlsx.NoResult) {
		return text[2 : len(text)-1]
	}
	return text
}

func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\x1a'
	})
}
