// Package sheet reads tables as people and spreadsheets save them.
package sheet

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/unicode/norm"
)

// titleRows is how many filled rows may stand above the header.
const titleRows = 20

// Options settle what a file leaves open. The zero value accepts whatever is unambiguous.
type Options struct {
	// Encoding names the code page of text that has no byte-order mark.
	Encoding string
	// Decimal is "point" or "comma".
	Decimal string
	// HasFlags says that the user can set these options, so that messages may point to them.
	HasFlags bool
}

// Table is a cursor over filled rows. It keeps the first error, after which Next is false and
// cells read as zero values.
type Table struct {
	Name string
	// Tab is empty unless the table is part of a workbook.
	Tab string
	// Row counts from 1, as a spreadsheet does.
	Row int
	// Header holds the column titles once FindHeader has found them.
	Header []string
	// Guessed is the last text that was not UTF-8 and was read as Windows-1252.
	Guessed string

	options     Options
	next        func() (cells []string, row int, err error)
	decimalMark func() byte
	epochShift  int
	cells       []string
	err         error
}

// Next moves to the next row that has something in it.
func (t *Table) Next() bool {
	for t.err == nil {
		cells, row, err := t.next()
		if errors.Is(err, io.EOF) {
			return false
		}
		if err != nil {
			t.err = fmt.Errorf("%s, from row %d on: %w", t.Name, t.Row+1, err)
			return false
		}
		for len(cells) > 0 && trim(cells[len(cells)-1]) == "" {
			cells = cells[:len(cells)-1]
		}
		t.cells, t.Row = cells, row
		if len(cells) == 0 {
			continue
		}
		if t.Tab == "" && t.Header != nil && len(cells) > len(t.Header) {
			t.Fail(len(cells)-1, "%s stands beyond the last titled column; does a value hold an unquoted separator?", Quote(t.Text(len(cells)-1)))
		}
		return t.err == nil
	}
	return false
}

// Err returns the first error.
func (t *Table) Err() error { return t.err }

// Width returns the number of cells up to the row's last filled one.
func (t *Table) Width() int { return len(t.cells) }

// Fail records an error in a column of the current row, or in the whole row if column is negative.
func (t *Table) Fail(column int, format string, args ...any) {
	if t.err == nil {
		t.err = t.errorAt(column, format, args...)
	}
}

// FailFile records an error that belongs to no row.
func (t *Table) FailFile(format string, args ...any) {
	if t.err == nil {
		t.err = fmt.Errorf("%s: %s", t.Name, fmt.Sprintf(format, args...))
	}
}

func (t *Table) errorAt(column int, format string, args ...any) error {
	place := fmt.Sprintf("%s, row %d", t.Name, t.Row)
	if column >= 0 {
		place += ", column " + columnLetters(column)
		if column < len(t.Header) && t.Header[column] != "" {
			place += " " + Quote(t.Header[column])
		}
	}
	return fmt.Errorf("%s: %s", place, fmt.Sprintf(format, args...))
}

func columnLetters(column int) string {
	letter := string(rune('A' + column%26))
	if column < 26 {
		return letter
	}
	return columnLetters(column/26-1) + letter
}

// Quote shows a user's text in a message: escaped, and cut short if it is long.
func Quote(text string) string {
	const longest = 40
	if utf8.RuneCountInString(text) > longest {
		return fmt.Sprintf("%.*q...", longest, text)
	}
	return fmt.Sprintf("%q", text)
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
	if len(text) >= 3 && strings.HasPrefix(text, `="`) && strings.HasSuffix(text, `"`) {
		return text[2 : len(text)-1]
	}
	return text
}

func trim(text string) string {
	return strings.TrimFunc(text, func(r rune) bool {
		return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' || r == '\x1a'
	})
}

// Key reduces a title to its letters and digits in lower case, so that "Site code" is "site_code".
func Key(title string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, title)
}

// FindHeader skips title rows until matches accepts a row's cells, and reports whether it did.
func (t *Table) FindHeader(matches func(titles []string) bool) bool {
	for range titleRows {
		if !t.Next() {
			break
		}
		titles := make([]string, t.Width())
		for i := range titles {
			titles[i] = t.Text(i)
		}
		if matches(titles) {
			t.Header = titles
			return true
		}
	}
	return false
}

// Columns finds the header that has all the names, and returns their positions.
func (t *Table) Columns(names ...string) []int {
	columns, fewestMissing := make([]int, len(names)), names
	found := t.FindHeader(func(titles []string) bool {
		var missing []string
		for i, name := range names {
			if columns[i] = Position(titles, name); columns[i] < 0 {
				missing = append(missing, name)
			}
		}
		if len(missing) < len(fewestMissing) {
			fewestMissing = missing
		}
		return len(missing) == 0
	})
	if !found {
		t.FailFile("the header lacks the column %s", strings.Join(fewestMissing, ", "))
	}
	return columns
}

// Position returns the first column with a title, or -1.
func Position(titles []string, name string) int {
	key := Key(name)
	for i, title := range titles {
		if title == name || Key(title) == key {
			return i
		}
	}
	return -1
}
