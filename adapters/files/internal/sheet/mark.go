package sheet

import (
	"regexp"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/xlsx"
)

// eitherMark matches 1.234 and 12,000, in which the mark may be decimal or group thousands.
var eitherMark = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)

// numberStyle is what is known of how a table writes its numbers.
type numberStyle struct {
	columns   []int
	headerRow int
	searched  bool
	// mark is the decimal mark, or 0 if the numbers do not tell.
	mark byte
	// doubted says that the table has been failed for want of a mark.
	doubted bool
}

// ExpectNumbers names, while the cursor is on the header, the columns that will be read as numbers.
// Only they can show the decimal mark: another column may have come from anywhere.
func (t *Table) ExpectNumbers(columns ...int) {
	t.numbers.columns, t.numbers.headerRow = append(t.numbers.columns, columns...), t.Row
}

// settleMark returns the decimal mark for a number that fits either, or fails and returns 0.
func (t *Table) settleMark(column int, text string) byte {
	written := text[len(text)-4]
	switch {
	case t.options.Decimal == "point", t.options.FixedFormat && t.Separator == ',' && written == '.':
		return '.'
	case t.options.Decimal == "comma":
		return ','
	case !t.numbers.searched:
		t.numbers.mark, t.numbers.searched = t.markInUse(), true
	}
	if t.numbers.mark != 0 {
		return t.numbers.mark
	}
	remedy := "name the decimal mark with --decimal point or --decimal comma"
	if t.options.FixedFormat {
		remedy = "save the file without thousands separators"
	}
	// One answer settles all such numbers, so the user is asked once.
	if !t.numbers.doubted {
		t.Fail(column, "%s is ambiguous, as %q may mark decimals or thousands: %s", Quote(text), written, remedy)
	}
	t.numbers.doubted, t.rowFailed = true, true
	return 0
}

// markInUse reads the whole table, and returns the decimal mark that its unambiguous numbers agree on, or 0.
func (t *Table) markInUse() byte {
	var point, comma bool
	for ahead := t.FromTop(); ahead.Next(); {
		for _, column := range t.numbers.columns {
			text, _ := splitUnit(ahead.Text(column))
			// A stored number says nothing about those that were typed as text.
			if ahead.Row <= t.numbers.headerRow || ahead.Has(column, xlsx.Stored) || !strings.ContainsAny(text, ".,") {
				continue
			}
			_, withPoint := parseNumber(text, '.')
			_, withComma := parseNumber(text, ',')
			point, comma = point || withPoint && !withComma, comma || withComma && !withPoint
		}
	}
	switch {
	case point == comma:
		return 0
	case point:
		return '.'
	}
	return ','
}
