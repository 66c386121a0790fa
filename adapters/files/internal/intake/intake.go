// Package intake turns planners' spreadsheets into event payloads.
//
// kinds.go defines the tables. For each table of a file, findLayout finds its header and kind, and the
// kind's collector reads its rows. When all are read, the collectors finish in the order of the kinds,
// so that a forecast sees the calendar of the same workbook.
package intake

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/backhaul/backhaul/adapters/files/internal/period"
	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

const (
	// maxValues holds 60 days of 30,000 pairs of site and commodity, or the lanes of 1,400 sites.
	maxValues = 2_000_000
	// maxStatements keeps a file's events to a few hundred megabytes.
	maxStatements = 250_000
)

// Options settle what a file leaves open, and how its rows count. Most are the flags of the same names.
type Options struct {
	sheet.Options
	// Kind is one of Kinds, or empty.
	Kind string
	// Dates is "dmy", "mdy" or empty.
	Dates  string
	Period period.Unit
	// Columns is what ParseColumns returns.
	Columns          []Renaming
	Sum, Add, Strict bool
	// Replace is ReplaceSites, ReplaceAll or empty.
	Replace string
	Today   events.Date
	// HorizonDays is zero where there is no daemon to compare the file with.
	HorizonDays int
	// InForce holds the statements that count now.
	InForce []events.Payload
}

// Statement is the data of one event, with the first row that it stems from.
type Statement struct {
	Payload events.Payload
	Place   sheet.Place
}

// Content is what a file says.
type Content struct {
	Statements []Statement
	// Notes tell what was assumed, left out or removed.
	Notes        []string
	Changes      []TableChanges
	UnknownCodes []UnknownCode
}

// Read reads all of a CSV file or workbook, or returns its errors, one on each line.
func Read(name string, data []byte, options Options) (*Content, error) {
	u := newUpload(name, options, sheet.DateOrder{MonthFirst: options.Dates == "mdy", Proven: options.Dates != ""})
	err := u.read(data)
	if u.order.Refuted {
		u = newUpload(name, options, sheet.DateOrder{MonthFirst: true, Proven: true})
		err = u.read(data)
	}
	if err != nil {
		return nil, err
	}
	return u.finish()
}

// upload is one reading of a file.
type upload struct {
	Options
	name   string
	faults *sheet.Faults
	order  sheet.DateOrder
	// inForce holds Options.InForce by event type.
	inForce map[string][]events.Payload
	// sections are in the order of their first tables.
	sections []*section
	codes    codeBook
	units    map[*measure]statedUnit
	// renamed marks the entries of Options.Columns that some header has had.
	renamed                    []bool
	notes                      []string
	valueCount, statementCount int
	staleFormulas              bool
}

// section is all that a file says in tables of one kind.
type section struct {
	*upload
	kind       *kind
	collector  collector
	statements []Statement
	changes    changeList
}

// collector gathers the rows of one kind.
type collector interface {
	read(*rows)
	// finish adds the section's remaining statements, once every table has been read.
	finish()
}

func newUpload(name string, options Options, order sheet.DateOrder) *upload {
	u := &upload{
		Options: options, name: name, faults: &sheet.Faults{}, order: order, inForce: map[string][]events.Payload{},
		codes: newCodeBook(options.InForce), units: map[*measure]statedUnit{}, renamed: make([]bool, len(options.Columns)),
	}
	for _, payload := range options.InForce {
		u.inForce[payload.EventType()] = append(u.inForce[payload.EventType()], payload)
	}
	return u
}

func (u *upload) read(data []byte) error {
	file, err := sheet.Open(u.name, data, u.Options.Options, u.faults)
	if err != nil {
		return err
	}
	u.staleFormulas = file.StaleFormulas
	for _, tab := range file.HiddenTabs {
		u.note(sheet.Place{Table: u.name}, "skipped the hidden tab %s", sheet.Quote(tab))
	}
	heads := make([][]headRow, len(file.Tables))
	filled := 0
	for i, t := range file.Tables {
		if heads[i] = readHead(t); len(heads[i]) > 0 {
			filled++
		}
	}
	for i, t := range file.Tables {
		search := headerSearch{upload: u, table: t, head: heads[i], name: cmp.Or(t.Tab, filepath.Base(u.name)), alone: filled <= 1}
		if r := search.run(); r != nil {
			u.sectionOf(r.kind).collector.read(r)
			r.finish()
		}
	}
	return nil
}

func (u *upload) sectionOf(k *kind) *section {
	if i := slices.IndexFunc(u.sections, func(s *section) bool { return s.kind == k }); i >= 0 {
		return u.sections[i]
	}
	s := &section{upload: u, kind: k}
	s.collector = k.collect(s)
	u.sections = append(u.sections, s)
	return s
}

func (u *upload) finish() (*Content, error) {
	u.order.Check(u.faults)
	for i := range kinds {
		for _, s := range u.sections {
			if s.kind == &kinds[i] {
				s.collector.finish()
			}
		}
	}
	u.checkCurrency()
	content := &Content{UnknownCodes: u.reviewCodes()}
	u.noteIdleFlags()
	if err := u.faults.Err(); err != nil {
		return nil, err
	}
	for _, s := range u.sections {
		content.Statements = append(content.Statements, s.statements...)
		if len(s.statements) > 0 {
			content.Changes = append(content.Changes, s.changes.result(s.kind.name))
		}
	}
	if len(content.Statements) == 0 {
		return nil, fmt.Errorf("%s has no rows under a header that Backhaul knows", u.name)
	}
	content.Notes = u.notes
	return content, nil
}

// noteIdleFlags tells the user of a flag that could not do what it was passed for.
func (u *upload) noteIdleFlags() {
	file := sheet.Place{Table: u.name}
	has := func(eventTypes ...string) bool {
		return slices.ContainsFunc(u.sections, func(s *section) bool { return slices.Contains(eventTypes, s.kind.eventType) })
	}
	if u.Replace != "" && !has(events.TypeDemand, events.TypeRelease) {
		u.note(file, "--replace changed nothing more, as it is for tables of demand and release")
	}
	if u.Add && !has(events.TypeCalendar, events.TypeBans) {
		u.note(file, "--add had no effect, as it is for calendars and bans")
	}
	for i, renaming := range u.Columns {
		if !u.renamed[i] {
			u.note(file, "--column had no effect for %s, as no table has that title", sheet.Quote(renaming.theirs))
		}
	}
}

func (u *upload) note(place sheet.Place, format string, args ...any) {
	u.notes = append(u.notes, fmt.Sprintf("%s: %s", place, fmt.Sprintf(format, args...)))
}

// current returns the statements of a type in force, followed by the file's own.
func current[T events.Payload](u *upload) (found []T) {
	var zero T
	payloads := slices.Clone(u.inForce[zero.EventType()])
	for _, s := range u.sections {
		for i := 0; s.kind.eventType == zero.EventType() && i < len(s.statements); i++ {
			payloads = append(payloads, s.statements[i].Payload)
		}
	}
	for _, payload := range payloads {
		if statement, ok := payload.(T); ok {
			found = append(found, statement)
		}
	}
	return found
}

// count reports whether the file has room for so many more values.
func (u *upload) count(values int) bool {
	if u.valueCount += values; u.valueCount > maxValues {
		u.faults.Stop(sheet.Place{Table: u.name}, "the file has more than 2 million values: split it")
	}
	return !u.faults.Full()
}

// add validates a payload and keeps it.
func (s *section) add(place sheet.Place, payload events.Payload) {
	if fault, failed := errors.AsType[*events.FieldError](events.Validate(payload)); failed {
		s.faults.Add(place, "%s %s", fieldName(fault), fault.Problem)
	}
	if s.statementCount++; s.statementCount > maxStatements {
		s.faults.Stop(sheet.Place{Table: s.name}, "the file gives more than 250,000 events: split it")
		return
	}
	s.statements = append(s.statements, Statement{payload, place})
}

// groups gathers rows into one value for each key, in the order of their first rows.
type groups[K comparable, V any] struct {
	byKey map[K]*group[K, V]
	list  []*group[K, V]
}

type group[K comparable, V any] struct {
	key   K
	place sheet.Place
	value V
}

func (g *groups[K, V]) of(key K, place sheet.Place) *V {
	if g.byKey == nil {
		g.byKey = map[K]*group[K, V]{}
	}
	if g.byKey[key] == nil {
		g.byKey[key] = &group[K, V]{key: key, place: place}
		g.list = append(g.list, g.byKey[key])
	}
	return &g.byKey[key].value
}
