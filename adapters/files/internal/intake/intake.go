// Package intake turns planners' spreadsheets into event payloads.
package intake

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

const (
	// maxValues holds 60 days of 30,000 pairs of site and commodity, or the lanes of 1,400 sites.
	maxValues = 2_000_000
	// maxPayloads keeps a file's events to a few hundred megabytes.
	maxPayloads = 250_000
)

// Options settle what a file leaves open.
type Options struct {
	sheet.Options
	// Kind is one of Kinds, or empty.
	Kind string
	// Dates is "dmy", "mdy" or empty.
	Dates string
}

// Content is what a file says.
type Content struct {
	Payloads []events.Payload
	// Notes tell what was assumed or left out.
	Notes []string

	order  sheet.DateOrder
	values int
}

// Read reads all of a CSV file or workbook, or returns the first error.
func Read(name string, data []byte, options Options) (*Content, error) {
	content, err := readAs(name, data, options, sheet.DateOrder{MonthFirst: options.Dates == "mdy", Proven: options.Dates != ""})
	if content.order.Refuted {
		content, err = readAs(name, data, options, sheet.DateOrder{MonthFirst: true, Proven: true})
	}
	switch {
	case err != nil:
		return nil, err
	case content.order.Doubt != nil && !content.order.Proven:
		return nil, content.order.Doubt
	case len(content.Payloads) == 0:
		return nil, fmt.Errorf("%s has no rows under a header that Backhaul knows", name)
	}
	return content, nil
}

func readAs(name string, data []byte, options Options, order sheet.DateOrder) (*Content, error) {
	content := &Content{order: order}
	// Shared by a workbook's tabs, so that two of them cannot contradict each other.
	stated := map[statement]int{}
	err := sheet.EachTable(name, data, options.Options, func(t *sheet.Table) {
		r := &rows{Table: t, content: content, stated: stated, dates: map[string]events.Date{}}
		var found bool
		if r.layout, found = findLayout(t, cmp.Or(t.Tab, filepath.Base(name)), options.Kind); !found {
			r.note("skipped, as it has no header that Backhaul knows")
			return
		}
		if ignored := r.ignoredTitles(t.Header); ignored != nil {
			r.note("ignored the column %s", strings.Join(ignored[:min(len(ignored), 20)], ", "))
		}
		r.kind.read(r)
		if t.Guessed != "" {
			r.note("not UTF-8, so read as Windows-1252; if %s looks wrong, pass --encoding", sheet.Quote(t.Guessed))
		}
	})
	return content, err
}

// statement is something that a file may say only once.
type statement struct {
	kind          *kind
	first, second string
	date          events.Date
}

// rows reads one table by the names of its columns.
type rows struct {
	*sheet.Table
	layout
	content *Content
	stated  map[statement]int
	// dates remembers the few spellings that all rows repeat.
	dates      map[string]events.Date
	skippedSum bool
}

func (r *rows) note(format string, args ...any) {
	r.content.Notes = append(r.content.Notes, r.Name+": "+fmt.Sprintf(format, args...))
}

// next skips the sums under a table, and its header where pasted tables repeat it.
func (r *rows) next() bool {
	for r.Next() {
		first := 0
		for r.Text(first) == "" && first < r.Width() {
			first++
		}
		label := strings.ToLower(r.Text(first))
		switch {
		case first >= len(r.Header):
		case r.repeatsHeader():
		case (label == "total" || label == "grand total") && r.Text(first+1) == "":
			if !r.skippedSum {
				r.note("skipped the sums, first in row %d", r.Row)
			}
			r.skippedSum = true
		default:
			return true
		}
	}
	return false
}

func (r *rows) repeatsHeader() bool {
	for column, title := range r.Header {
		if r.Text(column) != title {
			return false
		}
	}
	return true
}

func (r *rows) text(name string) string { return r.Text(r.columns[name]) }

func (r *rows) code(name string) string { return r.codeAt(r.columns[name]) }

func (r *rows) codeAt(column int) string {
	code := r.Text(column)
	if code == "" {
		r.Fail(column, "the cell is empty, but needs a code")
	}
	return code
}

// blank reports whether an optional cell is empty.
func (r *rows) blank(name string) bool {
	column, known := r.columns[name]
	return !known || r.Text(column) == ""
}

func (r *rows) whole(name string) int64 { return r.Whole(r.columns[name], events.MaxQuantity) }

func (r *rows) wholeOrZero(name string) int64 {
	if r.blank(name) {
		return 0
	}
	return r.whole(name)
}

func (r *rows) dateAt(column int) events.Date {
	text := r.Text(column)
	if r.dates[text] == 0 {
		r.dates[text] = r.Date(column, &r.content.order)
	}
	return r.dates[text]
}

func (r *rows) dateOrZero(name string) events.Date {
	if r.blank(name) {
		return 0
	}
	return r.dateAt(r.columns[name])
}

// once refuses a second value for the same thing: nothing tells whether to add or to replace.
func (r *rows) once(first, second string, date events.Date) {
	key := statement{r.kind, first, second, date}
	if row, twice := r.stated[key]; twice {
		about := slices.DeleteFunc([]string{r.kind.name, first, second, date.String()}, func(s string) bool { return s == "" })
		r.Fail(-1, "%q is in row %d too: keep one row, or add them up", strings.Join(about, " "), row)
	}
	r.stated[key] = r.Row
	if r.content.values++; r.content.values > maxValues {
		r.Fail(-1, "the file has more than 2 million values: split it")
	}
}

// add validates a payload that stems from a row, and names the column of a field at fault.
func (r *rows) add(row int, payload events.Payload) {
	if r.Err() != nil {
		return
	}
	current := r.Row
	r.Row = row
	if fault, failed := errors.AsType[*events.FieldError](events.Validate(payload)); failed {
		field, _, _ := strings.Cut(strings.TrimPrefix(fault.Field, "data."), "[")
		if column, known := r.columns[field]; known {
			r.Fail(column, "the value %s", fault.Problem)
		}
		r.Fail(-1, "%s %s", field, fault.Problem)
	}
	if r.content.Payloads = append(r.content.Payloads, payload); len(r.content.Payloads) > maxPayloads {
		r.Fail(-1, "the file gives more than 250,000 events: split it")
	}
	r.Row = current
}
