package library

import (
	"errors"
	"io/fs"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// These files and columns are optional, and no part of the paper's format.
const (
	vehiclesFile = "vehicles.csv"
	stackingFile = "stacking.csv"
	fleetFile    = "fleet.csv"
	docksFile    = "docks.csv"
	closedFile   = "closed_days.csv"
	bansFile     = "bans.csv"

	waitsColumn    = "wait_for_closed"
	co2PriceColumn = "co2_price"
	weightColumn   = "weight"
	capacityColumn = "capacity"
	holdingColumn  = "holding_cost"
)

// row reads the optional columns of a table's current row.
type row struct{ *sheet.Table }

// given returns a column that the table has and the row fills, or -1.
func (r row) given(name string) int {
	if column := sheet.Position(r.Header, name); r.Text(column) != "" {
		return column
	}
	return -1
}

func (r row) decimal(name string, fallback events.Decimal) events.Decimal {
	if column := r.given(name); column >= 0 {
		return r.Decimal(column, "", planner.MaxQuantity)
	}
	return fallback
}

func (r row) whole(name string, highest, fallback int64) int64 {
	if column := r.given(name); column >= 0 {
		return r.Whole(column, "", highest)
	}
	return fallback
}

func (r row) yes(name string) bool {
	column := r.given(name)
	answer := strings.ToLower(r.Text(column))
	if !slices.Contains([]string{"", "no", "false", "0", "yes", "true", "1"}, answer) {
		r.Fail(column, "%s is not yes or no", sheet.Quote(r.Text(column)))
	}
	return slices.Contains([]string{"yes", "true", "1"}, answer)
}

// expectNumbers lets the optional columns that the table has show its decimal mark, beside some others.
func expectNumbers(t *sheet.Table, columns []int, optional ...string) {
	for _, name := range optional {
		if column := sheet.Position(t.Header, name); column >= 0 {
			columns = append(slices.Clip(columns), column)
		}
	}
	t.ExpectNumbers(columns...)
}

// optionalFile is one of the files above. Its other columns are refused, since a misspelt one would lift a limit.
type optionalFile struct {
	name             string
	needed, optional []string
}

var (
	vehicleNumbers = []string{"length", "payload", "truck_cost", "stop_cost", "km_cost", "wait_cost", "co2_per_km", "max_stops", "max_days"}

	vehiclesTable = optionalFile{vehiclesFile, []string{"code", "length"}, slices.Concat(vehicleNumbers[1:], []string{"returns", "name"})}
	stackingTable = optionalFile{stackingFile, []string{"vehicle", "commodity", "length"}, nil}
	fleetTable    = optionalFile{fleetFile, []string{"depot", "vehicle", "trucks"}, []string{"day"}}
	docksTable    = optionalFile{docksFile, []string{"site"}, []string{"vehicles", "max_trucks", "day"}}
	closedTable   = optionalFile{closedFile, []string{"day"}, []string{"site"}}
	bansTable     = optionalFile{bansFile, []string{"day"}, nil}
)

func (f optionalFile) columns() []string { return slices.Concat(f.needed, f.optional) }

// eachRow visits the rows of a file, if the folder has it.
func (r *reader) eachRow(file optionalFile, visit func(row)) error {
	if _, err := fs.Stat(r.folder, file.name); errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return r.table(file.name, func(t *sheet.Table) {
		t.Columns(file.needed...)
		for column, title := range t.Header {
			if title != "" && sheet.Position(file.columns(), title) < 0 {
				t.Fail(column, "the column is unknown; known are %s", strings.Join(file.columns(), ", "))
			}
		}
		expectNumbers(t, nil, vehicleNumbers...)
		for t.Next() {
			t.CheckWidth()
			visit(row{t})
		}
	})
}
