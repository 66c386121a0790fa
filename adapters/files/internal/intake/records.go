package intake

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// records collects a table in which each row is one event. A row's cells replace those fields of the
// event in force, and the other fields stay.
type records struct {
	*section
	inForce map[string]fields
	stated  map[string]sheet.Place
	// erased are the values in force that empty cells remove.
	erased firstAndCount
}

// fields is the data of an event, by the names that it has in JSON. Values are text where a cell gave them.
type fields map[string]any

func newRecords(s *section) collector {
	c := &records{section: s, inForce: map[string]fields{}, stated: map[string]sheet.Place{}}
	for _, payload := range s.inForce[s.kind.eventType] {
		known := fieldsOf(payload)
		c.inForce[c.identify(known)] = known
	}
	return c
}

func fieldsOf(payload events.Payload) (found fields) {
	encoded, _ := json.Marshal(payload) // A valid payload always has a JSON form.
	decoder := json.NewDecoder(strings.NewReader(string(encoded)))
	decoder.UseNumber()
	_ = decoder.Decode(&found)
	return found
}

func (f fields) text(name string) string {
	switch value := f[name].(type) {
	case nil:
		return ""
	case []any:
		texts := make([]string, len(value))
		for i := range value {
			texts[i] = fmt.Sprint(value[i])
		}
		return strings.Join(texts, ", ")
	default:
		return fmt.Sprint(value)
	}
}

// payload has the events package read and validate the fields, as it does for any producer.
func (f fields) payload(eventType string) (events.Payload, error) {
	raw, err := json.Marshal(map[string]any{
		"specversion": "1.0", "id": "row", "source": "sheet", "time": "2000-01-01T00:00:00Z", "type": eventType, "data": f,
	})
	if err != nil {
		return nil, err
	}
	event, err := events.Decode(raw)
	return event.Data, err
}

func fieldName(fault *events.FieldError) string {
	name, _, _ := strings.Cut(strings.TrimPrefix(fault.Field, "data."), "[")
	return name
}

// identify joins the key fields with a character that no code has.
func (c *records) identify(f fields) string {
	var codes []string
	for _, column := range c.kind.columns {
		switch text := f.text(column.name); {
		case column.measure == weekday && text != "":
			codes = append(codes, fullWeekday(text))
		case column.role == key || column.narrows && text != "":
			codes = append(codes, text)
		}
	}
	return strings.Join(codes, "\t")
}

func (c *records) read(r *rows) {
	for r.next() && c.count(1) {
		given := c.readRow(r)
		id, place := c.identify(given), r.Place(-1)
		before, exists := c.inForce[id]
		subject := strings.ReplaceAll(id, "\t", " ")
		if earlier, twice := c.stated[id]; twice && !r.RowFailed() {
			r.Fail(-1, "%q is in %s too: keep one of the rows", strings.TrimSpace(c.kind.name+" "+subject), rowName(earlier, place))
		}
		c.stated[id] = place
		if !exists && len(r.missing) > 0 && !r.RowFailed() {
			r.Fail(-1, "%q is new, so the table needs the column %s too%s", strings.TrimSpace(c.kind.name+" "+subject), strings.Join(r.missing, ", "), c.suggestion(r))
		}
		after := maps.Collect(maps.All(before))
		maps.Copy(after, given)
		maps.DeleteFunc(after, func(_ string, value any) bool { return value == "" })
		c.checkPartners(r, given, after)
		if payload := c.validate(r, after); payload != nil {
			c.add(place, payload)
			c.compare(place, subject, before, given)
		}
	}
}

// readRow gives the empty text for a field that the row clears.
func (c *records) readRow(r *rows) fields {
	given := fields{}
	for _, column := range c.kind.columns {
		switch cell := r.cell(column.name); {
		case !r.has(column.name):
		case column.measure.list != nil && !cell.isBlank():
			given[column.name] = column.measure.list(cell)
		case column.role >= required || !cell.isBlank():
			given[column.name] = cell.read()
		case !column.emptyKeeps:
			given[column.name] = ""
		}
	}
	return given
}

// suggestion names the known code that a row may have meant.
func (c *records) suggestion(r *rows) string {
	for _, name := range c.kind.names(key) {
		cell, noun := r.cell(name), siteCode
		switch cell.measure {
		case knownCommodity, newCommodity:
			noun = commodityCode
		case knownVehicle, newVehicle:
			noun = vehicleCode
		}
		if nearest := c.codes[noun].nearestInForce(cell.text()); nearest != "" {
			return "; " + didYouMean(cell.text(), nearest)
		}
	}
	return ""
}

func (c *records) checkPartners(r *rows, given, after fields) {
	for _, column := range c.kind.columns {
		_, hasPartner := after[column.partner]
		switch {
		case column.partner == "" || given.text(column.name) == "" || hasPartner:
		case r.has(column.partner):
			r.cell(column.partner).fail("the cell is empty, but needs a number")
		default:
			r.cell(column.name).fail("this needs the column %s too", column.partner)
		}
	}
}

// validate returns nil if the row has a fault.
func (c *records) validate(r *rows, after fields) events.Payload {
	if r.RowFailed() {
		return nil
	}
	payload, err := after.payload(c.kind.eventType)
	fault, inField := errors.AsType[*events.FieldError](err)
	switch {
	case inField && r.has(fieldName(fault)):
		r.cell(fieldName(fault)).fail("the value %s", fault.Problem)
	case err != nil:
		r.Fail(-1, "%v", err)
	}
	return payload
}

func (c *records) compare(place sheet.Place, subject string, before, given fields) {
	for _, column := range c.kind.columns {
		// An event leaves out a field that is zero.
		isZero := func(text string) bool { return text == "" || text == "0" && !column.zeroCounts || text == "false" }
		if _, stated := given[column.name]; !stated || column.role == key || column.narrows {
			continue
		}
		change := Change{Row: place.Row, Subject: subject, Field: column.name, Before: before.text(column.name), After: given.text(column.name)}
		switch {
		case change.After == "" && isZero(change.Before):
			continue
		case before == nil:
			change.Status = New
		case change.After == "":
			change.Status = Removed
			c.erased.add(place, "the %s %s of %s", column.name, sheet.Quote(change.Before), cmp.Or(subject, "the "+c.kind.name))
		case change.Before == change.After || isZero(change.Before) && isZero(change.After):
			change.Status, change.Before = Unchanged, change.After
		default:
			change.Status = Changed
		}
		c.changes.add(change.Status, sizeOf(change, column.measure), func() Change { return change })
	}
}

// sizeOf ranks a change of anything but a number above all changes of numbers.
func sizeOf(change Change, m *measure) float64 {
	isNumber := m.unit != nil || slices.Contains([]*measure{latitude, longitude}, m)
	if !isNumber && change.Status != New {
		return largestChange
	}
	if !isNumber {
		return 0
	}
	before, _ := strconv.ParseFloat(change.Before, 64) // 0 if there is none
	after, _ := strconv.ParseFloat(change.After, 64)
	return after - before
}

func (c *records) finish() {
	if c.erased.count > 0 {
		c.note(c.erased.place, "an empty cell removes %s; leave a column out to keep its values", c.erased)
	}
}

// firstAndCount describes the first of several things, for a note.
type firstAndCount struct {
	place sheet.Place
	first string
	count int
}

func (f *firstAndCount) add(place sheet.Place, format string, args ...any) {
	if f.count++; f.count == 1 {
		f.place, f.first = place, fmt.Sprintf(format, args...)
	}
}

func (f firstAndCount) String() string {
	if f.count == 1 {
		return f.first
	}
	return fmt.Sprintf("%s (and %d more)", f.first, f.count-1)
}
