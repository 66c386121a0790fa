package intake

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/adapters/files/internal/xlsx"
)

// rows reads the data rows of one table, by the names of its columns.
type rows struct {
	*sheet.Table
	*layout
	*upload
	// used lists the columns that are read, from left to right.
	used    []int
	skipper skipper
	splits  splitCheck
	// sums are the rows that were skipped. The others were read.
	sums, hidden, struck, formulas rowList
	// untitled is the first cell that has a value but no title above it.
	untitled sheet.Place
}

// newRows takes a table whose cursor is on the header.
func newRows(u *upload, t *sheet.Table, l *layout, above []string) *rows {
	t.Header = t.Titles()
	r := &rows{Table: t, layout: l, upload: u, used: slices.Concat(slices.Collect(maps.Values(l.columns)), l.wide)}
	slices.Sort(r.used)
	numbers := slices.Clone(l.wide)
	for _, c := range l.kind.columns {
		if l.has(c.name) && c.measure.unit != nil {
			numbers = append(numbers, l.columns[c.name])
		}
		if l.has(c.name) && l.titleUnits[c.name] != "" {
			u.stateUnit(c.measure, l.titleUnits[c.name], t.Place(l.columns[c.name]))
		}
	}
	t.ExpectNumbers(numbers...)
	r.skipper, r.splits = newSkipper(r, above), newSplitCheck(r, numbers)
	r.reviewHeader()
	return r
}

func (r *rows) reviewHeader() {
	for column, title := range r.titles.texts {
		renaming := r.titles.renamed[column]
		first := r.titles.columns[sheet.Key(title)]
		switch {
		case renaming >= 0:
			r.renamed[renaming] = true
		case r.Has(column, xlsx.NoResult|xlsx.Failed):
			r.checkCell(column)
		case title != "" && first < column && r.uses(first) && r.titles.renamed[first] < 0 && !slices.Contains(r.wide, first):
			r.Fail(column, "two columns have this title")
		}
	}
	for _, column := range r.wide {
		if r.Has(column+1, xlsx.MergedAcross) {
			r.Fail(column, "the title is merged over several columns: give each column its own")
		}
	}
	const mostListed = 20
	if ignored := r.ignored(); ignored != nil {
		r.noteTable("ignored the column %s", quoteAll(ignored[:min(len(ignored), mostListed)]))
	}
	if r.isUpdate() {
		given := slices.DeleteFunc(r.kind.names(optional), func(name string) bool { return !r.has(name) || slices.Contains(r.kind.names(key), name) })
		r.noteTable("read as an update of %s, in which only %s can change", r.kind.name, strings.Join(given, ", "))
	}
}

func quoteAll(texts []string) string {
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = sheet.Quote(text)
	}
	return strings.Join(quoted, ", ")
}

func (r *rows) noteTable(format string, args ...any) {
	r.note(sheet.Place{Table: r.Name}, format, args...)
}

// next moves to the next row of data.
func (r *rows) next() bool {
	for r.Next() {
		switch {
		case r.skipper.isDecoration():
		case r.skipper.isUnits():
			r.skipper.stateUnits()
		case r.skipper.isSum():
			r.sums.add(r.Row)
		default:
			r.review()
			return true
		}
	}
	return false
}

func (r *rows) review() {
	r.CheckWidth()
	r.CheckQuotes()
	r.splits.look()
	for column := 0; r.untitled.Row == 0 && column < r.Width(); column++ {
		if (column >= len(r.Header) || r.Header[column] == "") && !r.uses(column) && r.Text(column) != "" && !r.Has(column, xlsx.MergedAcross) {
			r.untitled = r.Place(column)
		}
	}
	for _, column := range r.used {
		r.checkCell(column)
		if r.Has(column, xlsx.Hidden) {
			r.hidden.add(r.Row)
		}
		if r.Has(column, xlsx.Struck) {
			r.struck.add(r.Row)
		}
		if r.Has(column, xlsx.Formula) {
			r.formulas.add(r.Row)
		}
	}
}

// errorValue matches what a CSV file has in place of a formula that failed, or of a number in too narrow a column.
var errorValue = regexp.MustCompile(`^#([¡¿]?[\pL/0]+[!?]|N/A|N/D|NV|##+)$`)

func (r *rows) checkCell(column int) {
	switch text := r.Text(column); {
	case r.Has(column, xlsx.NoResult):
		r.Fail(column, "the formula %s has no saved result: open the workbook in a spreadsheet program, recalculate it and save it", sheet.Quote(text))
	case r.Has(column, xlsx.Failed) || strings.HasPrefix(text, "#") && errorValue.MatchString(text):
		r.Fail(column, "%s is a spreadsheet's error, not a value", sheet.Quote(text))
	}
}

// finish says what the user should know of the table as a whole.
func (r *rows) finish() {
	r.splits.finish()
	if r.untitled.Row > 0 {
		r.note(r.untitled, "ignored this value, and any others in columns without a title")
	}
	if r.sums.any() {
		r.noteTable("skipped the sums in %s", r.sums)
	}
	if r.hidden.any() {
		r.noteTable("read the hidden cells of %s like all others; delete what should not count", r.hidden)
	}
	if r.struck.any() {
		r.noteTable("read the struck-out cells of %s like all others; delete what should not count", r.struck)
	}
	if r.formulas.any() && r.staleFormulas {
		r.noteTable("read the saved results of the formulas in %s, which the workbook says may be out of date", r.formulas)
	}
	if r.Guessed != "" {
		r.noteTable("not UTF-8, so read as Windows-1252; if %s looks wrong, pass --encoding", sheet.Quote(r.Guessed))
	}
}

// cell returns the cell of a named column. It is empty if the table lacks the column.
func (r *rows) cell(name string) cell {
	for _, c := range r.kind.columns {
		if c.name == name && r.has(name) {
			return cell{r, r.columns[name], c.measure}
		}
	}
	return cell{r, -1, freeText}
}

// cellAt is cell for a column that is read.
func (r *rows) cellAt(column int) cell {
	for name, at := range r.columns {
		if at == column {
			return r.cell(name)
		}
	}
	if r.kind.isDated() {
		return cell{r, column, pieces}
	}
	return cell{r, column, distance}
}

func (c cell) read() string { return c.measure.read(c) }

// noDate matches how SAP writes that there is no date, or no end. 2958465 is a workbook's 31 December 9999.
var noDate = regexp.MustCompile(`^(00.00.0000|(31.12|12.31).9999|9999.12.31|2958465)$`)

// isBlank also takes a dash for an empty cell, as pivot tables and accounting formats write it.
func (c cell) isBlank() bool {
	text := c.text()
	return text == "" || c.measure != freeText && (text == "-" || text == "–" || text == "—") || c.measure == day && noDate.MatchString(text)
}

// rowList keeps the first few of some rows, for a note.
type rowList struct {
	first       []string
	last, count int
}

func (l *rowList) add(row int) {
	const mostListed = 5
	if row == l.last {
		return
	}
	if l.last, l.count = row, l.count+1; l.count <= mostListed {
		l.first = append(l.first, fmt.Sprint(row))
	}
}

func (l rowList) any() bool { return l.count > 0 }

func (l rowList) String() string {
	switch listed := strings.Join(l.first, ", "); {
	case l.count == 1:
		return "row " + listed
	case l.count > len(l.first):
		return fmt.Sprintf("rows %s and %d more", listed, l.count-len(l.first))
	default:
		return "rows " + listed
	}
}

// rowName names an earlier row in a message about a later one.
func rowName(earlier, later sheet.Place) string {
	if earlier.Table == later.Table {
		return fmt.Sprintf("row %d", earlier.Row)
	}
	return sheet.Place{Table: earlier.Table, Row: earlier.Row}.String()
}
