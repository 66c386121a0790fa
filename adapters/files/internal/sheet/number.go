package sheet

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

var (
	// eitherWay matches 1.234 and 12,000, in which the mark may be decimal or group thousands.
	eitherWay = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	// numberWith matches the spellings of a number for each decimal mark.
	numberWith = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[+-]?(\d*|[1-9]\d{0,2}([, ']\d{3})+)(\.\d*)?([eE][+-]?\d{1,3})?$`),
		',': regexp.MustCompile(`^[+-]?(\d*|[1-9]\d{0,2}([. ']\d{3})+)(,\d*)?([eE][+-]?\d{1,3})?$`),
	}
	plainSigns = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "’", "'", "−", "-")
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

// shortNumber is parseNumber's fast path, for up to two decimals, which cannot be a group of thousands.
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

// Whole returns a cell as a whole number from 0 to highest.
func (t *Table) Whole(column int, highest int64) int64 {
	value := t.Number(column, float64(highest))
	// A spreadsheet's sums carry rounding noise.
	if math.Abs(value-math.Round(value)) > 1e-6 {
		t.Fail(column, "%s is not a whole number", Quote(t.Text(column)))
		return 0
	}
	return int64(math.Round(value))
}

// Number returns a cell as a number from 0 to highest.
func (t *Table) Number(column int, highest float64) float64 {
	if column >= 0 && column < len(t.cells) {
		if value, ok := shortNumber(t.cells[column]); ok && value <= highest {
			return value
		}
	}
	text := t.Text(column)
	mark := byte(0)
	if len(text) > 4 && eitherWay.MatchString(text) {
		if mark = t.settleMark(column, text); mark == 0 {
			return 0
		}
	}
	return t.within(column, text, mark, 0, highest)
}

// Degrees returns a cell as a coordinate from -highest to highest, where no mark groups thousands.
func (t *Table) Degrees(column int, highest float64) float64 {
	text := strings.TrimSuffix(t.Text(column), "°")
	return t.within(column, strings.Replace(text, ",", ".", 1), '.', -highest, highest)
}

func (t *Table) within(column int, text string, mark byte, lowest, highest float64) float64 {
	value, ok := parseNumber(text, mark)
	switch {
	case text == "":
		t.Fail(column, "the cell is empty, but needs a number")
	case !ok:
		t.Fail(column, "%s is not a number", Quote(text))
	case value < lowest || value > highest:
		t.Fail(column, "%s is outside %.0f to %.0f", Quote(text), lowest, highest)
	default:
		return value
	}
	return 0
}

// settleMark returns the file's decimal mark, or fails if nothing tells.
func (t *Table) settleMark(column int, text string) byte {
	// A workbook stores numbers with a point and without trailing zeros; anything else was typed as text.
	if t.Tab != "" && text[len(text)-4] == '.' && !strings.HasSuffix(text, "0") {
		return '.'
	}
	switch t.options.Decimal {
	case "point":
		return '.'
	case "comma":
		return ','
	}
	mark := t.decimalMark()
	t.decimalMark = func() byte { return mark }
	if mark == 0 {
		remedy := "save the file without thousands separators"
		if t.options.HasFlags {
			remedy = "name the decimal mark with --decimal point or --decimal comma"
		}
		t.Fail(column, "%s is ambiguous, as %q may mark decimals or thousands: %s", Quote(text), text[len(text)-4], remedy)
	}
	return mark
}

// parseNumber reads text with the given decimal mark, or with whichever fits if mark is 0.
func parseNumber(text string, mark byte) (float64, bool) {
	if mark != ',' && strings.Trim(text, "0123456789.") == "" {
		if value, err := strconv.ParseFloat(text, 64); err == nil {
			return value, true
		}
	}
	text = plainSigns.Replace(text)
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
		return value, err == nil
	}
	return 0, false
}

// markInUse returns the decimal mark that the unambiguous numbers of a sample agree on, or 0.
// Where commas separate cells, the point is decimal unless the sample shows otherwise.
func markInUse(sample string, separator byte) byte {
	quoted := false
	cells := strings.FieldsFunc(sample, func(r rune) bool {
		quoted = quoted != (r == '"')
		return r == '"' || !quoted && (r == rune(separator) || r == '\n')
	})
	var point, comma bool
	for _, cell := range cells {
		if cell = trim(cell); strings.ContainsAny(cell, ".,") {
			_, withPoint := parseNumber(cell, '.')
			_, withComma := parseNumber(cell, ',')
			point, comma = point || withPoint && !withComma, comma || withComma && !withPoint
		}
	}
	switch {
	case comma && !point:
		return ','
	case !comma && (point || separator == ','):
		return '.'
	}
	return 0
}
