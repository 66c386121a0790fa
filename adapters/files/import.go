package files

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/backhaul/backhaul/adapters/files/internal/intake"
	"github.com/backhaul/backhaul/adapters/files/internal/period"
	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

const (
	maxSheetBytes = 64 << 20
	sheetSource   = "backhaul/spreadsheet"
)

// SheetChoices say how the rows of a spreadsheet count. Messages call them by their flags' names.
type SheetChoices struct {
	// Columns maps the file's titles to Backhaul's, each as THEIRS=OURS. An empty OURS leaves a column out.
	Columns []string
	// Period is "day", "week" or "month": what a date stands for. Empty means that the dates tell.
	Period string
	// Sum adds up the rows for the same thing and day.
	Sum bool
	// Replace sets to 0 the demand or release in the file's period that the file does not repeat. It is
	// "sites" for the sites that the file names, "all" for every site, or empty.
	Replace string
	// Add keeps the closed days in force, which a calendar otherwise replaces.
	Add bool
	// Strict makes an unknown code an error.
	Strict bool
}

// Validate reports a choice that has none of its allowed values.
func (c SheetChoices) Validate() error {
	_, err := intake.ParseColumns(c.Columns)
	return errors.Join(err, oneOf("--period", c.Period, string(period.Day), string(period.Week), string(period.Month)),
		oneOf("--replace", c.Replace, intake.ReplaceSites, intake.ReplaceAll))
}

// InForce is what a daemon knows. With the zero value, codes and dates are not checked, and every row is new.
type InForce struct {
	// Today and HorizonDays are the days that a plan made now would cover.
	Today       events.Date
	HorizonDays int
	// Statements holds the newest statement on everything, with no two about the same thing.
	Statements []events.Payload
}

type (
	// TableChanges compares the values in a file's tables of one kind with those in force.
	TableChanges = intake.TableChanges
	// Change is one value as it was read, beside the one in force.
	Change = intake.Change
	// UnknownCode is a site, a commodity or a vehicle type that a file speaks of, and that nothing defines.
	UnknownCode = intake.UnknownCode
)

// ImportSheet turns a CSV file or an xlsx workbook into valid events: all of it, or none and an error
// with a line for each fault. A column that the file lacks keeps its value in force. The same file and
// Time give the same ids.
func ImportSheet(name string, data []byte, options SheetOptions, choices SheetChoices, inForce InForce) (Sheet, error) {
	if err := errors.Join(options.Validate(), choices.Validate()); err != nil {
		return Sheet{}, err
	}
	if options.Time.IsZero() {
		return Sheet{}, errors.New("a spreadsheet's events need a time")
	}
	if len(data) > maxSheetBytes {
		return Sheet{}, fmt.Errorf("%s is larger than 64 MB: split it", name)
	}
	columns, _ := intake.ParseColumns(choices.Columns) // Validate has passed them.
	content, err := intake.Read(name, data, intake.Options{
		Options: sheet.Options{Encoding: options.Encoding, Decimal: options.Decimal}, Kind: options.Kind, Dates: options.Dates,
		Columns: columns, Period: period.Unit(choices.Period), Sum: choices.Sum, Replace: choices.Replace, Add: choices.Add, Strict: choices.Strict,
		Today: cmp.Or(inForce.Today, events.DateOf(options.Time)), HorizonDays: inForce.HorizonDays, InForce: inForce.Statements,
	})
	if err != nil {
		return Sheet{}, err
	}
	batch := sha256.Sum256(fmt.Append(nil, sha256.Sum256(data), name, options.Kind, options.Time.UnixNano()))
	result := Sheet{Notes: content.Notes, Changes: content.Changes, UnknownCodes: content.UnknownCodes}
	for i, statement := range content.Statements {
		result.Events = append(result.Events, events.New(sheetSource, fmt.Sprintf("%x-%06d", batch[:8], i+1), options.Time, statement.Payload))
		result.Places = append(result.Places, statement.Place.String())
	}
	return result, nil
}
