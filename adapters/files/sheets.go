package files

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/backhaul/backhaul/adapters/files/internal/intake"
	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// SheetOptions settle what a spreadsheet leaves open. Messages call them by their flags' names.
type SheetOptions struct {
	// Kind is one of SheetKinds. Empty means that titles and names tell.
	Kind string
	// Dates is "dmy" or "mdy".
	Dates string
	// Decimal is "point" or "comma".
	Decimal string
	// Encoding is the code page of a CSV file that is not Unicode. Empty means Windows-1252.
	Encoding string
	// Time is when the statements were made, usually now. It is required.
	Time time.Time
}

// Sheet is what a spreadsheet says.
type Sheet struct {
	Events []events.Event
	// Notes tell the user what was assumed or left out.
	Notes []string
	// Places names, for each event, the table and the first row that it stems from.
	Places []string
	// Changes compares the values that were read with those in force, for each kind of table.
	Changes []TableChanges
	// UnknownCodes lists the first fifty.
	UnknownCodes []UnknownCode
}

// SheetKinds lists the kinds of table, master data first.
func SheetKinds() []string { return intake.Kinds() }

// IsSheet reports whether a file is a workbook or a table, rather than JSON events.
func IsSheet(name string, data []byte) bool {
	if sheet.IsWorkbook(data) {
		return true
	}
	switch strings.ToLower(filepath.Ext(name)) {
	case ".csv", ".tsv":
		return true
	case ".json", ".jsonl", ".ndjson":
		return false
	}
	_, head, err := sheet.Decode(bytes.NewReader(data), "")
	head = bytes.TrimSpace(head)
	return err == nil && len(head) > 0 && head[0] != '{' && head[0] != '['
}

// ReadSheet is ImportSheet with no choices, and with nothing in force.
func ReadSheet(name string, data []byte, options SheetOptions) (Sheet, error) {
	return ImportSheet(name, data, options, SheetChoices{}, InForce{})
}

// Validate reports an option that has none of its allowed values.
func (o SheetOptions) Validate() error {
	_, _, err := sheet.Decode(strings.NewReader(""), o.Encoding)
	return errors.Join(err, oneOf("--kind", o.Kind, SheetKinds()...), oneOf("--dates", o.Dates, "dmy", "mdy"),
		oneOf("--decimal", o.Decimal, "point", "comma"))
}

func oneOf(what, value string, allowed ...string) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return fmt.Errorf("%s is %q: choose from %s", what, value, strings.Join(allowed, ", "))
}

// WriteTemplate writes a table of a kind as "csv" or "xlsx", with example rows dated from start on.
// The kind "all" gives a workbook with every table: a small network, ready to plan. Its tables on vehicle
// types are empty, and the kind "full" fills those in too.
func WriteTemplate(target io.Writer, kind, format string, start events.Date) error {
	kinds, rowsOf := []string{kind}, intake.Template
	switch {
	case format != "csv" && format != "xlsx":
		return fmt.Errorf("a template is csv or xlsx, not %q", format)
	case (kind == "all" || kind == "full") && format == "csv":
		return errors.New("a CSV file holds one table: name its kind, or ask for xlsx")
	case kind == "all":
		kinds, rowsOf = SheetKinds(), intake.PlainTemplate
	case kind == "full":
		kinds, rowsOf = SheetKinds(), intake.FullTemplate
	case !slices.Contains(SheetKinds(), kind):
		return fmt.Errorf("unknown table %q: choose from all, full, %s", kind, strings.Join(SheetKinds(), ", "))
	case format == "csv":
		return sheet.WriteCSV(target, intake.Template(kind, start))
	}
	var tabs []sheet.Tab
	for _, name := range kinds {
		tab := sheet.Tab{Name: name, Blocks: []sheet.Block{{Rows: rowsOf(name, start)}}, TextColumns: 2}
		if name == "tariff" || name == "bans" {
			tab.TextColumns = 0
		}
		tabs = append(tabs, tab)
	}
	return sheet.WriteWorkbook(target, tabs)
}
