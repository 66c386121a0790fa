package sheet

import (
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"
)

// maxFaults is how many errors are reported before reading stops.
const maxFaults = 50

// Place is a table, a row or a cell.
type Place struct {
	// Table names the file, and the tab if there is one.
	Table string
	// Row counts from 1. It is 0 for the whole table.
	Row int
	// Column counts from 1. It is 0 for the whole row.
	Column int
	Title  string
}

func (p Place) String() string {
	text := p.Table
	if p.Row > 0 {
		text += fmt.Sprintf(", row %d", p.Row)
	}
	if p.Column > 0 {
		text += ", column " + columnLetters(p.Column-1)
	}
	if p.Title != "" {
		text += " " + Quote(p.Title)
	}
	return text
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

// Faults collects the errors of a file, so that its author can mend them all at once.
type Faults struct {
	places  []Place
	errors  []error
	stopped bool
}

// Add records an error, unless its cell or row has one already.
func (f *Faults) Add(place Place, format string, args ...any) {
	if f.Full() || place.Row > 0 && slices.Contains(f.places, place) {
		return
	}
	f.places = append(f.places, place)
	f.errors = append(f.errors, fmt.Errorf("%s: %s", place, fmt.Sprintf(format, args...)))
}

// Stop records an error after which nothing more is read.
func (f *Faults) Stop(place Place, format string, args ...any) {
	f.Add(place, format, args...)
	f.stopped = true
}

// Full reports whether there is no point in reading on.
func (f *Faults) Full() bool { return f.stopped || len(f.errors) >= maxFaults }

// Err returns the errors, one on each line, or nil if there are none.
func (f *Faults) Err() error {
	if len(f.errors) >= maxFaults {
		return errors.Join(append(f.errors, fmt.Errorf("reading stopped after %d errors", maxFaults))...)
	}
	return errors.Join(f.errors...)
}
