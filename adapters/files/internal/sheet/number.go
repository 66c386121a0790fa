package sheet

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"

	"github.com/backhaul/backhaul/adapters/files/internal/xlsx"
	"github.com/backhaul/backhaul/events"
)

// Digits reads a short run of digits, which is what nearly all cells hold.
func Digits[T string | []byte](text T) (int64, bool) {
	if len(text) == 0 || len(text) > 15 {
		return 0, false
	}
	var value int64
	for i := range len(text) {
		digit := text[i] - '0'
		if digit > 9 {
			return 0, false
		}
		value = 10*value + int64(digit)
	}
	return value, true
}

// shortNumber is the fast path for up to two decimals, which cannot be a group of thousands.
func shortNumber(text string) (float64, bool) {
	if value, ok := Digits(text); ok {
		return float64(value), true
	}
	whole, fraction, _ := strings.Cut(text, ".")
	units, unitsOK := Digits(whole)
	parts, partsOK := Digits(fraction)
	if !unitsOK || !partsOK || len(whole) > 12 || len(fraction) > 2 {
		return 0, false
	}
	scale := math.Pow10(len(fraction))
	return (float64(units)*scale + float64(parts)) / scale, true
}

// Unit returns what a cell has before or after its number, such as "€" or "km".
func (t *Table) Unit(column int) string {
	_, unit := splitUnit(t.Text(column))
	return unit
}

func splitUnit(text string) (number, unit string) {
	ofUnit := func(r rune) bool { return unicode.IsLetter(r) || unicode.Is(unicode.Sc, r) || r == '%' }
	if rest := strings.TrimRightFunc(text, ofUnit); rest != text && rest != "" {
		return trim(rest), text[len(rest):]
	}
	if rest := strings.TrimLeftFunc(text, ofUnit); rest != text && rest != "" {
		return trim(rest), text[:len(text)-len(rest)]
	}
	return text, ""
}

// Number returns a cell as a number from 0 to highest. If the caller has accepted the cell's Unit, it
// passes that, and otherwise the empty string.
func (t *Table) Number(column int, unit string, highest float64) float64 {
	if column >= 0 && column < len(t.cells) {
		if value, ok := shortNumber(t.cells[column]); ok && value <= highest {
			return value
		}
	}
	text := t.Text(column)
	if unit != "" {
		text, _ = splitUnit(text)
	}
	mark := byte(0)
	switch {
	case t.Has(column, xlsx.Stored):
		mark = '.'
	case len(text) > 4 && eitherMark.MatchString(text):
		if mark = t.settleMark(column, text); mark == 0 {
			return 0
		}
	}
	return t.within(column, text, mark, 0, highest)
}

// Whole is Number for a whole number.
func (t *Table) Whole(column int, unit string, highest int64) int64 {
	value := t.Number(column, unit, float64(highest))
	// A spreadsheet's sums carry rounding noise.
	if math.Abs(value-math.Round(value)) > 1e-6 {
		t.Fail(column, "%s is not a whole number", Quote(t.Text(column)))
		return 0
	}
	return int64(math.Round(value))
}

// Decimal is Number for an exact number. The 15 digits that floating point keeps hold every value up
// to a billion with six decimals.
func (t *Table) Decimal(column int, unit string, highest int64) events.Decimal {
	value := t.Number(column, unit, float64(highest))
	if cents := math.Round(100 * value); cents/100 == value {
		return events.NewDecimal(int64(cents), 2)
	}
	exact, _ := events.ParseDecimal(strconv.FormatFloat(value, 'f', -1, 64)) // It is a number, and in range.
	return exact
}

// clockTime matches 13:30, 13:30:00, 1:30 PM and 13h30.
var clockTime = regexp.MustCompile(`(?i)^(\d{1,6}) ?[:h] ?([0-5]\d)(?::([0-5]\d))? ?(?:min|h)?\pZ?([AP]M)?$`)

// Clock returns the hours of a cell that holds a time or a duration.
func (t *Table) Clock(column int) (hours float64, isClock bool) {
	if t.Has(column, xlsx.Wrapped|xlsx.SmallDate) {
		t.Fail(column, "the cell holds %s but is formatted as a time or a date, so it may count hours or days: format it as a number, or as [h]:mm", t.Text(column))
		return 0, true
	}
	if column < 0 || column >= len(t.cells) || !strings.ContainsAny(t.cells[column], ":hH") {
		return 0, false
	}
	parts := clockTime.FindStringSubmatch(t.Text(column))
	if parts == nil {
		return 0, false
	}
	whole, _ := Digits(parts[1])
	minutes, _ := Digits(parts[2])
	seconds, _ := Digits(parts[3])
	switch strings.ToUpper(parts[4]) {
	case "AM":
		whole %= 12
	case "PM":
		whole = whole%12 + 12
	}
	return float64(3600*whole+60*minutes+seconds) / 3600, true
}

// Degrees returns a cell as a coordinate from -highest to highest, where no mark groups thousands.
func (t *Table) Degrees(column int, highest float64) float64 {
	text := strings.TrimSuffix(t.Text(column), "°")
	return t.within(column, strings.Replace(text, ",", ".", 1), '.', -highest, highest)
}

func (t *Table) within(column int, text string, mark byte, lowest, highest float64) float64 {
	value, ok := parseNumber(text, mark)
	switch written := Quote(t.Text(column)); {
	case text == "":
		t.Fail(column, "the cell is empty, but needs a number")
	case !ok && t.Tab != "" && isoDate.MatchString(text):
		t.Fail(column, "%s is a date, not a number; did the spreadsheet turn a number such as 1.5 into a date?", written)
	case !ok:
		t.Fail(column, "%s is not a number", written)
	case value < 0 && lowest == 0:
		t.Fail(column, "%s is negative, so outside 0 to %.0f", written, highest)
	case value < lowest || value > highest:
		t.Fail(column, "%s is outside %.0f to %.0f", written, lowest, highest)
	default:
		return value
	}
	return 0
}

var (
	// numberWith matches the spellings of a number for each decimal mark. One number has one kind of thousands separator.
	numberWith = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[+-]?(\d*|[1-9]\d{0,2}((,\d{3})+|([ ']\d{3})+))(\.\d*)?([eE][+-]?\d{1,3})?$`),
		',': regexp.MustCompile(`^[+-]?(\d*|[1-9]\d{0,2}((\.\d{3})+|([ ']\d{3})+))(,\d*)?([eE][+-]?\d{1,3})?$`),
	}
	plainSigns = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'", "−", "-")
)

// parseNumber reads text with the given decimal mark, or with whichever fits if mark is 0.
func parseNumber(text string, mark byte) (float64, bool) {
	if mark != ',' && strings.Trim(text, "0123456789.") == "" {
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			return value, true
		}
	}
	text = leadingMinus(plainSigns.Replace(text))
	for _, candidate := range []byte(".,") {
		if mark != 0 && mark != candidate || !numberWith[candidate].MatchString(text) {
			continue
		}
		value, err := strconv.ParseFloat(strings.Map(func(r rune) rune {
			if r == rune(candidate) {
				return '.'
			}
			if strings.ContainsRune("., '", r) {
				return -1
			}
			return r
		}, text), 64)
		return value + 0, err == nil // Adding 0 turns -0 into 0.
	}
	return 0, false
}

// leadingMinus rewrites SAP's 12- and an accountant's (12) as -12.
func leadingMinus(text string) string {
	switch {
	case strings.HasSuffix(text, "-"):
		return "-" + trim(text[:len(text)-1])
	case strings.HasPrefix(text, "(") && strings.HasSuffix(text, ")"):
		return "-" + trim(text[1:len(text)-1])
	}
	return text
}
